// Questions about an input, each answered with one click.

import { button, el } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { editJob, jobById } from "../../work/workspace.js";

/**
 * @typedef {object} Question
 * @property {string} input
 * @property {string} label That input's.
 * @property {string} key
 * @property {string} text
 * @property {boolean} open
 * @property {string | null} assumed
 * @property {string | null} answer
 * @property {string[][]} choices Pairs of value and label.
 * @property {{label: string, options: Record<string, any>}[]} remedies Answers that set options.
 */

/**
 * @param {string} id The job's.
 * @param {Question[]} questions
 * @param {() => void} onAnswer
 */
export function questionList(id, questions, onAnswer) {
  const change = (changes) => {
    editJob(id, changes);
    onAnswer();
  };
  const areMixed = questions.some(({ input }) => input !== questions[0].input);
  const item = ({ input, label: heading, key, text, open, assumed, answer, choices, remedies }) => {
    const choose = (value) => {
      const state = jobById(id).inputs[input];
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
      el("p", {}, areMixed && el("b", {}, `${heading}: `), text),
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
