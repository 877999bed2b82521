// A tool's results: the verdict, then figures, charts, tables and notes.

import { drawCharts } from "./charts.js";
import { actionButtons, checklist } from "./checks.js";
import { button, el, fill, keepingFocus, select } from "../../common/dom.js";
import { showReportDialog } from "../document.js";
import { download } from "../../work/files.js";
import { notify, notifyError } from "../../common/notices.js";
import { exportDecimal, t } from "../../common/preferences.js";
import { questionList } from "../form/questions.js";
import { ask, busyWith } from "../../runtime/runtime.js";
import { figures, list, warnings } from "./summary.js";
import { ResultTable } from "./tables.js";
import { replaceWork, same, setWork, withTool, work } from "../../work/workspace.js";

const SIGNS = { good: "✓", doubt: "!", bad: "✕" };

export class Results {
  /**
   * @param {string} tool
   * @param {() => void} recompute
   */
  constructor(tool, recompute) {
    Object.assign(this, { tool, recompute, state: null, view: null, undrawn: false });
    /** @type {Map<string, ResultTable>} Kept between runs, with their search and order. */
    this.tables = new Map();
    this.error = el("p.verdict.bad.refusal", { role: "alert", hidden: true });
    this.stale = el("p.stale-note", { role: "status", hidden: true }, t("page.stale"));
    this.verdict = el("div", { "aria-live": "polite" });
    this.head = el("div");
    this.charts = el("div.charts");
    this.rest = el("div");
    this.intro = el(
      "div.intro",
      {},
      el("h3", {}, t(`title.${tool}`)),
      el("p", {}, t(`intro.${tool}`)),
      el(
        "ol",
        {},
        t(`steps.${tool}`)
          .split("\n")
          .map((step) => el("li", {}, step)),
      ),
      el("p.hint", {}, t("page.privacy")),
    );
    this.element = el(
      "div.results",
      { tabIndex: 0, role: "region", "aria-label": t("page.results") },
      this.error,
      this.stale,
      this.intro,
      this.verdict,
      this.head,
      this.charts,
      this.rest,
    );
  }

  get failed() {
    return !this.error.hidden;
  }

  /** Mark the results as stale if their input has changed. Stale results cannot leave the page. */
  sync() {
    const stale = Boolean(this.state) && !same(this.state, work.tools[this.tool]);
    this.stale.hidden = !stale;
    this.element.classList.toggle("stale", stale);
    for (const control of this.element.querySelectorAll(".export:not(.refusal *)")) control.disabled = stale;
  }

  /** @param {Record<string, any>} options */
  setOptions(options) {
    setWork(withTool(this.tool, { options }));
    this.recompute();
  }

