// Starts the runtime and builds the page around it.

import { build } from "./common/build.js";
import { byId } from "./common/dom.js";
import { notifyError } from "./common/notices.js";
import { prefer, preferences, t } from "./common/preferences.js";
import { asset, embedded, unpackedAsset } from "./runtime/assets.js";
import { cancel, showStatus, started, startRuntime } from "./runtime/runtime.js";
import { keepOfflineCopy } from "./runtime/updates.js";
import { showReportDialog } from "./views/frame/document.js";
import { setUpJobBar, showJobs } from "./views/frame/jobs.js";
import { showManual } from "./views/frame/manual.js";
import { setUpProjects, showRecent } from "./views/frame/projects.js";
import { setUpSettings } from "./views/frame/settings.js";
import { buildTabs, showTabs } from "./views/frame/tabs.js";
import { panelWatchers, rebuildPanels, showPanel, shownPanel } from "./views/panels.js";
import { loadPlotly } from "./views/results/plotly.js";
import { acceptDrops, download, filePicker, openFiles, saveProject } from "./work/files.js";
import { keepWork } from "./work/keeping.js";
import { watchers } from "./work/workspace.js";

const ignore = () => {};

function showWork() {
  showTabs();
  showPanel();
  showJobs();
  showRecent();
}

/** Build everything that has words in it. */
function showPage() {
  document.documentElement.lang = preferences.language;
  for (const element of document.querySelectorAll("[data-text]")) element.textContent = t(element.dataset.text);
  for (const element of document.querySelectorAll("[data-label]"))
    element.setAttribute("aria-label", t(element.dataset.label));
  byId("project-name").placeholder = t("page.unnamed_project");
  buildTabs(showWork);
  rebuildPanels();
  showWork();
  showStatus();
}

function connectControls() {
  const picker = filePicker((files) => openFiles(files));
  byId("open-project").after(picker);
  byId("open-project").onclick = () => picker.click();
  byId("save-project").onclick = saveProject;
  byId("show-report").onclick = () => showReportDialog();
  byId("to-results").onclick = () => shownPanel().results.focus();
  byId("cancel").onclick = cancel;
  byId("show-manual").onclick = () => showManual();
  byId("licences").onclick = () =>
    unpackedAsset("licences", "text/plain").then((text) => download(text, "licences.txt"), notifyError);
  byId("language").value = preferences.language;
  byId("language").onchange = () => (prefer("language", byId("language").value), showPage());
  byId("offline-file").hidden = embedded;
  byId("version").textContent = build.envelope.program;
  acceptDrops(document.body);
  addEventListener("hashchange", showWork);
  watchers.add(showWork);
  panelWatchers.add(showJobs);
}

startRuntime();
keepWork();
connectControls();
setUpSettings();
setUpJobBar();
setUpProjects();
showPage();
// What the first result needs comes first: Plotly while Python starts, and the offline copy after that.
asset("core")
  .then(() => loadPlotly())
  .catch(ignore);
if (!embedded) started.then(keepOfflineCopy).catch(ignore);
