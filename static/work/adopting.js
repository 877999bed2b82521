// Work that is in the browser but not yet in the store of projects.

import { outcome, writeProject } from "./database.js";
import { completeProject, isEmpty } from "./jobs.js";

const UNSAVED = "geocore.unsaved.";

/**
 * Version 1 kept one record for each tab. They are copied and left as they are: an older offline file may still use them.
 * @returns {Promise<void>}
 */
export async function adoptVersion1() {
  const opening = indexedDB.open("geocore", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("work", { keyPath: "id" });
  const database = await outcome(opening);
  const records = await outcome(database.transaction("work").objectStore("work").getAll());
  database.close();
  for (const { id, stamp, saved, version, work } of records) {
    if (version !== 1) continue;
    const { job: name = "", ...sheet } = work.sheet;
    const project = completeProject({
      name,
      sheet,
      jobs: Object.entries(work.tools).map(([tool, state]) => ({ tool, ...state })),
    });
    // A record that the older page has changed since takes the place of its copy, unless that has been changed too.
    if (!isEmpty(project))
      await writeProject({ id, stamp: "", writer: "version 1", project, selected: {}, saved }, `${id} ${stamp}`);
  }
}

/**
 * A page that is closing cannot wait for the database, but can write here at once.
 * @param {import("./database.js").Writing} writing
 * @returns {boolean} Whether there was room.
 */
export function leaveUnsaved(writing) {
  try {
    localStorage.setItem(UNSAVED + writing.writer, JSON.stringify({ ...writing, saved: Date.now() }));
    return true;
  } catch {
    return false;
  }
}

/** @param {string} writer */
export function forgetUnsaved(writer) {
  try {
    localStorage.removeItem(UNSAVED + writer);
  } catch {
    // Then nothing was left there.
  }
}

/** @returns {Promise<Map<string, string>>} The id of the project that each writer's work went into. */
export async function adoptUnsaved() {
  const places = new Map();
  for (const key of Object.keys(localStorage).filter((name) => name.startsWith(UNSAVED))) {
    const writing = JSON.parse(localStorage.getItem(key));
    if (!writing) continue; // another tab was quicker
    const record = await writeProject(writing, `${writing.writer} ${writing.saved}`);
    if (record) places.set(writing.writer, record.id);
    localStorage.removeItem(key);
  }
  return places;
}
