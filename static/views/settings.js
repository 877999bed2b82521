// The settings dialog: theme, decimal mark, and the work that this browser has kept.

import { recolourCharts } from "./results/charts.js";
import { button, byId, el, fill } from "../common/dom.js";
import { notifyError } from "../common/notices.js";
import { prefer, preferences, t } from "../common/preferences.js";
import { forget, keptWork, restore } from "../work/storage.js";
import { complete, hasInput, replaceWork } from "../work/workspace.js";

function applyTheme() {
  document.documentElement.dataset.theme = preferences.theme;
  recolourCharts();
}

async function listKeptWork() {
  const item = (record) => {
    const tools = Object.keys(record.work.tools).filter((name) => hasInput(record.work.tools[name]));
    const parts = [
      new Date(record.saved).toLocaleString(preferences.language),
      record.work.sheet.job,
      tools.map((name) => t(`tool.${name}`)).join(", "),
    ];
    const open = () => (byId("settings-dialog").close(), restore(record));
    const remove = () => confirm(t("page.confirm_delete")) && forget(record.id).then(listKeptWork, notifyError);
    return el(
      "li.small-buttons",
      {},
      el("span", {}, parts.filter(Boolean).join(" · ")),
      button(t("page.restore"), open),
      button(t("page.delete"), remove),
    );
  };
  const records = await keptWork();
  fill(byId("kept-work"), records.length ? records.map(item) : el("li.hint", {}, t("page.no_kept_work")));
}

export function setUpSettings() {
  for (const key of ["theme", "decimal"]) {
    byId(key).value = preferences[key];
    byId(key).onchange = () => (prefer(key, byId(key).value), applyTheme());
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyTheme);
  applyTheme();
  byId("show-settings").onclick = () => {
    byId("settings-dialog").showModal();
    listKeptWork().catch(notifyError);
  };
  byId("new-project").onclick = () => {
    byId("settings-dialog").close();
    replaceWork(complete(), t("page.cleared"));
  };
}
