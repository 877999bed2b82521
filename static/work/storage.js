// Keeping the work in the browser as it is typed.
//
// Each tab writes a record of its own, so no tab overwrites another's work. A reloaded tab finds its
// record again; a new tab starts from the latest one.

import { byId } from "../common/dom.js";
import { dismiss, notify } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { complete, hasInput, replaceWork, setWork, watchers, work } from "./workspace.js";

/** @typedef {{id: string, stamp: string, saved: number, version: number, work: import("./workspace.js").Work}} Kept */

const STORE = "work";
const TAB = "geocore.tab";
const VERSION = 1;
/** @type {IDBDatabase} */
let database;
let own = { id: "", stamp: "" };
let [writing, waiting, kept] = [false, false, true];

const token = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;

/**
 * @param {IDBRequest} request
 * @returns {Promise<any>}
 */
function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** @returns {Promise<Kept[]>} Newest first, without this tab's own. */
export async function keptWork() {
  const records = database ? await outcome(database.transaction(STORE).objectStore(STORE).getAll()) : [];
  return records.filter(({ id, version }) => id !== own.id && version <= VERSION).sort((a, b) => b.saved - a.saved);
}

/** @param {string} id */
export const forget = (id) => outcome(database.transaction(STORE, "readwrite").objectStore(STORE).delete(id));

/** @param {string} key The catalogue's word for how things stand. */
function show(key) {
  Object.assign(byId("saved"), { textContent: t(key) }).dataset.text = key;
}

function cannotKeep() {
  kept = false;
  show("page.not_saved");
  if (!byId("notice-storage")) notify(t("page.storage_failed"), { kind: "storage", problem: true });
}

async function write() {
  const transaction = database.transaction(STORE, "readwrite");
  const done = new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: reject }));
  const store = transaction.objectStore(STORE);
  // A duplicated tab shares this one's id. Whichever finds the other's stamp there moves to a new record.
  const found = await outcome(store.get(own.id));
  const next = { id: found && found.stamp === own.stamp ? own.id : token(), stamp: token() };
  store.put({ ...next, saved: Date.now(), version: VERSION, work });
  sessionStorage.setItem(TAB, next.id);
  transaction.commit();
  await done;
  own = next;
}

async function save() {
  waiting = true;
  if (writing) return;
  writing = true;
  show("page.saving");
  try {
    while (waiting) {
      waiting = false;
      await write();
    }
    kept = true;
    show("page.saved");
    dismiss("storage");
  } catch {
    cannotKeep();
  }
  writing = false;
}

/** Bring back the last work, then keep every change. */
export async function keepWork() {
  const blank = work;
  addEventListener("beforeunload", (event) => {
    if ((writing || !kept) && Object.values(work.tools).some(hasInput)) event.preventDefault();
  });
  try {
    const opening = indexedDB.open("geocore", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "id" });
    database = await outcome(opening);
    const records = await keptWork();
    const mine = records.find(({ id }) => id === sessionStorage.getItem(TAB));
    const last = mine ?? records[0];
    if (work !== blank) {
      // The user was quicker than the database; the earlier work stays in its own record.
      if (last) notify(t("page.earlier_work"), { action: [t("page.restore"), () => restore(last)] });
      save();
    } else if (last) {
      if (mine) own = { id: mine.id, stamp: mine.stamp };
      setWork(complete(last.work));
      show("page.saved");
    }
  } catch {
    cannotKeep();
  }
  watchers.add(save);
}

/** @param {Kept} record */
export const restore = (record) => replaceWork(complete(record.work), t("page.restored"));
