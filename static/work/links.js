// Inputs that follow another job's result.

import { digest, same } from "../common/values.js";
import { changed, stateOf, withJob } from "./jobs.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("./jobs.js").Project} Project
 */

/** @param {Job} job What a link remembers of its source. */
export const stampOf = ({ inputs, options }) => digest(inputs) + digest(options);

/**
 * @param {Project} project
 * @param {Job[]} jobs
 * @returns {Job[]} They and all that they rest on, each after its sources.
 */
export function withSources(project, jobs) {
  const found = new Map();
  const visit = (job) => {
    if (found.has(job.id)) return;
    for (const link of Object.values(job.links)) visit(project.jobs.find(({ id }) => id === link.job));
    found.set(job.id, job);
  };
  jobs.forEach(visit);
  return [...found.values()];
}

/**
 * @param {Project} project
 * @param {import("./jobs.js").Link} link
 * @returns {boolean} Whether its source, or one further back, has changed since the text was taken.
 */
export function isStale(project, link) {
  const source = project.jobs.find(({ id }) => id === link.job);
  return link.stamp !== stampOf(source) || Object.values(source.links).some((one) => isStale(project, one));
}

/**
 * @param {Job[]} first
 * @param {Job[]} second
 * @returns {boolean} Whether both give the same result.
 */
export function sameChain(first, second) {
  const essence = (job) => [stateOf(job), Object.entries(job.links).map(([key, link]) => [key, link.job])];
  return same(first.map(essence), second.map(essence));
}

/**
 * @param {Job[]} chain As it was sent to be computed.
 * @param {Job[]} followed Those of its jobs that take from others, with what they took.
 * @returns {Job[]} The chain as it was computed.
 */
export function upToDate(chain, followed) {
  const jobs = new Map();
  for (const sent of chain) {
    const job = followed.find(({ id }) => id === sent.id);
    const stamped = Object.entries(job?.links ?? {}).map(([key, link]) => [
      key,
      { ...link, stamp: stampOf(jobs.get(link.job)) },
    ]);
    const fresh = job ? changed(job, { links: Object.fromEntries(stamped) }) : sent;
    jobs.set(sent.id, same(fresh, sent) ? sent : fresh);
  }
  return [...jobs.values()];
}

/**
 * @param {Project} project
 * @param {Job[]} sent
 * @param {Job[]} computed
 * @returns {Project} With the computed jobs, except those that the user has changed meanwhile.
 */
export function withFollowed(project, sent, computed) {
  const isNews = (job, index) => job !== sent[index] && project.jobs.includes(sent[index]);
  return computed.filter(isNews).reduce(withJob, project);
}
