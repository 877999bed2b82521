// The parts of a result that are only read: warnings, figures and notes.

import { button, el, fill } from "../../common/dom.js";
import { t } from "../../common/preferences.js";

const SHOWN_WARNINGS = 4;

/** @param {string[]} texts */
export function warnings(texts) {
  const items = (some) =>
    el(
      "ul.warnings",
      {},
      some.map((text) => el("li", {}, text)),
    );
  const hidden = texts.length > SHOWN_WARNINGS + 1 ? texts.slice(SHOWN_WARNINGS) : [];
  return [
    texts.length > 0 && items(texts.slice(0, texts.length - hidden.length)),
    hidden.length > 0 &&
      el(
        "details.more-warnings",
        {},
        el("summary", {}, t("page.more_warnings", { count: hidden.length })),
        items(hidden),
      ),
  ];
}

/** @param {{key: string, label: string, about: string, text: string}[]} summary */
export function figures(summary) {
  const explanation = el("p.explanation", { "aria-live": "polite" });
  const tile = ({ key, label, about, text }) => {
    const explain = () =>
      fill(explanation, !explanation.textContent.endsWith(about) && [el("b", {}, `${label}: `), about]);
    const help = button("?", explain, { className: "help", "aria-label": t("page.explain", { name: label }) });
    return el("div", { title: about }, el("dt", {}, label, help), el("dd", { "data-figure": key }, text));
  };
  return summary.length > 0 && [el("dl.figures", {}, summary.map(tile)), explanation];
}

/**
 * @param {string} key
 * @param {string[]} texts
 */
export function list(key, texts) {
  return (
    texts.length > 0 &&
    el(
      "section.card",
      {},
      el("h3", {}, t(key)),
      el(
        "ul",
        {},
        texts.map((text) => el("li", {}, text)),
      ),
    )
  );
}
