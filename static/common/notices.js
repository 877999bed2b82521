// Messages that belong to no one field, in a bar above the status line.

import { button, byId, el } from "./dom.js";
import { t } from "./preferences.js";

/**
 * @param {string} text
 * @param {{kind?: string, problem?: boolean, action?: [string, () => void]}} [options] A notice replaces the last of its kind.
 */
export function notify(text, { kind = "general", problem = false, action } = {}) {
  const hadFocus = byId(`notice-${kind}`)?.contains(document.activeElement);
  dismiss(kind);
  const notice = el(
    `div.notice.${problem ? "problem" : ""}`,
    { id: `notice-${kind}`, role: problem ? "alert" : undefined },
    el("span", {}, text),
    action && button(...action),
    button("×", () => dismiss(kind), { className: "link", "aria-label": t("page.close") }),
  );
  byId("notices").append(notice);
  if (hadFocus) notice.querySelector("button").focus();
}

/** @param {string} kind */
export const dismiss = (kind) => byId(`notice-${kind}`)?.remove();

/** @param {Error} error */
export const notifyError = (error) => notify(error.message, { problem: true });
