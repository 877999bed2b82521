// Giving an input another text: what was said about the old one holds only while it is the same list.

import { notify } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { changed, detached, DETACHED, toolForm, withJob } from "./jobs.js";
import { withSources } from "./links.js";
import { takeStep } from "./steps.js";
import { editJob, jobById, project, selecting } from "./workspace.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("../common/build.js").InputState} InputState
 */

const CODE_PAGE = "encoding";
const START = 4000; // characters in which a header and a first row are looked for

/** @param {string} line The grid writes tabs for the blanks between columns, and the list is still the same. */
const unspaced = (line) => line.trim().replace(/\s+/g, " ");

/**
 * @param {string} text
 * @param {number} count
 */
const firstLines = (text, count) => text.slice(0, START).trimStart().split("\n", count).map(unspaced).join("\n");

/**
 * @param {string} old
 * @param {string} text
 * @returns {boolean} Whether most of the old text is gone, by its characters and by its lines.
 */
function replaces(old, text) {
  const most = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < most && old[start] === text[start]) start++;
  while (start + end < most && old.at(-1 - end) === text.at(-1 - end)) end++;
  if (2 * (start + end) >= old.length || old.trim().length < 3) return false;
  const lines = (old.match(/[^\r\n]+/g) ?? []).map(unspaced).filter(Boolean);
  const gone = new Set(lines);
  // One by one, since all the lines of a large file would take hundreds of megabytes.
  for (const [line] of text.matchAll(/[^\r\n]+/g)) gone.delete(unspaced(line));
  return 2 * lines.filter((line) => !gone.has(line)).length <= lines.length;
}

/**
 * Roles go when the header changes, and answers when the first row does too.
 * @param {InputState} before
 * @param {string} text
 * @returns {InputState}
 */
function edited({ text: old, columns, answers }, text) {
  const same = (count) => firstLines(text, count) === firstLines(old, count);
  const state = { text, columns: same(1) ? columns : null };
  if (!answers) return state;
  if (same(2)) return { ...state, answers };
  // The code page belongs to the letters that came from the file, wherever they stand.
  const lettered = old.match(/[^\s,;]*[\u0080-\uffff][^\s,;]*/);
  const stays = CODE_PAGE in answers && lettered && text.includes(lettered[0]);
  return stays ? { ...state, answers: { [CODE_PAGE]: answers[CODE_PAGE] } } : state;
}

/**
 * @param {Job} job
 * @param {string} key
 * @returns {import("../common/build.js").OptionForm[]} The options that name points of this input.
 */
function naming(job, key) {
  const { inputs, options } = toolForm(job.tool);
  const isOwn = (one) => key === inputs[0].key || inputs.find((input) => input.key === key).names.includes(one.key);
  return options.filter((one) => one.kind === "names" && isOwn(one) && job.options[one.key].length);
}

/** @param {import("../common/build.js").OptionForm[]} forms */
const emptied = (forms) => Object.fromEntries(forms.map(({ key }) => [key, []]));

/**
 * @param {Job} job
 * @param {string} key
 * @param {InputState} state
 * @returns {Job} With another list in this input, and none of the names that were chosen in the old one.
 */
export function withList(job, key, state) {
  const forms = replaces(job.inputs[key].text, state.text) ? naming(job, key) : [];
  return changed(job, { inputs: { [key]: state }, options: emptied(forms), links: { [key]: null } });
}

/**
 * @param {Job} job
 * @param {string} key
 * @param {string} text
 */
export function withText(job, key, text) {
  const before = job.inputs[key];
  const next = withList(job, key, edited(before, text));
  const lacksSource = job.links[key] || before.answers?.[DETACHED] === "";
  return lacksSource && !replaces(before.text, text) ? detached(next, key) : next;
}

/**
 * @param {string} id
 * @param {string} key
 * @param {string} text As the user typed, pasted or cleared it.
 */
export function enterText(id, key, text) {
  const job = jobById(id);
  const isOther = replaces(job.inputs[key].text, text);
  if (!isOther && !job.links[key]) return editJob(id, withText(job, key, text));
  let next = withJob(project, withText(job, key, text));
  const forms = isOther ? naming(job, key) : [];
  // The jobs that take this one's result will get other points too.
  for (const taker of isOther ? project.jobs : []) {
    const follows = (link) => withSources(project, [jobById(link.job)]).includes(job);
    const own = Object.keys(taker.links).flatMap((input) => (follows(taker.links[input]) ? naming(taker, input) : []));
    if (own.length) next = withJob(next, changed(taker, { options: emptied(own) }));
    forms.push(...own);
  }
  const dropped = [...new Set(forms.map(({ topic }) => `"${t(`option.${topic}`)}"`))];
  const sentences = [
    isOther && t(text ? "page.replaced" : "page.cleared", { name: job.name }),
    job.links[key] && t("page.detached", { name: jobById(job.links[key].job).name }),
  ];
  takeStep(next, sentences.filter(Boolean).join(" "), selecting(job));
  if (dropped.length) notify(t("page.names_dropped", { names: dropped.join(", ") }), { kind: "names" });
}
