// The parts of a result that are only read: the answer, warnings, figures and notes.

import { build } from "../../common/build.js";
import { button, el, fill } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { exportDecimal, t } from "../../common/preferences.js";
import { showManual } from "../frame/manual.js";
import { copy } from "./clipboard.js";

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

/** The first screen leads a newcomer from their job to its tool. */
function otherTools() {
  const item = ({ name }) => el("li", {}, el("a", { href: `#${name}` }, t(`tool.${name}`)), `: ${t(`for.${name}`)}`);
  return el("ul.other-tools", { "aria-label": t("page.other_tools") }, build.tools.slice(1).map(item));
}

/** @param {string} tool What stands in the place of results before there are any. */
export function intro(tool) {
  const steps = t(`steps.${tool}`)
    .split("\n")
    .map((step) => el("li", {}, step));
  const texts = [el("h3", {}, t(`title.${tool}`)), el("p", {}, t(`intro.${tool}`))];
  const manual = el(
    "p",
    {},
    button(t("page.manual_task"), () => showManual(tool)),
  );
  const others = tool === build.tools[0].name && otherTools();
  return el("div.intro", {}, texts, el("ol", {}, steps), manual, others, el("p.hint", {}, t("page.privacy")));
}

/** @param {() => string} text */
const copyButton = (text) => button(t("page.copy"), () => copy(text()).catch(notifyError), { className: "export" });

/** @param {{label: string, text: string}[]} cells A single point's name and coordinates. */
export function answer(cells) {
  if (!cells.length) return false;
  const line = () =>
    cells
      .slice(1)
      .map(({ text }) => text.replace(".", exportDecimal()))
      .join("\t");
  const tiles = cells.map(({ label, text }) => el("div", {}, el("dt", {}, label), el("dd", {}, text)));
  return el("div.card.answer", {}, el("dl", {}, tiles), el("span.small-buttons", {}, copyButton(line)));
}

/** @param {{key: string, label: string, about: string, text: string}} figure */
export function longText({ key, label, about, text }) {
  const head = el(
    "div.card-head",
    {},
    el("h3", {}, label),
    el(
      "span.small-buttons",
      {},
      copyButton(() => text),
    ),
  );
  return el("section.card", {}, head, el("p.hint", {}, about), el("code", { "data-figure": key }, text));
}
