// A result table. Python holds the rows and sends one page at a time, so length costs the page nothing.

import { button, el, fill, keepingFocus } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t } from "../../common/preferences.js";
import { Cancelled } from "../../runtime/runtime.js";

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
    const exports = [["page.copy", "copy"], ["page.csv", "csv"], view.netcad && ["page.ncn", "ncn"]].filter(Boolean);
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
        exports.map(([label, kind]) => this.results.exportButton(t(label), kind, view.key)),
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

  /** @param {Partial<typeof UNASKED>} changes */
  async change(changes) {
    const query = (this.query = { ...this.query, offset: 0, ...changes });
    try {
      const page = await this.results.ask("rows", { table: this.view.key, ...query });
      if (query === this.query) keepingFocus(this.element, () => this.showRows(page));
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
    const turn = (label, key, offset) =>
      button(label, () => this.change({ offset }), {
        disabled: offset < 0 || offset >= count,
        "aria-label": t(key),
        "data-focus": `${view.key}-${key}`,
      });
    const range = t("page.rows", { first: Math.min(query.offset + 1, count), last: query.offset + rows.length, count });
    fill(
      this.pager,
      range,
      count > pageRows && [
        turn("‹", "page.previous", query.offset - pageRows),
        turn("›", "page.next", query.offset + pageRows),
      ],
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

  /** @param {{cells: string[], flagged: boolean, key?: string, checked?: boolean, locked?: boolean}} row */
  row({ cells, flagged, key, checked, locked }) {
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
    const texts = cells.map((cell, index) => el(`td.${columns[index].numeric ? "number" : ""}`, {}, cell));
    return el(`tr.${flagged ? "flagged" : ""}`, {}, box && el("td", {}, box), texts);
  }
}
