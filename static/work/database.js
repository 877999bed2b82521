// The browser's store of projects. A project's record lists its jobs and their earlier states, each a record of its
// own, so that typing in one job writes no other.

import { token } from "../common/values.js";
import { completeJob } from "./jobs.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("./jobs.js").Project} Project
 * @typedef {{key: string, name: string, tool: string}} Listed
 * @typedef {Listed & {saved: number, reason: string}} Earlier
 * @typedef {object} Kept
 * @property {string} id
 * @property {string} stamp Changes with every writing.
 * @property {string} writer The page that wrote it.
 * @property {number} saved
 * @property {number} version
 * @property {string} name
 * @property {Record<string, string>} sheet
 * @property {Record<string, string>} selected
 * @property {Listed[]} jobs
 * @property {Earlier[]} earlier Newest first.
 * @typedef {{job: Job, saved: number, reason: string, routine: boolean}} Remembered
 * @typedef {{id: string, stamp: string, writer: string, project: Project, selected: Record<string, string>, earlier?: Remembered[], saved?: number}} Writing
 */

const VERSION = 2;
const MOST_EARLIER = 200;
/** @type {IDBDatabase} */
let database;
/** @type {WeakMap<Job, string>} */
const keys = new WeakMap();

/**
 * @param {IDBRequest} request
 * @returns {Promise<any>}
 */
export function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export async function openDatabase() {
  const opening = indexedDB.open("geocore-projects", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("projects", { keyPath: "id" });
    for (const name of ["jobs", "adopted"]) opening.result.createObjectStore(name);
  };
  database = await outcome(opening);
}

/**
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(stores: Record<"projects" | "jobs" | "adopted", IDBObjectStore>) => Promise<T>} work All of it is kept, or none.
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  const names = [...database.objectStoreNames];
  const transaction = database.transaction(names, mode);
  const done = new Promise((resolve) => Object.assign(transaction, { oncomplete: resolve, onabort: resolve }));
  try {
    const result = await work(Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)])));
    if ((await done).type === "abort") throw transaction.error;
    return result;
  } catch (error) {
    if (!transaction.error) transaction.abort();
    throw error;
  }
}

/** @returns {Promise<Kept[]>} Newest first. */
export async function keptProjects() {
  const records = database ? await transact("readonly", ({ projects }) => outcome(projects.getAll())) : [];
  return records.filter(({ version }) => version <= VERSION).sort((a, b) => b.saved - a.saved);
}

/**
 * @param {IDBObjectStore} jobs
 * @param {string} id
 * @param {string} key
 */
async function jobAt(jobs, id, key) {
  const job = completeJob(await outcome(jobs.get([id, key])));
  keys.set(job, key);
  return job;
}

/** @type {(id: string, key: string) => Promise<Job>} */
export const readJob = (id, key) => transact("readonly", ({ jobs }) => jobAt(jobs, id, key));

/**
 * @param {string} id
 * @param {Job[]} [known] Jobs that need not be read again.
 * @returns {Promise<{record: Kept, project: Project} | undefined>}
 */
export function readProject(id, known = []) {
  return transact("readonly", async ({ projects, jobs }) => {
    const record = await outcome(projects.get(id));
    if (!record) return undefined;
    const reading = record.jobs.map(({ key }) => known.find((job) => keys.get(job) === key) ?? jobAt(jobs, id, key));
    return { record, project: { name: record.name, sheet: record.sheet, jobs: await Promise.all(reading) } };
  });
}

/**
 * What another page has written since this one last read is never overwritten: the writing then becomes a new project.
 * @param {Writing} writing
 * @param {string} [origin] Where it comes from, if that is to be taken only once.
 * @returns {Promise<Kept | undefined>}
 */
export function writeProject({ id, stamp, writer, project, selected, earlier = [], saved = Date.now() }, origin) {
  return transact("readwrite", async ({ projects, jobs, adopted }) => {
    if (origin && (await outcome(adopted.count(origin)))) return undefined;
    if (origin) adopted.put(true, origin);
    let old = await outcome(projects.get(id));
    if (origin && old?.writer === writer && old.saved > saved) return old;
    if (old && old.stamp !== stamp && old.writer !== writer) [id, old] = [token(), undefined];

    const keysOf = (record) => new Set(record ? [...record.jobs, ...record.earlier].map(({ key }) => key) : []);
    const stored = keysOf(old);
    const listed = (job) => {
      if (!keys.has(job)) keys.set(job, token());
      if (!stored.has(keys.get(job))) jobs.put(job, [id, keys.get(job)]);
      stored.add(keys.get(job));
      return { key: keys.get(job), name: job.name, tool: job.tool };
    };
    const states = earlier.map(({ job, ...facts }) => ({ ...listed(job), ...facts })).reverse();
    const record = {
      ...{ id, stamp: token(), writer, saved, version: VERSION, selected },
      ...{ name: project.name, sheet: project.sheet, jobs: project.jobs.map(listed) },
      earlier: thinned([...states, ...(old?.earlier ?? [])]),
    };
    projects.put(record);
    const needed = keysOf(record);
    for (const key of stored) if (!needed.has(key)) jobs.delete([id, key]);
    return record;
  });
}

/**
 * @param {(Earlier & {routine: boolean})[]} states
 * @returns {Earlier[]} Each once. Those kept in the course of typing give way before those of a deletion do.
 */
function thinned(states) {
  const single = states.filter(({ key }, index) => states.findIndex((one) => one.key === key) === index);
  const newest = (routine) => single.filter((one) => one.routine === routine).slice(0, MOST_EARLIER / 2);
  return [...newest(false), ...newest(true)].sort((a, b) => b.saved - a.saved);
}

/** @param {string} id */
export const deleteProject = (id) =>
  transact("readwrite", async ({ projects, jobs }) => {
    projects.delete(id);
    jobs.delete(IDBKeyRange.bound([id], [id, []]));
  });
