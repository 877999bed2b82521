// Starts the runtime and builds the page around it.

import { asset, embedded, unpackedAsset } from "./runtime/assets.js";
import { build } from "./common/build.js";
import { loadPlotly, releaseCharts } from "./views/results/charts.js";
import { showReportDialog } from "./views/document.js";
import { button, byId, el, fill } from "./common/dom.js";
import { acceptDrops, download, filePicker, openFile, saveProject } from "./work/files.js";
import { notifyError } from "./common/notices.js";
import { Panel } from "./views/panel.js";
import { prefer, preferences, t } from "./common/preferences.js";
import { ask, cancel, showStatus, started, startRuntime } from "./runtime/runtime.js";
import { setUpSettings } from "./views/settings.js";
import { keepWork } from "./work/storage.js";
import { keepOfflineCopy } from "./runtime/updates.js";
import { watchers } from "./work/workspace.js";

const names = build.tools.map(({ name }) => name);
/** @type {Panel[]} */
let panels = [];
const ignore = () => {};

/** The address names the tool: #transform, #level, #geoid, #epoch, #convert. */
function showTool() {
  const current = names.includes(location.hash.slice(1)) ? location.hash.slice(1) : names[0];
  for (const [index, name] of names.entries()) {
    byId(`tab-${name}`).setAttribute("aria-selected", name === current);
    byId(`tab-${name}`).tabIndex = name === current ? 0 : -1;
    panels[index].show(name === current);
  }
  document.title = `${t(`tool.${current}`)} · Geocore`;
  if (current === "level" || current === "geoid") ask("warm", {}).catch(ignore);
}

/**
 * @param {string} name
 * @param {number} index
 */
function tab(name, index) {
  const go = (target) => {
    location.hash = target;
    showTool();
    byId(`tab-${target}`).focus();
  };
  const onkeydown = ({ key }) => {
    const next = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
    if (next !== undefined) go(names.at(next % names.length));
  };
  return button(t(`tool.${name}`), () => go(name), {
    id: `tab-${name}`,
    role: "tab",
    "aria-controls": `panel-${name}`,
    onkeydown,
  });
}

/** Build everything that has words in it. Results that were shown are computed again in the new language. */
function showPage() {
  document.documentElement.lang = preferences.language;
  for (const element of document.querySelectorAll("[data-text]")) element.textContent = t(element.dataset.text);
  for (const element of document.querySelectorAll("[data-label]"))
    element.setAttribute("aria-label", t(element.dataset.label));
  const computed = panels.map(({ results, running }) => running || (results.state && results.stale.hidden));
  releaseCharts(byId("tools"));
  panels = build.tools.map((tool) => new Panel(tool));
  fill(byId("tabs"), names.map(tab));
  fill(
    byId("tools"),
    panels.map(({ element }) => element),
  );
  showTool();
  showStatus();
  for (const [index, panel] of panels.entries()) if (computed[index]) panel.compute();
}

function connectControls() {
  const picker = filePicker((file) => openFile(file));
  byId("open-project").after(picker);
  byId("open-project").onclick = () => picker.click();
  byId("save-project").onclick = saveProject;
  byId("show-report").onclick = () => showReportDialog();
  byId("cancel").onclick = cancel;
  byId("licences").onclick = () =>
    unpackedAsset("licences", "text/plain").then((text) => download(text, "licences.txt"), notifyError);
  byId("language").value = preferences.language;
  byId("language").onchange = () => (prefer("language", byId("language").value), showPage());
  byId("offline-file").hidden = embedded;
  byId("version").textContent = build.envelope.program;
  fill(
    byId("systems"),
    build.systems.map(([value, label]) => el("option", { value, label })),
  );
  acceptDrops(document.body);
  addEventListener("hashchange", showTool);
  watchers.add(() => panels.forEach((panel) => panel.sync()));
}

startRuntime();
connectControls();
setUpSettings();
showPage();
keepWork();
// What the first result needs comes first: Plotly while Python starts, and the offline copy after that.
asset("core")
  .then(() => loadPlotly())
  .catch(ignore);
if (!embedded) started.then(keepOfflineCopy).catch(ignore);
