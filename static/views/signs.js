// The signs of verdicts and of checks, so that colour is never the only signal.

export const VERDICT_SIGNS = { good: "✓", doubt: "!", bad: "✕", stale: "↻" };
export const CHECK_SIGNS = {
  passed: VERDICT_SIGNS.good,
  doubt: VERDICT_SIGNS.doubt,
  failed: VERDICT_SIGNS.bad,
  not_made: "–",
};
