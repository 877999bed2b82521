// The project's name, and the other projects that this browser keeps.

import { button, byId, el, fill } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t, timeText } from "../../common/preferences.js";
import { deleteProject, keptProjects } from "../../work/database.js";
import { emptyProject, isEmpty } from "../../work/jobs.js";
import { openKept, openNew, projectId, timesLeft, whenKept } from "../../work/keeping.js";
import { project, setProject } from "../../work/workspace.js";

/** @typedef {import("../../work/database.js").Kept} Kept */

const RECENT = 3;
let listed;

/** @param {Kept} record One without a name goes by its jobs. */
const titleOf = ({ name, jobs }) => name.trim() || jobs.map((job) => job.name).join(", ") || t("page.unnamed_project");

/** @returns {Promise<Kept[]>} */
async function others() {
  await whenKept();
  const records = await keptProjects().catch(() => []);
  return records.filter((record) => record.id !== projectId() && (record.earlier.length || !isEmpty(record)));
}

/** @param {Kept} record */
function opener(record) {
  const open = () => (byId("projects-dialog").close(), openKept(record.id).catch(notifyError));
  return button(titleOf(record), open, { className: "link", title: `${titleOf(record)} · ${timeText(record.saved)}` });
}

/** Show the name as it now is, and the latest other projects beside it. */
export async function showRecent() {
  if (byId("project-name").value !== project.name) byId("project-name").value = project.name;
  const place = `${timesLeft()} ${document.documentElement.lang}`;
  if (listed === place) return;
  listed = place;
  const recent = (await others()).slice(0, RECENT);
  fill(byId("recent"), recent.length > 0 && [el("span", {}, t("page.recent")), recent.map(opener)]);
}

async function listProjects() {
  const item = (record) => {
    const remove = async () => {
      if (!confirm(t("page.confirm_delete", { name: titleOf(record) }))) return;
      await deleteProject(record.id).catch(notifyError);
      listed = undefined;
      await Promise.all([listProjects(), showRecent()]);
    };
    const facts = `${timeText(record.saved)} · ${t("page.jobs")}: ${record.jobs.length}`;
    return el(
      "li.small-buttons",
      {},
      el("span", {}, opener(record), el("small.hint", {}, facts)),
      button(t("page.delete"), remove),
    );
  };
  const [records, lasting] = await Promise.all([others(), navigator.storage?.persisted?.().catch(() => false)]);
  fill(byId("projects"), records.length ? records.map(item) : el("li.hint", {}, t("page.none_kept")));
  byId("persistence").textContent = t(lasting ? "page.persistent" : "page.not_persistent");
}

export function setUpProjects() {
  byId("project-name").oninput = ({ target }) => setProject({ ...project, name: target.value });
  byId("show-projects").onclick = () => listProjects().then(() => byId("projects-dialog").showModal());
  byId("new-project").onclick = async () => {
    byId("projects-dialog").close();
    if (await openNew(emptyProject())) byId("project-name").focus();
  };
}
