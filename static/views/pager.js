// The range of rows on show, and the buttons that turn the page.

import { button } from "../common/dom.js";
import { t } from "../common/preferences.js";

/**
 * @param {{name: string, offset: number, shown: number, size: number, count: number}} page Its name keeps the focus.
 * @param {(offset: number) => void} turnTo
 */
export function pageControls({ name, offset, shown, size, count }, turnTo) {
  const turn = (label, key, to) =>
    button(label, () => turnTo(to), {
      disabled: to < 0 || to >= count,
      "aria-label": t(key),
      "data-focus": `${name}-${key}`,
    });
  const range = t("page.rows", { first: Math.min(offset + 1, count), last: offset + shown, count });
  return [range, count > size && [turn("‹", "page.previous", offset - size), turn("›", "page.next", offset + size)]];
}
