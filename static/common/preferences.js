// The language, theme and decimal mark of this browser, and the texts in that language.

import { build } from "./build.js";

const KEY = "geocore.preferences";

/** @returns {Record<string, string>} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY)) ?? {};
  } catch {
    return {};
  }
}

const spoken = navigator.languages.map((tag) => tag.slice(0, 2).toLowerCase()).find((code) => code in build.texts);
export const preferences = { language: spoken ?? "en", theme: "auto", decimal: "auto", report: "short", ...stored() };
if (!(preferences.language in build.texts)) preferences.language = "en";

/**
 * @param {"language" | "theme" | "decimal" | "report"} key
 * @param {string} value
 */
export function prefer(key, value) {
  preferences[key] = value;
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...stored(), [key]: value }));
  } catch {
    // The choice still holds for this visit, and the page already says that nothing can be kept.
  }
}

/** @returns {string} The decimal mark of exports; by default the one that spreadsheets expect in this language. */
export function exportDecimal() {
  return preferences.decimal === "auto" ? (1.5).toLocaleString(preferences.language)[1] : preferences.decimal;
}

/** @param {number} time In milliseconds. */
export const timeText = (time) =>
  new Date(time).toLocaleString(preferences.language, { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {string} key
 * @param {Record<string, any>} [facts]
 * @returns {string} The catalogue's text; empty if it has none, as for an option that needs no hint.
 */
export function t(key, facts = {}) {
  return (build.texts[preferences.language][key] ?? "").replace(/\{(\w+)\}/g, (_, name) => facts[name]);
}
