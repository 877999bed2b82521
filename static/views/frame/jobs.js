// The bar with the jobs of the tool on show.

import { shownTool } from "../../common/address.js";
import { button, byId, el, fill, keepingFocus } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { same } from "../../common/values.js";
import { freeName, withoutJob } from "../../work/jobs.js";
import { isStale } from "../../work/links.js";
import { takeStep } from "../../work/steps.js";
import { addJob, editJob, jobById, project, selecting, setProject, shownJob } from "../../work/workspace.js";
import { standingOf } from "../panels.js";
import { VERDICT_SIGNS } from "../signs.js";
import { showEarlier } from "./earlier.js";

/** What the bar shows, so that typing does not rebuild it. */
let drawn;
let renaming = false;

const current = () => shownJob(shownTool());

export function showJobs() {
  if (renaming) return;
  const job = current();
  const standing = (one) =>
    Object.values(one.links).some((link) => isStale(project, link)) ? "stale" : standingOf(one.id);
  const own = project.jobs.filter(({ tool }) => tool === job.tool);
  const items = own.map((one) => ({ id: one.id, name: one.name, shown: one === job, standing: standing(one) }));
  for (const action of ["duplicate", "delete"]) byId(`${action}-job`).disabled = !own.length;
  if (same(drawn, [items, t("page.no_jobs")])) return;
  drawn = [items, t("page.no_jobs")];
  keepingFocus(byId("jobs"), () =>
    fill(byId("jobs"), items.length ? items.map(chip) : el("span.hint", {}, t("page.no_jobs"))),
  );
  const [list, chosen] = [byId("jobs"), byId("jobs").querySelector("[aria-current=true]")];
  if (chosen) list.scrollLeft = chosen.offsetLeft - (list.clientWidth - chosen.offsetWidth) / 2;
}

/** @param {{id: string, name: string, shown: boolean, standing?: string}} item */
function chip({ id, name, shown, standing }) {
  const words = t(`page.job_${standing}`);
  const sign =
    standing && el(`span.${standing}`, { role: "img", "aria-label": words, title: words }, VERDICT_SIGNS[standing]);
  return button([el("span", {}, name), sign], () => setProject(project, selecting(jobById(id))), {
    title: name,
    ondblclick: rename,
    "aria-current": String(shown),
    "data-focus": id,
  });
}

/** The name is kept as it is typed. */
function rename() {
  if (renaming) return;
  if (!project.jobs.includes(current())) editJob(current().id, {});
  const { id, name } = current();
  const call = (text) => jobById(id) && editJob(id, { name: freeName(withoutJob(project, id), text.trim() || name) });
  const field = el("input", {
    id: "job-name",
    value: name,
    "aria-label": t("page.job_name"),
    oninput: () => call(field.value),
  });
  field.onblur = () => {
    [renaming, drawn, field.onblur] = [false, undefined, null];
    showJobs();
  };
  field.onkeydown = (event) => {
    if (event.key === "Escape") call(name);
    if (event.key !== "Escape" && event.key !== "Enter") return;
    event.preventDefault();
    byId("rename-job").focus();
  };
  renaming = true;
  byId("jobs").querySelector("[aria-current=true]").replaceWith(field);
  field.select();
  field.focus();
}

function remove() {
  const { id, name } = current();
  const takers = project.jobs.filter(({ links }) => Object.values(links).some(({ job }) => job === id));
  const names = takers.map((job) => job.name).join(", ");
  takeStep(withoutJob(project, id), t(takers.length ? "page.source_deleted" : "page.job_deleted", { name, names }));
}

export function setUpJobBar() {
  byId("new-job").onclick = () => (addJob({ tool: shownTool() }, true), rename());
  byId("duplicate-job").onclick = () => (addJob(current(), true), rename());
  byId("rename-job").onclick = rename;
  byId("delete-job").onclick = remove;
  byId("show-earlier").onclick = showEarlier;
}
