// The manual, which the build makes from docs/manual.

import { byId, fill } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { preferences } from "../../common/preferences.js";
import { unpackedAsset } from "../../runtime/assets.js";

/** @param {string} tool */
async function open(tool) {
  const html = await (await unpackedAsset(`manual-${preferences.language}`, "text/html")).text();
  const manual = fill(byId("manual"), [...new DOMParser().parseFromString(html, "text/html").body.children]);
  await Promise.all([...manual.querySelectorAll("img")].map((picture) => picture.decode()));
  byId("manual-dialog").showModal();
  manual.querySelector(`[data-tool="${tool}"]`).scrollIntoView();
  manual.focus();
}

/** @param {string} [tool] Opens it at this tool's task, and otherwise at its start. */
export const showManual = (tool = "") => open(tool).catch(notifyError);
