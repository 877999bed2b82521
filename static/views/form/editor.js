// An input in a dialog as large as the window: its own text box, or a grid.

import { byId, el, fill } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { Grid } from "./grid.js";

export class Editor {
  /**
   * @param {import("./inputs.js").InputBox} input
   * @param {() => void} onClose
   */
  constructor(input, onClose) {
    const place = el("div", { style: `height: ${input.body.offsetHeight}px` });
    Object.assign(this, { input, grid: null });
    input.body.replaceWith(place);
    byId("input-title").textContent = input.label;
    byId("as-text").onclick = () => this.showText();
    byId("as-grid").onclick = () => this.showGrid();
    byId("input-dialog").onclose = () => {
      clearTimeout(this.grid?.timer);
      place.replaceWith(input.body);
      fill(byId("editor"));
      onClose();
    };
    byId("input-dialog").showModal();
  }

  /** @param {Grid | null} grid */
  show(grid) {
    clearTimeout(this.grid?.timer);
    this.grid = grid;
    byId("as-text").ariaPressed = String(!grid);
    byId("as-grid").ariaPressed = String(Boolean(grid));
    fill(byId("editor"), grid?.element ?? this.input.body);
  }

  showText() {
    this.show(null);
    this.input.box.focus();
  }

  /** @param {import("../../runtime/runtime.js").Fault} [fault] */
  showGrid(fault) {
    this.show(new Grid(this.input));
    this.grid.fault.textContent = t("stage.reading");
    this.grid.load(null, fault);
  }

  sync() {
    this.grid?.sync();
  }

  close() {
    byId("input-dialog").close();
  }
}
