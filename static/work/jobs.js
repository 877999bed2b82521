// Projects and jobs as values. They are replaced, never changed in place.

import { build } from "../common/build.js";
import { t } from "../common/preferences.js";
import { same, token } from "../common/values.js";

/**
 * @typedef {import("../common/build.js").ToolState} ToolState
 * @typedef {{job: string, options: Record<string, any>, stamp: string}} Link
 * @typedef {ToolState & {id: string, tool: string, name: string, links: Record<string, Link>}} Job
 * @typedef {{name: string, sheet: Record<string, string>, jobs: Job[]}} Project
 */

/** @returns {Project} */
export const emptyProject = () => ({ name: "", sheet: {}, jobs: [] });

/** @param {string} name */
export const toolForm = (name) => build.tools.find((tool) => tool.name === name);

/**
 * @param {Partial<Job> & {tool: string}} partial A stored job, which may predate an input or option.
 * @returns {Job}
 */
export function completeJob({ id = token(), tool, name = "", inputs, options, links = {} }) {
  const { blank } = toolForm(tool);
  return { id, tool, name, inputs: { ...blank.inputs, ...inputs }, options: { ...blank.options, ...options }, links };
}

/**
 * @param {Job} job
 * @param {Partial<Job>} changes Some of its inputs, options and links. A link that is null goes.
 * @returns {Job}
 */
export function changed(job, { inputs, options, links, ...rest }) {
  const part = (key, some) => (some ? { ...job[key], ...some } : job[key]);
  const kept = Object.fromEntries(Object.entries(part("links", links)).filter(([, link]) => link));
  return { ...job, ...rest, inputs: part("inputs", inputs), options: part("options", options), links: kept };
}

/** An empty answer to this question makes Python ask whether a text is fit for use without its source. */
export const DETACHED = "detached";

/**
 * @param {Job} job
 * @param {string} key Of an input that is to follow another job no longer. Its text may be stale, or of a failed result.
 * @returns {Job}
 */
export function detached(job, key) {
  const input = { ...job.inputs[key], answers: { ...job.inputs[key].answers, [DETACHED]: "" } };
  return changed(job, { inputs: { [key]: input }, links: { [key]: null } });
}

/**
 * @param {Project} project
 * @param {Job} job
 * @returns {Project} With the job in the place of its earlier self, or else added.
 */
export function withJob(project, job) {
  if (project.jobs.some(({ id }) => id === job.id))
    return { ...project, jobs: project.jobs.map((one) => (one.id === job.id ? job : one)) };
  const name = freeName(project, job.name || t(`tool.${job.tool}`), !job.name);
  return { ...project, jobs: [...project.jobs, { ...job, name }] };
}

/**
 * @param {Project} project
 * @param {string} id
 * @returns {Project} Inputs that followed the job keep their text.
 */
export function withoutJob(project, id) {
  const freed = (job) => {
    const keys = Object.keys(job.links).filter((key) => job.links[key].job === id);
    return keys.reduce(detached, job);
  };
  return { ...project, jobs: project.jobs.filter((job) => job.id !== id).map(freed) };
}

/**
 * @param {Project} project
 * @param {string} wanted
 * @param {boolean} [numbered] Whether even the first gets a number.
 */
export function freeName({ jobs }, wanted, numbered = false) {
  for (let number = 1; ; number++) {
    const name = number > 1 || numbered ? `${wanted} ${number}` : wanted;
    if (!jobs.some((job) => job.name === name)) return name;
  }
}

/**
 * @param {{name: string, sheet: Record<string, string>, jobs: any[]}} stored
 * @returns {Project} Version 1 has a job without a name for every tool, used or not.
 */
export function completeProject({ name, sheet, jobs }) {
  const used = jobs.map(completeJob).filter((job) => job.name || !isBlank(job));
  const named = (project, job) => (job.name ? { ...project, jobs: [...project.jobs, job] } : withJob(project, job));
  return used.reduce(named, { name, sheet, jobs: [] });
}

/** @param {Job} job */
export const stateOf = ({ inputs, options }) => ({ inputs, options });

/** @param {ToolState} state */
export const hasInput = (state) => Object.values(state.inputs).some(({ text }) => /\S/.test(text));

/** @param {Job} job Whether it holds nothing that the user entered. */
export const isBlank = (job) => !hasInput(job) && same(job.options, toolForm(job.tool).blank.options);

/** @param {Project} project */
export const isEmpty = ({ name, sheet, jobs }) => !name && !jobs.length && !Object.values(sheet).some(Boolean);

/**
 * @param {{when: import("../common/build.js").When}} item An input or option.
 * @param {ToolState} state
 */
export const applies = (item, state) =>
  Object.entries(item.when).every(([key, values]) => values.includes(state.options[key]));
