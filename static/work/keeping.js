// Keeping the open project in the browser as it is typed, and changing to another.
//
// Tabs with the same project follow each other. Should both change it at once, the later one goes on in a copy.

import { byId } from "../common/dom.js";
import { dismiss, notify } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { token } from "../common/values.js";
import { adoptUnsaved, adoptVersion1, forgetUnsaved, leaveUnsaved } from "./adopting.js";
import { keptProjects, openDatabase, readProject, writeProject } from "./database.js";
import { isBlank, isEmpty, withJob } from "./jobs.js";
import { project, selected, setProject, watchers } from "./workspace.js";

/** @typedef {import("./jobs.js").Project} Project */

const TAB = "geocore.tab"; // the project's id; version 1 had its record's here
const PLACE = "geocore.place";
const PAUSE = 5 * 60_000; // milliseconds after which typing leaves an earlier state again
const writer = token();
const channel = new BroadcastChannel("geocore");

/** The record of the open project, and what it holds. */
let own = { id: token(), stamp: "", project };
/** @type {import("./database.js").Remembered[]} */
let earlier = [];
/** @type {Map<string, number>} When each job last left an earlier state. */
const remembered = new Map();
let [previous, failed, askedToPersist] = [project, false, false];
/** How often this tab has changed to another project. */
let left = 0;
/** @type {Promise<any>} Reading and writing take turns. */
let queue = Promise.resolve();

export const projectId = () => own.id;
export const timesLeft = () => left;
const isUnsaved = () => project !== own.project;
/** @returns {import("./database.js").Writing} */
const writing = () => ({ id: own.id, stamp: own.stamp, writer, project, selected, earlier });

/**
 * @template T
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
function inTurn(work) {
  const result = queue.then(work);
  queue = result.catch(() => {});
  return result;
}

/** @returns {Promise<void>} Settles when all that was changed so far has been written. */
export const whenKept = () => queue;

/** @param {string} key The catalogue's word for how things stand. */
function show(key) {
  Object.assign(byId("saved"), { textContent: t(key) }).dataset.text = key;
}

function cannotKeep() {
  failed = true;
  show("page.not_saved");
  if (!byId("notice-storage")) notify(t("page.storage_failed"), { kind: "storage", problem: true });
}

/**
 * @param {import("./jobs.js").Job} job As it is before a change.
 * @param {string} [reason] None in the course of typing.
 */
export function remember(job, reason = "") {
  remembered.set(job.id, Date.now());
  if (!isBlank(job)) earlier = [...earlier, { job, saved: Date.now(), reason, routine: !reason }];
}

function notePlace() {
  try {
    sessionStorage.setItem(TAB, own.id);
    sessionStorage.setItem(PLACE, JSON.stringify({ writer, selected }));
  } catch {
    // A reload then opens the latest project.
  }
}

async function write() {
  if (!isUnsaved()) return;
  const sent = writing();
  try {
    const record = await writeProject(sent);
    if (record.id !== sent.id) notify(t("page.copied_project"), { kind: "copy", problem: true });
    own = { id: record.id, stamp: record.stamp, project: sent.project };
  } catch {
    return cannotKeep();
  }
  [earlier, failed] = [earlier.slice(sent.earlier.length), false];
  notePlace();
  dismiss("storage");
  channel.postMessage(own.id);
  // Otherwise the browser may clear the store when the disk fills.
  if (!askedToPersist) navigator.storage?.persist?.().catch(() => {});
  askedToPersist = true;
  if (isUnsaved()) return;
  forgetUnsaved(writer);
  show("page.saved");
}

function onChange() {
  if (isUnsaved() && project !== previous) {
    const isDue = (job) => !project.jobs.includes(job) && Date.now() - (remembered.get(job.id) ?? 0) > PAUSE;
    for (const job of previous.jobs.filter(isDue)) remember(job);
    show("page.saving");
    inTurn(write);
  }
  previous = project;
  if (own.stamp) notePlace();
}

/**
 * @param {{record: import("./database.js").Kept, project: Project}} found
 * @param {Record<string, string>} selection
 */
function take({ record, project: read }, selection) {
  own = { id: record.id, stamp: record.stamp, project: read };
  setProject(read, selection);
  show("page.saved");
}

/** Show what another tab has written. */
async function follow() {
  if (!own.stamp || isUnsaved()) return;
  const found = await readProject(own.id, project.jobs);
  if (found && found.record.stamp !== own.stamp && !isUnsaved()) take(found, selected);
}

/**
 * Change to another project, once the open one is safe or the user has let it go.
 * @param {() => Promise<{record: {id: string, stamp: string, selected: any}, project: Project} | undefined>} find
 * @returns {Promise<boolean>}
 */
function leaveFor(find) {
  return inTurn(async () => {
    const found = await find();
    if (!found) return false;
    // Typing may go on meanwhile, so nothing is awaited between the last check and the change.
    do await write();
    while (isUnsaved() && !failed);
    if (isUnsaved() && !isEmpty(project) && !confirm(t("page.confirm_leave"))) return false;
    const { record, project: next } = found;
    own = { id: record.id, stamp: record.stamp, project: record.stamp ? next : null };
    [earlier, previous] = [[], { ...next }];
    left++;
    dismiss("undo");
    setProject(next, record.selected);
    return true;
  });
}

/** @param {string} id */
export const openKept = (id) => leaveFor(async () => (id === own.id ? undefined : readProject(id)));

/** @param {Project} next It is added to the kept ones. */
export const openNew = (next) =>
  leaveFor(async () => ({ record: { id: token(), stamp: "", selected: {} }, project: next }));

async function start() {
  await openDatabase();
  await adoptVersion1().catch(cannotKeep);
  const rescued = await adoptUnsaved().catch(() => new Map());
  for (const id of rescued.values()) channel.postMessage(id);
  const id = rescued.get(place?.writer) ?? place?.id;
  const records = await keptProjects();
  const record = records.find((one) => one.id === id) ?? records[0];
  const found = record && (await readProject(record.id));
  if (!found) return;
  const selection = (record.id === id && place.selected) || record.selected;
  if (!isUnsaved()) return take(found, selection);
  // The user was quicker than the database, and what they typed is added.
  const [typed, shown] = [project, selected];
  own = { id: record.id, stamp: record.stamp, project: found.project };
  const both = typed.jobs.reduce(withJob, found.project);
  setProject(
    { ...both, name: both.name || typed.name, sheet: { ...typed.sheet, ...both.sheet } },
    { ...selection, ...shown },
  );
}

/** Where this tab was before it was reloaded. */
const place = (() => {
  try {
    return { id: sessionStorage.getItem(TAB), ...JSON.parse(sessionStorage.getItem(PLACE)) };
  } catch {
    return undefined;
  }
})();

/** Bring back the last project, then keep every change. */
export function keepWork() {
  inTurn(start).catch(cannotKeep);
  watchers.add(onChange);
  const catchUp = () => inTurn(follow).catch(() => {});
  channel.onmessage = ({ data }) => data === own.id && catchUp();
  addEventListener("focus", catchUp);
  const rescue = () => !isUnsaved() || isEmpty(project) || (notePlace(), leaveUnsaved(writing()) && !failed);
  addEventListener("beforeunload", (event) => rescue() || event.preventDefault());
  addEventListener("pagehide", rescue);
}
