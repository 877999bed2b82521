// The checks behind a verdict. Those that object stand open, with the actions that would mend them.

import { button, el } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { CHECK_SIGNS } from "../signs.js";

/**
 * @typedef {{label: string, options: Record<string, any>}} Action
 * @typedef {{name: string, state: string, title: string, text: string, actions: Action[]}} Check
 * @typedef {(options: Record<string, any>) => void} Act
 */

/**
 * @param {Action[]} actions
 * @param {Act} act
 */
export function actionButtons(actions, act) {
  const one = ({ label, options }) => button(label, () => act(options), { className: "export" });
  return actions.length > 0 && el("span.small-buttons.mend", {}, actions.map(one));
}

/**
 * @param {Check[]} checks
 * @param {string} verdict What it says is not said again.
 * @param {Act} act
 */
export function checklist(checks, verdict, act) {
  const item = ({ name, state, title, text, actions }) =>
    el(
      `li.${state}`,
      { "data-check": name },
      el(
        "span.mark",
        { role: "img", "aria-label": t(`state.${state}`), title: t(`state.${state}`) },
        CHECK_SIGNS[state],
      ),
      el(
        "span",
        {},
        el("b", {}, `${title}: `),
        `${verdict.includes(text) ? t(`state.${state}`) : text} `,
        actionButtons(actions, act),
      ),
    );
  const having = (...states) => states.flatMap((wanted) => checks.filter(({ state }) => state === wanted));
  const [objecting, passed, skipped] = [having("failed", "doubt"), having("passed"), having("not_made")];
  const counts = t("page.check_counts", { passed: passed.length, skipped: skipped.length, count: checks.length });
  const summary = objecting.length ? t("page.checks_objecting", { counts, count: objecting.length }) : counts;
  return el(
    "div.checks",
    {},
    objecting.length > 0 && el("ul", { "aria-label": t("report.checks") }, objecting.map(item)),
    el("details", {}, el("summary", {}, summary), el("ul", {}, [...passed, ...skipped].map(item))),
  );
}
