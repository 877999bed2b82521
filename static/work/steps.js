// Changes that take something away. Each can be undone, and leaves the earlier state of its jobs in the browser.

import { dismiss, notify } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { changed, completeJob, isBlank, withJob, withoutJob } from "./jobs.js";
import { remember } from "./keeping.js";
import { project, selected, setProject, watchers } from "./workspace.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("./jobs.js").Project} Project
 * @typedef {{id: string, before?: Job, after?: Job}} Change
 */

const PARTS = ["inputs", "options", "links"];
/** @type {Change[]} Those of the step whose undoing is on offer. */
let offered = [];

/** @type {(project: Project, id: string) => Job | undefined} */
const find = ({ jobs }, id) => jobs.find((job) => job.id === id);

/**
 * @param {Change} change Of a job that is there afterwards.
 * @returns {[string, string, any][]} The part and key of each value that it changed, and what that was.
 */
function fieldsOf({ before, after }) {
  const old = before ?? completeJob({ tool: after.tool });
  return PARTS.flatMap((part) =>
    Object.keys({ ...old[part], ...after[part] })
      .filter((key) => old[part][key] !== after[part][key])
      .map((key) => [part, key, old[part][key] ?? null]),
  );
}

/** @param {Change} change Whether undoing it would take away nothing that came later. */
function stands(change) {
  const now = find(project, change.id);
  if (!change.after || !now) return !change.after && !now;
  const isUntouched = ([part, key]) => now[part][key] === change.after[part][key];
  return fieldsOf(change).every(isUntouched);
}

/**
 * @param {Project} present
 * @param {Change} change
 * @returns {Project} With only those values put back that the step changed.
 */
function undone(present, change) {
  if (!change.after) return withJob(present, change.before);
  const back = (job, [part, key, value]) => changed(job, { [part]: { [key]: value } });
  const job = fieldsOf(change).reduce(back, find(present, change.id));
  return !change.before && isBlank(job) ? withoutJob(present, job.id) : withJob(present, job);
}

/**
 * @param {Project} next
 * @param {string} message
 * @param {Record<string, string>} [selection]
 */
export function takeStep(next, message, selection = selected) {
  const ids = new Set([...project.jobs, ...next.jobs].map(({ id }) => id));
  const changes = [...ids]
    .map((id) => ({ id, before: find(project, id), after: find(next, id) }))
    .filter(({ before, after }) => before !== after);
  for (const { before } of changes) if (before) remember(before, message);
  offered = changes;
  for (const kind of ["added", "names"]) dismiss(kind);
  setProject(next, selection);
  const undo = () => takeStep(changes.reduce(undone, project), t("page.undone"));
  notify(message, { kind: "undo", action: [t(message === t("page.undone") ? "page.redo" : "page.undo"), undo] });
}

/** @param {Change} change Whether the jobs that it would link to again are there. */
const hasSources = ({ before }) =>
  Object.values(before?.links ?? {}).every(({ job }) => find(project, job) || offered.some(({ id }) => id === job));

watchers.add(() => {
  if (offered.every((change) => stands(change) && hasSources(change))) return;
  offered = [];
  dismiss("undo");
});
