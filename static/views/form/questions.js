// Questions about an input, each answered with one click.

import { button, el } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { setWork, withTool, work } from "../../work/workspace.js";

/**
 * @typedef {object} Question
 * @property {string} input
 * @property {string} key
 * @property {string} text
 * @property {boolean} open
 * @property {string | null} assumed
 * @property {string | null} answer
 * @property {string[][]} choices Pairs of value and label.
 * @property {{label: string, options: Record<string, any>}[]} remedies Answers that set options.
 */

const CODE_PAGE = "encoding";

/**
 * @param {string} tool
 * @param {Question[]} questions
 * @param {() => void} onAnswer
 */
export function questionList(tool, questions, onAnswer) {
  const change = (changes) => {
    setWork(withTool(tool, changes));
    onAnswer();
  };
  const item = ({ input, key, text, open, assumed, answer, choices, remedies }) => {
    const choose = (value) => {
      const state = work.tools[tool].inputs[input];
      change({ inputs: { [input]: { ...state, answers: { ...state.answers, [key]: value } } } });
    };
    const choice = ([value, label]) => {
      const marked = !answer && value === assumed && choices.length + remedies.length > 1;
      return button([label, marked && el("small", {}, ` (${t("page.assumed")})`)], () => choose(value), {
        "aria-pressed": String(value === answer),
        "data-choice": value,
        "data-focus": `${input}-${key}-${value}`,
      });
    };
    return el(
      open ? "li.open" : "li",
      { "data-question": key },
      el("p", {}, text),
      el(
        "span.small-buttons",
        {},
        choices.map(choice),
        remedies.map(({ label, options }) => button(label, () => change({ options }))),
      ),
    );
  };
  return questions.length > 0 && el("ul.questions", { "aria-label": t("page.questions") }, questions.map(item));
}

/**
 * Answers hold while a text is edited, and go when another takes its place.
 * @param {import("../../common/build.js").InputState} before
 * @param {string} text
 * @param {boolean} sameStart Whether the header and the first row are as they were.
 * @returns {{answers?: Record<string, string>}}
 */
export function answersKept({ answers, text: old }, text, sameStart) {
  if (!answers) return {};
  if (sameStart) return { answers };
  // The code page belongs to the letters that came from the file, wherever they stand.
  const lettered = old.match(/[^\s,;]*[\u0080-\uffff][^\s,;]*/);
  const stays = CODE_PAGE in answers && lettered && text.includes(lettered[0]);
  return stays ? { answers: { [CODE_PAGE]: answers[CODE_PAGE] } } : {};
}
