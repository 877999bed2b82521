// The user's work: the project sheet and every tool's inputs and options. It is replaced, never changed in place.

import { build } from "../common/build.js";
import { notify } from "../common/notices.js";
import { t } from "../common/preferences.js";

/**
 * @typedef {import("../common/build.js").ToolState} ToolState
 * @typedef {{sheet: Record<string, string>, tools: Record<string, ToolState>}} Work
 */

/**
 * @param {Partial<Work>} [partial] Stored work, which may predate an input or option.
 * @returns {Work}
 */
export function complete({ sheet = {}, tools = {} } = {}) {
  const merged = ({ name, blank }) => ({
    inputs: { ...blank.inputs, ...tools[name]?.inputs },
    options: { ...blank.options, ...tools[name]?.options },
  });
  return { sheet, tools: Object.fromEntries(build.tools.map((tool) => [tool.name, merged(tool)])) };
}

export let work = complete();
/** @type {Set<() => void>} */
export const watchers = new Set();

/** @param {Work} next */
export function setWork(next) {
  work = next;
  for (const watcher of watchers) watcher();
}

/**
 * @param {string} name
 * @param {Partial<ToolState>} changes
 * @returns {Work} The work with some of one tool's inputs and options changed.
 */
export function withTool(name, { inputs, options }) {
  const state = work.tools[name];
  const changed = { inputs: { ...state.inputs, ...inputs }, options: { ...state.options, ...options } };
  return { ...work, tools: { ...work.tools, [name]: changed } };
}

/**
 * Replace work in a way that can be undone. Undoing touches only the tools that this step changed.
 * @param {Work} next
 * @param {string} message
 */
export function replaceWork(next, message) {
  const before = work;
  const replaced = Object.entries(before.tools).filter(([name, state]) => state !== next.tools[name]);
  const sheet = next.sheet === before.sheet ? {} : { sheet: before.sheet };
  setWork(next);
  const undo = () =>
    replaceWork({ ...work, ...sheet, tools: { ...work.tools, ...Object.fromEntries(replaced) } }, t("page.undone"));
  notify(message, { kind: "undo", action: [t(message === t("page.undone") ? "page.redo" : "page.undo"), undo] });
}

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean} Deep equality of plain data.
 */
export function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => same(a[key], b[key]));
}

/**
 * @param {{when: import("../common/build.js").When}} item An input or option.
 * @param {ToolState} state
 */
export const applies = (item, state) =>
  Object.entries(item.when).every(([key, values]) => values.includes(state.options[key]));

/** @param {ToolState} state */
export const hasInput = (state) => Object.values(state.inputs).some(({ text }) => /\S/.test(text));
