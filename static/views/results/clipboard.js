// Copying to the clipboard.

import { notify } from "../../common/notices.js";
import { t } from "../../common/preferences.js";

/**
 * Call this within the click: Safari refuses a writing that begins later, but waits for its text.
 * @param {string | Promise<string>} text
 */
export async function copy(text) {
  const content = Promise.resolve(text).then((found) => new Blob([found], { type: "text/plain" }));
  const write = async () => navigator.clipboard.write([new ClipboardItem({ "text/plain": content })]);
  const [written] = await Promise.allSettled([write(), content]);
  await content; // its own error says more
  if (written.status === "rejected") throw new Error(t("page.copy_failed"));
  notify(t("page.copied"));
}
