// An input as a grid of cells. Python cuts the lines; a changed cell is put back, and all else stays as it was.

import { button, el, fill, keepingFocus } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t } from "../../common/preferences.js";
import { ask, Cancelled } from "../../runtime/runtime.js";
import { pageControls } from "../pager.js";

/** @typedef {{line: number, pieces: string[], cells: string[], data: boolean}} Row */

const CHECK_DELAY = 300;

/**
 * @param {string} value
 * @param {string} separator
 * @returns {string} In quotes where it would otherwise not stay one cell.
 */
function piece(value, separator) {
  const needsQuotes = separator !== "\n" && (value.includes(separator) || value.startsWith('"'));
  return needsQuotes ? `"${value.replaceAll('"', '""')}"` : value;
}

export class Grid {
  /** @param {import("./inputs.js").InputBox} input */
  constructor(input) {
    Object.assign(this, { input, view: null, timer: 0, text: null, lines: [], cells: new Map() });
    [this.table, this.pager, this.fault] = [el("table"), el("span.pager"), el("p.error", { role: "status" })];
    this.hint = el("span.hint");
    const scroller = el("div.scroll", { onkeydown: (event) => this.move(event) }, this.table);
    const add = button(t("page.add_row"), () => this.addRow());
    this.element = el("div.grid", {}, this.fault, scroller, el("div.small-buttons", {}, add, this.hint, this.pager));
  }

  /**
   * @param {number | null} offset None for the page with the fault.
   * @param {import("../../runtime/runtime.js").Fault} [fault] One that computing found.
   * @returns {Promise<any>} Nothing if the text has changed meanwhile, or the request failed.
   */
  async read(offset, fault = null) {
    const { job, form, state } = this.input;
    try {
      const view = await ask("grid", {
        tool: job.tool,
        state: { inputs: job.inputs, options: job.options },
        input: form.key,
        offset,
        fault,
      });
      return state.text === this.input.state?.text ? view : undefined;
    } catch (error) {
      if (!(error instanceof Cancelled)) notifyError(error);
    }
  }

  /**
   * @param {number | null} [offset]
   * @param {import("../../runtime/runtime.js").Fault} [fault]
   */
  async load(offset = null, fault = undefined) {
    clearTimeout(this.timer);
    const view = await this.read(offset, fault);
    if (!view) return;
    const { text } = this.input.state;
    Object.assign(this, { view, text, lines: (view.tabbed ?? text).split(/\r\r\n|\r\n|\r|\n/) });
    keepingFocus(this.element, () => this.draw());
    this.hint.textContent = view.tabbed ? t("page.grid_tabs") : "";
    this.mark(view.fault);
    if (offset === null) this.table.querySelector("[aria-invalid]")?.select();
  }

  /** The text may also change in another tab. */
  sync() {
    if (this.text === null || this.text === this.input.state.text) return;
    this.text = null;
    fill(this.table);
    this.load(this.view.offset);
  }

  draw() {
    const { rows, roles, count, offset, pageLines, separator } = this.view;
    const width = Math.max(separator === "\n" ? 1 : 2, roles.length, ...rows.map(({ cells }) => cells.length));
    const columns = [...Array(width).keys()];
    const heads = columns.map((at) => el("th", { scope: "col" }, roles[at] ?? String(at + 1)));
    const line = (row) => {
      const remove = button("×", () => this.removeRow(row), {
        className: "link",
        "aria-label": t("page.remove_row", row),
      });
      const cells = columns.map((at) => el("td", {}, this.cell(row, at, heads[at].textContent)));
      return el(
        `tr.${row.data ? "" : "aside-row"}`,
        {},
        el("th", { scope: "row" }, String(row.line)),
        cells,
        el("td", {}, remove),
      );
    };
    this.cells.clear();
    const head = el("tr", {}, el("th", { scope: "col" }, t("column.line")), heads, el("td"));
    fill(this.table, el("thead", {}, head), el("tbody", {}, rows.map(line)));
    const page = { name: "grid", offset, shown: rows.length, size: pageLines, count };
    fill(
      this.pager,
      pageControls(page, (to) => this.load(to)),
    );
  }

  /**
   * @param {Row} row
   * @param {number} at
   * @param {string} heading
   */
  cell(row, at, heading) {
    const field = el("input", {
      value: this.view.separator === "\n" ? (row.pieces[at] ?? "") : (row.cells[at] ?? ""),
      spellcheck: false,
      autocomplete: "off",
      "aria-label": t("page.cell", { line: row.line, column: heading }),
      "data-focus": `${row.line}-${at}`,
      oninput: () => this.change(row, at, field.value),
      onpaste: (event) => {
        if (!/[\t\r\n]/.test(event.clipboardData.getData("text").trim())) return;
        event.preventDefault();
        this.fault.textContent = t("page.paste_as_text");
      },
    });
    this.cells.set(field.dataset.focus, field);
    return field;
  }

  /**
   * @param {Row} row
   * @param {number} at
   * @param {string} value
   */
  change(row, at, value) {
    const { separator } = this.view;
    row.pieces[at] = piece(value, separator);
    this.lines[row.line - 1] = row.pieces.join(separator);
    this.write();
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.read(this.view.offset).then((view) => view && this.mark(view.fault)),
      CHECK_DELAY,
    );
  }

  write() {
    this.text = this.lines.join("\n");
    this.input.setText(this.text);
  }

  /** @param {Row} row */
  removeRow({ line }) {
    this.lines.splice(line - 1, 1);
    this.text = this.lines.join("\n");
    fill(this.table); // its rows have other numbers now
    this.input.removeLine(this.text, line);
    this.load(this.view.offset);
  }

  async addRow() {
    if (!this.view) return;
    const { pageLines } = this.view;
    const count = this.lines.length - (this.lines.at(-1) === "" ? 1 : 0);
    this.lines = [...this.lines.slice(0, count), "", ""];
    this.write();
    await this.load(Math.floor(count / pageLines) * pageLines);
    this.cells.get(`${count + 1}-0`)?.focus();
  }

  /** @param {import("../../runtime/runtime.js").Fault | null} fault */
  mark(fault) {
    const show = button(t("page.show_fault"), () => this.load(), { className: "link" });
    const isAside = fault && !this.cells.has(`${fault.line}-0`);
    fill(this.fault, fault?.text, isAside && [" ", show]);
    for (const [place, field] of this.cells) {
      const [line, at] = place.split("-").map(Number);
      field.ariaInvalid = fault?.line === line && (fault.cell ?? at) === at ? "true" : null;
    }
  }

  /** @param {KeyboardEvent} event */
  move(event) {
    const step = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
    if (!step || !event.target.matches("input")) return;
    const [line, at] = event.target.dataset.focus.split("-").map(Number);
    event.preventDefault();
    this.cells.get(`${line + step}-${at}`)?.select();
  }
}
