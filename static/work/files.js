// Files coming in and going out. What is opened is added, and replaces nothing.

import { shownTool } from "../common/address.js";
import { build } from "../common/build.js";
import { el } from "../common/dom.js";
import { dismiss, notify, notifyError } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { ask, busyWith, Refusal } from "../runtime/runtime.js";
import { applies, changed, completeProject, toolForm, withJob } from "./jobs.js";
import { openNew } from "./keeping.js";
import { takeStep } from "./steps.js";
import { withList } from "./texts.js";
import { addJob, editJob, jobById, project, selecting, shownJob } from "./workspace.js";

/** @typedef {{job: string, tool: string, input: string}} Target */

const DRAWING = "drawing";

/** @param {string} tool */
export const takesDrawings = (tool) => toolForm(tool).inputs.some(({ key }) => key === DRAWING);

/**
 * @param {BlobPart} content
 * @param {string} name What the file holds; the project's name and the job's are put before it.
 * @param {string} [job]
 */
export function download(content, name, job = "") {
  const plain = (text) => (text.match(/[\p{L}\p{N}]+/gu) ?? []).join("-").slice(0, 40);
  const url = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", {
    href: url,
    download: [plain(project.name) || "geocore", plain(job), name].filter(Boolean).join("-"),
  }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/**
 * @param {(files: File[]) => void} onFiles
 * @param {boolean} [multiple]
 * @returns {HTMLInputElement} A hidden picker, to be clicked by a button.
 */
export function filePicker(onFiles, multiple = false) {
  const picker = el("input", { type: "file", hidden: true, multiple });
  picker.onchange = () => {
    if (picker.files.length) onFiles([...picker.files]);
    picker.value = "";
  };
  return picker;
}

/**
 * Open a project or a saved fit; or, where there is an input to take it, any other file as its text.
 * @param {File[]} files Only drawings and observations can be several.
 * @param {Target} [target]
 * @param {boolean} [adding] They join what the input holds.
 */
export function openFiles(files, target, adding = false) {
  const [whole, names] = [new Blob(files), files.map(({ name }) => name)];
  const title = names[0] + (names.length > 1 ? ` (+${names.length - 1})` : "");
  const refuse = ({ message }) =>
    notifyError(new Error(names.some((one) => message.startsWith(one)) ? message : `${title}: ${message}`));
  const name = names[0].replace(/\.\w+$/, "");
  return busyWith(async () => {
    if (whole.size > build.mostBytes) throw new Refusal(t("error.file_size", { limit: build.mostBytes / 1e6 }));
    const request = { project: !target, ...target, adding, names, sizes: files.map(({ size }) => size) };
    const opened = await ask("open", request, await whole.arrayBuffer());
    dismiss("general");
    let added;
    if (opened.key) openBinary(jobById(target.job) ?? shownJob(target.tool), opened.key, opened.input);
    else if (adding) addToList(jobById(target.job) ?? shownJob(target.tool), target.input, opened.input);
    else if (opened.input)
      added = openList(jobById(target.job) ?? shownJob(target.tool), target.input, opened.input, name);
    else if (opened.keeps) added = openFit(opened.project.jobs[0], opened.keeps, name);
    else if (!(await openProject(opened.project))) return;
    notify(t(added ? "page.opened_as_job" : "page.opened", { name: title, job: added?.name }), { kind: "added" });
    if (opened.notes.length) notify(opened.notes.join(" "), { problem: true });
  }, refuse);
}

/**
 * @param {any} stored
 * @returns {Promise<boolean>} Whether it was opened. A tool that has a job in it is then on show.
 */
async function openProject(stored) {
  if (!(await openNew(completeProject(stored)))) return false;
  const tools = project.jobs.map(({ tool }) => tool);
  if (tools.length && !tools.includes(shownTool())) location.hash = tools[0];
  return true;
}

/**
 * Where the input already has a text, another job takes the list. It has the same settings, and unless the list is the
 * tool's first, the same other inputs. A grid stays.
 * @param {import("./jobs.js").Job} job
 * @param {string} key
 * @param {import("../common/build.js").InputState} state
 * @param {string} name
 * @returns {import("./jobs.js").Job | void}
 */
function openList(job, key, state, name) {
  if (!/\S/.test(job.inputs[key].text)) return editJob(job.id, { inputs: { [key]: state }, links: { [key]: null } });
  const { inputs, options, blank } = toolForm(job.tool);
  if (key !== inputs[0].key) return addJob({ ...withList(job, key, state), name });
  const unnamed = options.map((one) => [one.key, (one.kind === "names" ? blank : job).options[one.key]]);
  const isFile = ([one]) => one !== DRAWING && inputs.some((form) => form.key === one && form.binary);
  const [files, links] = [job.inputs, job.links].map((part) => Object.fromEntries(Object.entries(part).filter(isFile)));
  const own = { inputs: { ...files, [key]: state }, options: Object.fromEntries(unnamed), links };
  return addJob({ tool: job.tool, name, ...own });
}

/**
 * @param {import("./jobs.js").Job} job
 * @param {string} key
 * @param {import("../common/build.js").InputState} added
 */
function addToList(job, key, added) {
  const { text, answers } = job.inputs[key];
  const state = { text: `${text.trimEnd()}\n${added.text}`, columns: null, answers: { ...added.answers, ...answers } };
  editJob(job.id, { inputs: { [key]: state }, links: { [key]: null } });
}

/**
 * A grid or a drawing goes into the input that holds one, and the option that stands for that input is set.
 * @param {import("./jobs.js").Job} job
 * @param {string} key
 * @param {import("../common/build.js").InputState} state
 */
function openBinary(job, key, state) {
  const { inputs, options } = toolForm(job.tool);
  const chosen = Object.fromEntries(options.filter(({ file }) => file === key).map((one) => [one.key, "file"]));
  const changes = { inputs: { [key]: state }, options: chosen, links: { [key]: null } };
  const next = changed(job, changes);
  if (
    !applies(
      inputs.find((one) => one.key === key),
      next,
    )
  )
    throw new Refusal(t("page.grid_not_taken"));
  const { text, name } = job.inputs[key];
  if (text)
    takeStep(withJob(project, next), t("page.file_removed", { name: name ?? t("page.saved_fit") }), selecting(job));
  else editJob(job.id, changes);
}

/**
 * @param {import("./jobs.js").Job} fit
 * @param {string[]} keeps The inputs that it is applied to, which it takes from the job on show.
 * @param {string} name
 */
function openFit(fit, keeps, name) {
  const { inputs, links } = shownJob(fit.tool);
  const kept = (part) => Object.fromEntries(Object.entries(part).filter(([key]) => keeps.includes(key)));
  location.hash = fit.tool;
  return addJob({ ...fit, name, inputs: { ...fit.inputs, ...kept(inputs) }, links: kept(links) });
}

export function saveProject() {
  download(`${JSON.stringify({ ...build.envelope, ...project }, null, 1)}\n`, "project.json");
}

/**
 * @param {HTMLElement} area
 * @param {Target} [target]
 */
export function acceptDrops(area, target) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  area.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  area.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    openFiles([...event.dataTransfer.files], target);
  });
}
