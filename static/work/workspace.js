// The project that this tab has open, and the job that each tool shows.

import { token } from "../common/values.js";
import { changed, completeJob, emptyProject, isBlank, withJob } from "./jobs.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("./jobs.js").Project} Project
 */

export let project = emptyProject();
/** @type {Record<string, string>} A job's id for each tool. */
export let selected = {};
/** @type {Set<() => void>} */
export const watchers = new Set();
/** @type {Map<string, Job>} A tool without jobs shows a blank one, which joins the project when it is changed. */
const drafts = new Map();

/**
 * @param {Project} next
 * @param {Record<string, string>} [selection]
 */
export function setProject(next, selection = selected) {
  project = next;
  selected = selection;
  for (const { tool, id } of next.jobs) if (drafts.get(tool)?.id === id) drafts.delete(tool);
  for (const watcher of watchers) watcher();
}

/**
 * @param {string} tool
 * @returns {Job}
 */
export function shownJob(tool) {
  const own = project.jobs.filter((job) => job.tool === tool);
  if (own.length) return own.find(({ id }) => id === selected[tool]) ?? own.at(-1);
  if (!drafts.has(tool)) drafts.set(tool, completeJob({ tool }));
  return drafts.get(tool);
}

/**
 * @param {string} id
 * @returns {Job | undefined}
 */
export const jobById = (id) => [...project.jobs, ...drafts.values()].find((job) => job.id === id);

/** @param {Job} job */
export const selecting = ({ tool, id }) => ({ ...selected, [tool]: id });

/**
 * @param {string} id
 * @param {Partial<Job>} changes
 */
export function editJob(id, changes) {
  const job = changed(jobById(id), changes);
  setProject(withJob(project, job), selecting(job));
}

/**
 * Add a job and show it. It takes the place of a blank one that is on show, unless that is to stay.
 * @param {Partial<Job> & {tool: string}} partial
 * @param {boolean} [keepBlank]
 * @returns {Job}
 */
export function addJob(partial, keepBlank = false) {
  const shown = shownJob(partial.tool);
  const fills = !keepBlank && isBlank(shown) && project.jobs.includes(shown);
  const job = completeJob({ ...partial, ...(fills ? { id: shown.id, name: shown.name } : { id: token() }) });
  setProject(withJob(project, job), selecting(job));
  return jobById(job.id);
}
