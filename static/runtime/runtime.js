// The page's end of the worker: requests, progress, cancelling, and the state on <html>.

import { asset } from "./assets.js";
import { build } from "../common/build.js";
import { byId } from "../common/dom.js";
import { preferences, t } from "../common/preferences.js";

/**
 * @typedef {{line: number, text: string, cell?: number | null}} Fault A place in an input.
 * @typedef {object} Details
 * @property {string} [field] The input or option at fault.
 * @property {import("../views/results/checks.js").Action[]} [actions] What would lift the refusal.
 * @property {Fault} [fault]
 */

/** A refusal, worded for the user. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {Details} [details]
   */
  constructor(message, details = {}) {
    super(message);
    Object.assign(this, details);
  }
}

export class Cancelled extends Error {}

const STAGES = { libraries: 0.1, reading: 0.25, computing: 0.5, drawing: 0.85 };
/** @type {Map<number, {resolve: Function, reject: Function}>} */
const pending = new Map();
/** @type {Worker | null} */
let worker = null;
let nextId = 0;
const status = { loaded: 0, jobs: 0, stage: "", refused: false, broken: "" };

let onStarted;
/** @type {Promise<void>} Settles when the page first has nothing to wait for. */
export const started = new Promise((resolve) => (onStarted = resolve));

export function showStatus() {
  const loading = status.loaded < 1 && !status.broken;
  const state = loading ? "loading" : status.jobs ? "busy" : status.refused || status.broken ? "error" : "ready";
  document.documentElement.dataset.state = state;
  const stage = loading ? (status.jobs ? "waiting" : "loading") : status.jobs ? status.stage || "computing" : state;
  byId("status").textContent = status.broken ? t("page.broken", { reason: status.broken }) : t(`stage.${stage}`);
  byId("progress").hidden = !loading && !status.jobs;
  byId("progress").value = loading ? status.loaded : (STAGES[status.stage] ?? 0.05);
  byId("cancel").hidden = !status.jobs;
  if (!loading && !status.jobs) onStarted();
}

/** @param {Partial<typeof status>} changes */
export function setStatus(changes) {
  Object.assign(status, changes);
  showStatus();
}

export function startRuntime() {
  // From a file: URL, a module worker starts only from a data: URL. It also inherits the page's content policy.
  const own = new Worker(`data:text/javascript,${encodeURIComponent(build.worker)}`, { type: "module" });
  worker = own;
  setStatus({ loaded: 0, broken: "" });
  const total = build.assets.runtime.size + build.assets.core.size;
  const onBytes = (bytes) => status.loaded < 0.6 && setStatus({ loaded: status.loaded + (0.6 * bytes) / total });
  const send = async (name) => own.postMessage({ part: name, bytes: await (await asset(name, onBytes)).arrayBuffer() });
  const fail = (reason) => own === worker && stop(new Refusal(t("page.broken", { reason })), String(reason));
  for (const name of ["runtime", "core"]) asset(name, onBytes).catch(fail);
  own.onerror = (event) => fail(event.message);
  own.onmessage = ({ data }) => {
    if (own !== worker) return;
    if (data.need) send(data.need).catch(fail);
    else if (data.failed) fail(data.failed);
    else if (data.started) setStatus({ loaded: data.started });
    else if (data.stage) setStatus({ stage: data.stage });
    else settle(data);
  };
}

/** @param {{id: number, value?: any, error?: string, details?: Details, fault?: string, fatal?: boolean}} reply */
function settle({ id, value, error, details, fault, fatal }) {
  const { resolve, reject } = pending.get(id);
  pending.delete(id);
  if (fault) {
    console.error(fault);
    reject(new Refusal(t("page.fault", { reason: fault.match(/^[\w.]*Error\b.*/gm)?.pop() ?? fault })));
  } else if (error) reject(new Refusal(error, details));
  else resolve(value);
  if (fatal) cancel();
}

/**
 * @param {Error} reason What the waiting requests are told.
 * @param {string} [broken]
 */
function stop(reason, broken = "") {
  worker?.terminate();
  worker = null;
  for (const { reject } of pending.values()) reject(reason);
  pending.clear();
  setStatus({ broken });
}

/** Python cannot be interrupted without shared memory, which static hosting lacks, so the worker is replaced. */
export function cancel() {
  stop(new Cancelled());
  startRuntime();
}

/**
 * @param {string} action One of app.py's.
 * @param {Record<string, any>} fields
 * @param {ArrayBuffer} [data]
 * @returns {Promise<any>}
 */
export function ask(action, fields, data) {
  if (!worker) startRuntime();
  const id = nextId++;
  worker.postMessage({ id, request: { action, language: preferences.language, ...fields }, data }, data ? [data] : []);
  return new Promise((resolve, reject) => pending.set(id, { resolve, reject }));
}

/**
 * Run something that the user waits for, showing the page as busy. A cancelled one just ends.
 * @param {() => Promise<void>} work
 * @param {(error: Error) => void} onError
 */
export async function busyWith(work, onError) {
  setStatus({ jobs: status.jobs + 1, stage: "", refused: false });
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Cancelled)) onError(error);
  } finally {
    setStatus({ jobs: status.jobs - 1 });
  }
}
