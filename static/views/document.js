// The dialog with the project sheet, from which the report is made.

import { build } from "../common/build.js";
import { chartImage } from "./results/charts.js";
import { byId, el, fill } from "../common/dom.js";
import { download } from "../work/files.js";
import { t } from "../common/preferences.js";
import { ask, busyWith } from "../runtime/runtime.js";
import { hasInput, setWork, work } from "../work/workspace.js";

/** @param {string} [only] The one tool to tick; otherwise all that have input. */
export function showReportDialog(only) {
  const field = (key) => {
    const control = el(key === "notes" ? "textarea" : "input", { id: `sheet-${key}`, value: work.sheet[key] ?? "" });
    control.oninput = () => setWork({ ...work, sheet: { ...work.sheet, [key]: control.value } });
    return el(`label.${key === "notes" ? "wide" : ""}`, {}, el("span", {}, t(`sheet.${key}`)), control);
  };
  const choice = ({ name }) => {
    const usable = hasInput(work.tools[name]);
    const box = el("input", {
      type: "checkbox",
      value: name,
      disabled: !usable,
      checked: usable && (only ?? name) === name,
    });
    return el("label.flag", {}, box, t(`tool.${name}`));
  };
  fill(byId("sheet"), build.sheet.map(field));
  fill(byId("report-tools"), build.tools.map(choice));
  byId("report-error").hidden = true;
  byId("download-report").onclick = () => busyWith(downloadReport, refuse);
  byId("report-dialog").showModal();
}

/** @param {Error} error */
function refuse(error) {
  Object.assign(byId("report-error"), { textContent: error.message, hidden: false });
  byId("report-dialog").showModal();
}

/** Every part is computed from the inputs as they are now, so a report is never stale. */
async function downloadReport() {
  const names = [...byId("report-tools").querySelectorAll(":checked")].map(({ value }) => value);
  if (!names.length) throw new Error(t("page.report_empty"));
  byId("report-dialog").close();
  const { sheet } = work;
  const tools = Object.fromEntries(names.map((name) => [name, work.tools[name]]));
  const images = {};
  for (const [tool, state] of Object.entries(tools)) {
    const charts = await ask("charts", { tool, state }).catch((error) => {
      error.message = `${t(`tool.${tool}`)}: ${error.message}`;
      throw error;
    });
    for (const chart of charts) images[`${tool}.${chart.key}`] = await chartImage(chart);
  }
  download(await ask("report", { tools, sheet, images }), "report.html");
}
