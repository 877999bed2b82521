// Files coming in and going out.

import { build } from "../common/build.js";
import { el } from "../common/dom.js";
import { dismiss, notify, notifyError } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { ask, busyWith, Refusal } from "../runtime/runtime.js";
import { complete, replaceWork, withTool, work } from "./workspace.js";

/**
 * @param {BlobPart} content
 * @param {string} name What the file holds; the job's name is put before it.
 */
export function download(content, name) {
  const job = (work.sheet.job ?? "")
    .trim()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 40);
  const url = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href: url, download: `${job || "geocore"}-${name}` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/**
 * @param {(file: File) => void} onFile
 * @returns {HTMLInputElement} A hidden picker, to be clicked by a button.
 */
export function filePicker(onFile) {
  const picker = el("input", { type: "file", hidden: true });
  picker.onchange = () => {
    if (picker.files[0]) onFile(picker.files[0]);
    picker.value = "";
  };
  return picker;
}

/**
 * Open a project or a saved fit; or, where there is an input to take it, any other file as its text.
 * @param {File} file
 * @param {{tool: string, input: string}} [target]
 */
export function openFile(file, target) {
  const refuse = (error) => notifyError(new Error(`${file.name}: ${error.message}`));
  return busyWith(async () => {
    if (file.size > build.mostBytes) throw new Refusal(t("error.file_size", { limit: build.mostBytes / 1e6 }));
    const opened = await ask("open", { project: !target }, await file.arrayBuffer());
    const message = t("page.opened", { name: file.name });
    dismiss("general");
    if (!opened.tools) {
      replaceWork(withTool(target.tool, { inputs: { [target.input]: opened.input } }), message);
    } else if (opened.keeps) {
      // A saved fit leaves the points that it is to be applied to where they are.
      const [[name, state]] = Object.entries(opened.tools);
      for (const key of opened.keeps) delete state.inputs[key];
      replaceWork(withTool(name, state), message);
      location.hash = name;
    } else {
      replaceWork(complete(opened), message);
    }
    if (opened.notes.length) notify(opened.notes.join(" "), { problem: true });
  }, refuse);
}

export function saveProject() {
  download(`${JSON.stringify({ ...build.envelope, ...work }, null, 1)}\n`, "project.json");
}

/**
 * @param {HTMLElement} area
 * @param {{tool: string, input: string}} [target]
 */
export function acceptDrops(area, target) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  area.addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  area.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    openFile(event.dataTransfer.files[0], target);
  });
}
