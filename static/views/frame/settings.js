// The settings dialog: theme and decimal mark.

import { byId } from "../../common/dom.js";
import { prefer, preferences } from "../../common/preferences.js";
import { recolourCharts } from "../results/charts.js";

function applyTheme() {
  document.documentElement.dataset.theme = preferences.theme;
  recolourCharts();
}

export function setUpSettings() {
  for (const key of ["theme", "decimal"]) {
    byId(key).value = preferences[key];
    byId(key).onchange = () => (prefer(key, byId(key).value), applyTheme());
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyTheme);
  applyTheme();
  byId("show-settings").onclick = () => byId("settings-dialog").showModal();
}
