// The dialog with the earlier states of a project's jobs. One that is restored is added beside the present ones.

import { button, byId, el, fill } from "../../common/dom.js";
import { notify, notifyError } from "../../common/notices.js";
import { t, timeText } from "../../common/preferences.js";
import { keptProjects, readJob } from "../../work/database.js";
import { detached } from "../../work/jobs.js";
import { projectId, whenKept } from "../../work/keeping.js";
import { addJob } from "../../work/workspace.js";

/** @param {import("../../work/database.js").Earlier} state */
async function restore({ key, name, saved }) {
  const job = await readJob(projectId(), key);
  byId("earlier-dialog").close();
  location.hash = job.tool;
  const added = addJob({ ...Object.keys(job.links).reduce(detached, job), name: `${name} (${timeText(saved)})` }, true);
  notify(t("page.restored", { name: added.name }), { kind: "added" });
}

/** @param {import("../../work/database.js").Earlier} state */
function item(state) {
  const { name, tool, saved, reason } = state;
  const when = reason ? t("page.before", { step: reason }) : t("page.before_typing");
  return el(
    "li.small-buttons",
    {},
    el("span", {}, el("b", {}, name), ` · ${t(`tool.${tool}`)} · ${timeText(saved)}`, el("small.hint", {}, when)),
    button(t("page.restore"), () => restore(state).catch(notifyError)),
  );
}

export async function showEarlier() {
  await whenKept();
  const records = await keptProjects().catch(() => []);
  const states = records.find(({ id }) => id === projectId())?.earlier ?? [];
  fill(byId("earlier"), states.length ? states.map(item) : el("li.hint", {}, t("page.none_kept")));
  byId("earlier-dialog").showModal();
}