  /**
   * @param {string} message
   * @param {import("./checks.js").Action[]} [actions]
   */
  showError(message, actions = []) {
    const buttons = actionButtons(actions, (options) => this.setOptions(options));
    const sign = el("span.sign", { "aria-hidden": "true" }, SIGNS.bad);
    fill(this.error, sign, el("span", {}, message, buttons && " ", buttons)).hidden = false;
    this.error.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {any} view
   * @param {import("../../common/build.js").ToolState} state What it was computed from.
   */
  async show(view, state) {
    const fromTable = this.rest.contains(document.activeElement);
    Object.assign(this, { view, state, undrawn: true });
    this.error.hidden = this.intro.hidden = true;
    fill(
      this.verdict,
      el(
        `p.verdict.${view.assessment}`,
        {},
        el("span.sign", { "aria-hidden": "true" }, SIGNS[view.assessment]),
        view.verdict,
      ),
    );
    keepingFocus(this.element, () => {
      const unanswered = view.questions.filter(({ answer }) => !answer);
      fill(
        this.head,
        el("p.route", {}, view.route),
        questionList(this.tool, unanswered, this.recompute),
        checklist(view.checks, view.verdict, (options) => this.setOptions(options)),
        warnings(view.warnings),
        figures(view.summary),
        this.toolbar(),
      );
      const tables = view.tables.map((table) => {
        if (!this.tables.has(table.key)) this.tables.set(table.key, new ResultTable(this));
        return this.tables.get(table.key).show(table);
      });
      fill(
        this.rest,
        tables,
        view.texts.map((text) => this.longText(text)),
        list("report.left_out", view.leftOut),
        list("report.notes", view.notes),
      );
    });
    this.sync();
    if (!fromTable) this.verdict.scrollIntoView({ block: "nearest" });
    await this.reveal();
  }

  /** Charts need a size, so those of a hidden tool are drawn when it is shown. */
  async reveal() {
    if (!this.undrawn || !this.element.offsetParent) return;
    this.undrawn = false;
    await drawCharts(this.charts, this.view.charts);
  }

  /**
   * @param {string} action
   * @param {Record<string, any>} fields
   */
  ask(action, fields) {
    return ask(action, { tool: this.tool, state: this.state, ...fields });
  }

  /**
   * @param {string} label
   * @param {string} kind A file extension, "copy" or "fit".
   * @param {string} [table]
   */
  exportButton(label, kind, table = "") {
    const run = async () => {
      const content = await this.ask("export", { kind, table, decimal: exportDecimal() });
      if (kind === "copy") await copy(content);
      else
        download(
          content,
          `${[this.tool, table].filter(Boolean).join("-")}${kind === "fit" ? "-fit.json" : `.${kind}`}`,
        );
    };
    return button(label, () => busyWith(run, notifyError), { className: "export", "data-export": `${table}.${kind}` });
  }

  /** The coordinates or heights that the user came for lie below the charts. */
  jumpButton() {
    const { tables } = this.view;
    const { key, title } = tables.find((table) => table.key === "applied") ?? tables[0];
    const jump = () => {
      const summary = this.tables.get(key).element.querySelector("summary");
      summary.scrollIntoView();
      summary.focus();
    };
    return button(`↓ ${title}`, jump);
  }

  toolbar() {
    const { canSave, hasGrid, handovers } = this.view;
    const targets = handovers.map(({ tool, input }, index) => [
      String(index),
      `${t(`tool.${tool}`)}: ${t(`input.${tool}.${input}`)}`,
    ]);
    const target = select(targets, { className: "export", "aria-label": t("page.send_to") });
    return el(
      "div.toolbar.small-buttons",
      {},
      this.jumpButton(),
      button(t("page.tool_report"), () => showReportDialog(this.tool), { className: "export" }),
      this.exportButton("XLSX", "xlsx"),
      canSave && this.exportButton(t(`page.save_${this.tool}`), "fit"),
      hasGrid && [this.exportButton(t("page.grid_gtx"), "gtx"), this.exportButton(t("page.grid_csv"), "csv", "grid")],
      targets.length > 0 &&
        el(
          "span.send",
          {},
          target,
          button(t("page.send"), () => this.send(target.selectedIndex), { className: "export" }),
        ),
    );
  }

  /** @param {number} index */
  send(index) {
    const { tool, input, options } = this.view.handovers[index];
    return busyWith(async () => {
      const text = await this.ask("handover", { index, destination: work.tools[tool] });
      replaceWork(
        withTool(tool, { inputs: { [input]: { text, columns: null } }, options }),
        t("page.sent", { name: t(`input.${tool}.${input}`) }),
      );
      location.hash = tool;
    }, notifyError);
  }

  /**
   * Tick boxes of rows changed.
   * @param {{on: string | null, off: string}} toggle The options that list ticked and cleared rows.
   * @param {string[]} keys
   * @param {boolean} checked
   */
  toggle({ on, off }, keys, checked) {
    const options = {};
    for (const option of [on, off].filter(Boolean)) {
      const others = work.tools[this.tool].options[option].filter((name) => !keys.includes(name));
      options[option] = option === (checked ? on : off) ? [...others, ...keys] : others;
    }
    this.setOptions(options);
  }

  /** @param {{key: string, label: string, about: string, text: string}} figure */
  longText({ key, label, about, text }) {
    const copyButton = button(t("page.copy"), () => copy(text).catch(notifyError), { className: "export" });
    return el(
      "section.card",
      {},
      el("div.card-head", {}, el("h3", {}, label), el("span.small-buttons", {}, copyButton)),
      el("p.hint", {}, about),
      el("code", { "data-figure": key }, text),
    );
  }
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    throw new Error(t("page.copy_failed"));
  }
  notify(t("page.copied"));
}
