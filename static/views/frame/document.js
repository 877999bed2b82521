// The dialog with the project sheet, from which the report is made.

import { build } from "../../common/build.js";
import { byId, el, fill } from "../../common/dom.js";
import { prefer, preferences, t } from "../../common/preferences.js";
import { ask, busyWith } from "../../runtime/runtime.js";
import { download } from "../../work/files.js";
import { hasInput } from "../../work/jobs.js";
import { upToDate, withFollowed, withSources } from "../../work/links.js";
import { editJob, jobById, project, setProject } from "../../work/workspace.js";
import { chartImage } from "../results/plotly.js";

/**
 * @param {string} key
 * @param {string} value
 * @param {(value: string) => void} set
 */
function sheetField(key, value, set) {
  const control = el(key === "notes" ? "textarea" : "input", { id: `sheet-${key}`, value });
  control.oninput = () => set(control.value);
  return el(
    `label.${["notes", "project"].includes(key) ? "wide" : ""}`,
    {},
    el("span", {}, t(`sheet.${key}`)),
    control,
  );
}

/**
 * @param {import("../../work/jobs.js").Job} job
 * @param {boolean} checked
 */
function jobChoice({ id, tool, name, options }, checked) {
  // Page 1 names both systems, and plain lists of coordinates do not.
  const nameField = (side) => {
    const key = `${side}_name`;
    const oninput = ({ target }) => editJob(id, { options: { [key]: target.value } });
    const placeholder = options[`${side}_system`] || t(`page.${key}`);
    return el("input", { value: options[key], placeholder, oninput, "aria-label": `${name}: ${t(`option.${key}`)}` });
  };
  return el(
    "li",
    {},
    el(
      "label.flag",
      {},
      el("input", { type: "checkbox", value: id, checked }),
      name,
      el("span.hint", {}, t(`tool.${tool}`)),
    ),
    "source_name" in options && el("span.systems", {}, nameField("source"), "→", nameField("target")),
  );
}

/** @param {string} [only] The one job to tick; otherwise all that have input. */
export function showReportDialog(only) {
  const fields = build.sheet.map((key) =>
    sheetField(key, project.sheet[key] ?? "", (value) =>
      setProject({ ...project, sheet: { ...project.sheet, [key]: value } }),
    ),
  );
  fill(
    byId("sheet"),
    sheetField("project", project.name, (name) => setProject({ ...project, name })),
    fields,
  );
  const choices = project.jobs.filter(hasInput).map((job) => jobChoice(job, (only ?? job.id) === job.id));
  fill(byId("report-jobs"), choices.length ? choices : el("li.hint", {}, t("page.no_jobs")));
  byId("report-form").value = preferences.report;
  byId("report-form").onchange = ({ target }) => prefer("report", target.value);
  byId("report-error").hidden = true;
  byId("download-report").onclick = () => makeReport((html, job) => download(html, "report.html", job));
  byId("print-report").onclick = () => makeReport(print);
  byId("report-dialog").showModal();
}

/** @param {Error} error */
function refuse(error) {
  Object.assign(byId("report-error"), { textContent: error.message, hidden: false });
  byId("report-dialog").showModal();
}

/**
 * Every part is computed from the inputs as they are now, so a report is never stale.
 * @param {(html: string, job?: string) => void | Promise<void>} deliver Told the job's name if there is only one.
 */
function makeReport(deliver) {
  return busyWith(async () => {
    const chosen = [...byId("report-jobs").querySelectorAll(":checked")]
      .map(({ value }) => jobById(value))
      .filter(Boolean);
    if (!chosen.length) throw new Error(t("page.report_empty"));
    byId("report-dialog").close();
    const { name, sheet } = project;
    const [jobs, full, images, taken] = [withSources(project, chosen), preferences.report === "full", {}, []];
    for (const { id, name } of chosen) {
      const { charts, followed } = await ask("charts", { jobs, id, full }).catch((error) => {
        error.message = `${name}: ${error.message}`;
        throw error;
      });
      taken.push(...followed);
      images[id] = {};
      for (const chart of charts) images[id][chart.key] = await chartImage(chart);
    }
    const html = await ask("report", { jobs, ids: chosen.map(({ id }) => id), name, sheet, full, images });
    setProject(withFollowed(project, jobs, upToDate(jobs, taken)));
    await deliver(html, chosen.length === 1 ? chosen[0].name : "");
  }, refuse);
}

/** @param {string} html The browser's dialog then offers a printer or a PDF, named by the page's title. */
async function print(html) {
  byId("printed")?.remove();
  const frame = el("iframe", { id: "printed", srcdoc: html, tabIndex: -1, "aria-hidden": "true" });
  await new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })));
  const { title } = document;
  document.title = frame.contentDocument.title;
  frame.contentWindow.onafterprint = () => (document.title = title);
  frame.contentWindow.print();
}
