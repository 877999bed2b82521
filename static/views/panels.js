// A panel for each job that has been on show, so that it keeps its results. Only one is in the page at a time.

import { shownTool } from "../common/address.js";
import { byId, fill } from "../common/dom.js";
import { ask } from "../runtime/runtime.js";
import { timesLeft } from "../work/keeping.js";
import { jobById, shownJob } from "../work/workspace.js";
import { Panel } from "./panel.js";

/** @type {Map<string, Panel>} */
const panels = new Map();
/** @type {Set<string>} Jobs to compute when they are next on show. */
const due = new Set();
/** @type {Set<() => void>} Told when a result has come. */
export const panelWatchers = new Set();
/** @type {Panel | undefined} */
let shown;
let generation = 0;

export const shownPanel = () => shown;

/**
 * @param {string} id
 * @returns {"good" | "doubt" | "bad" | "stale" | undefined} Of the job's result, if it has one.
 */
export const standingOf = (id) => panels.get(id)?.results.standing;

/** @param {(id: string) => boolean} isGone */
function drop(isGone) {
  for (const [id, panel] of panels) {
    if (!isGone(id)) continue;
    panel.close();
    panels.delete(id);
  }
}

/** For another language. Results that were current are computed again in it. */
export function rebuildPanels() {
  for (const [id, { running, results }] of panels)
    if (running || (results.view && results.standing !== "stale")) due.add(id);
  drop(() => true);
}

/** Show the work as it now is. */
export function showPanel() {
  const left = timesLeft();
  drop((id) => generation !== left || !jobById(id));
  if (generation !== left) due.clear();
  generation = left;
  const { id, tool } = shownJob(shownTool());
  if (!panels.has(id)) panels.set(id, new Panel(id, () => panelWatchers.forEach((watcher) => watcher())));
  if (shown !== panels.get(id)) {
    shown?.leave();
    shown = panels.get(id);
    fill(byId("tools"), shown.element);
    shown.enter();
    if (tool === "level" || tool === "geoid") ask("warm", {}).catch(() => {});
  }
  shown.sync();
  if (due.delete(id)) shown.compute();
}
