// A result table. Python holds the rows and sends one page at a time, so length costs the page nothing.

import { button, el, fill, keepingFocus } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t } from "../../common/preferences.js";
import { Cancelled } from "../../runtime/runtime.js";
import { pageControls } from "../pager.js";

const SEARCHABLE = 15;
const UNASKED = { search: "", flagged: false, sort: null, descending: false, offset: 0 };

export class ResultTable {
  /** @param {import("./results.js").Results} results */
  constructor(results) {
    Object.assign(this, { results, query: UNASKED, view: null, element: null });
  }

  /**
   * @param {any} view The table with its first page.
   * @returns {HTMLElement}
   */
  show(view) {
    const alike = this.view?.count === view.count && this.view.columns.length === view.columns.length;
    const scrolled = alike ? this.scroller.scrollTop : 0;
    this.query = alike ? { ...this.query, flagged: this.query.flagged && view.flagged > 0 } : UNASKED;
    Object.assign(this, { view, pageRows: view.rows.length, table: el("table"), pager: el("span.pager") });
    this.scroller = el("div.scroll", { tabIndex: 0, role: "group", "aria-label": view.title }, this.table);
    this.scroller.onkeydown = (event) => this.step(event);
    const exports = ["copy", "csv", ...view.exports];
    const count = el(
      "span.hint",
      {},
      ` ${view.count}`,
      view.flagged > 0 && ` · ${t("page.flagged", { count: view.flagged })}`,
    );
    this.element = el(
      "details.card",
      { open: this.element?.open ?? (!view.folded || view.flagged > 0), "data-table": view.key },
      el("summary", {}, el("h3", {}, view.title), count),
      el(
        "span.small-buttons",
        {},
        exports.map((kind) => this.results.exportButton(t(`page.${kind}`), kind, view.key)),
      ),
      el("p.hint", {}, view.about),
      view.caption && el("p.caption", {}, view.caption),
      view.count > SEARCHABLE && this.filters(),
      this.scroller,
    );
    this.showRows(view);
    if (Object.keys(UNASKED).some((key) => this.query[key] !== UNASKED[key]))
      this.change({ offset: this.query.offset });
    if (scrolled) queueMicrotask(() => (this.scroller.scrollTop = scrolled));
    return this.element;
  }

  filters() {
    const { query, view } = this;
    const search = el("input", {
      type: "search",
      value: query.search,
      placeholder: t("page.search"),
      "aria-label": `${t("page.search")}: ${view.title}`,
      oninput: () => this.change({ search: search.value }),
    });
    const flagged = el("input", {
      type: "checkbox",
      checked: query.flagged,
      onchange: () => this.change({ flagged: flagged.checked }),
    });
    return el(
      "div.filters.small-buttons",
      {},
      search,
      view.flagged > 0 && el("label.flag", {}, flagged, t("page.only_flagged")),
      this.pager,
    );
  }

  /** @returns {HTMLElement[]} The rows that stand for a point or line of the charts. */
  get markable() {
    return [...this.table.querySelectorAll("tr[data-mark]")];
  }

  markRows() {
    for (const row of this.markable) row.ariaCurrent = row.dataset.mark === this.results.selected ? "true" : null;
  }

  /**
   * @param {string} mark
   * @returns {Promise<boolean>} Whether it has such a row, which is then in view.
   */
  async seek(mark) {
    const found = () => this.markable.find((row) => row.dataset.mark === mark);
    if (!found() && this.markable.length && this.view.count > this.pageRows)
      await this.change({ offset: this.query.offset }, mark);
    if (!found()) return false;
    this.element.open = true;
    found().scrollIntoView({ block: "nearest" });
    return true;
  }

  /** @param {KeyboardEvent} event The arrow keys choose a row. */
  step(event) {
    const [step, rows] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], this.markable];
    if (!step || !rows.length || event.target !== this.scroller) return;
    event.preventDefault();
    const isChosen = (row) => row.ariaCurrent;
    const next = rows[(step > 0 ? rows.findLastIndex(isChosen) : rows.findIndex(isChosen)) + step];
    if (!next) return;
    this.results.select(next.dataset.mark);
    next.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {Partial<typeof UNASKED>} changes
   * @param {string} [find] Turn to the page with this mark, if there is one.
   */
  async change(changes, find) {
    const query = (this.query = { ...this.query, offset: 0, ...changes });
    try {
      const page = await this.results.ask("rows", { table: this.view.key, ...query, find });
      if (query !== this.query) return;
      query.offset = page.offset;
      keepingFocus(this.element, () => this.showRows(page));
    } catch (error) {
      if (!(error instanceof Cancelled)) notifyError(error);
    }
  }

  /** @param {{count: number, rows: any[]}} page */
  showRows({ count, rows }) {
    const { view, query, pageRows } = this;
    const head = el(
      "tr",
      {},
      view.toggle && el("th", { scope: "col" }, view.toggle.label),
      view.columns.map((column, index) => this.heading(column, index)),
    );
    fill(
      this.table,
      el("thead", {}, head),
      el(
        "tbody",
        {},
        rows.map((row) => this.row(row)),
      ),
    );
    this.scroller.style.setProperty("--rows", String(rows.length));
    this.markRows();
    const page = { name: view.key, offset: query.offset, shown: rows.length, size: pageRows, count };
    fill(
      this.pager,
      pageControls(page, (offset) => this.change({ offset })),
    );
  }

  /**
   * @param {{label: string, numeric: boolean}} column
   * @param {number} index
   */
  heading({ label, numeric }, index) {
    const { sort, descending } = this.query;
    const order = sort === index ? (descending ? "descending" : "ascending") : undefined;
    const sorter = button(label, () => this.change({ sort: index, descending: order ? !descending : numeric }), {
      "data-focus": `${this.view.key}-sort-${index}`,
    });
    return el(`th.${numeric ? "number" : ""}`, { scope: "col", "aria-sort": order }, sorter);
  }

  /**
   * A cell into which a correction can be typed.
   * @param {number} index
   * @param {string[]} keys
   * @param {string} value
   */
  field(index, keys, value) {
    const { label, option } = this.view.columns[index];
    const input = el("input.cell", {
      type: "text",
      value,
      size: Math.max(value.length, 5),
      spellcheck: false,
      autocomplete: "off",
      "aria-label": `${label}: ${keys[0]}`,
      "data-focus": `${this.view.key}-${option}-${keys[0]}`,
      onchange: () => this.results.assign(option, keys, input.value.trim()),
    });
    return input;
  }

  /** @param {{cells: string[], flagged: boolean, mark?: string, key?: string, checked?: boolean, locked?: boolean, edits?: Record<number, string[]>}} row */
  row({ cells, flagged, mark, key, checked, locked, edits }) {
    const { toggle, columns } = this.view;
    const box =
      toggle &&
      el("input", {
        type: "checkbox",
        checked,
        disabled: locked,
        "aria-label": `${toggle.label}: ${key}`,
        "data-focus": `${this.view.key}-${key}`,
        onchange: () => this.results.toggle(toggle, [key], box.checked),
      });
    const texts = cells.map((cell, index) =>
      el(
        `td.${columns[index].numeric ? "number" : ""}`,
        {},
        edits?.[index] ? this.field(index, edits[index], cell) : cell,
      ),
    );
    // Neither a control nor marking digits to copy them chooses the row.
    const onclick = ({ target }) => {
      if (mark && target.tagName !== "INPUT" && getSelection().isCollapsed) this.results.select(mark);
    };
    return el(`tr.${flagged ? "flagged" : ""}`, { "data-mark": mark, onclick }, box && el("td", {}, box), texts);
  }
}
