// A tool's results: the verdict, then figures, charts, tables and notes.

import { button, el, fill, isNarrow, keepingFocus } from "../../common/dom.js";
import { notify, notifyError } from "../../common/notices.js";
import { exportDecimal, t } from "../../common/preferences.js";
import { ask, busyWith } from "../../runtime/runtime.js";
import { download } from "../../work/files.js";
import { hasInput } from "../../work/jobs.js";
import { sameChain, withSources } from "../../work/links.js";
import { editJob, jobById, project } from "../../work/workspace.js";
import { questionList } from "../form/questions.js";
import { showReportDialog } from "../frame/document.js";
import { VERDICT_SIGNS } from "../signs.js";
import { Charts } from "./charts.js";
import { actionButtons, checklist } from "./checks.js";
import { copy } from "./clipboard.js";
import { sender } from "./sending.js";
import { answer, figures, intro, list, longText, warnings } from "./summary.js";
import { ResultTable } from "./tables.js";

export class Results {
  /**
   * @param {import("../../work/jobs.js").Job} job
   * @param {() => void} recompute
   */
  constructor({ id, tool }, recompute) {
    Object.assign(this, { id, tool, recompute, chain: null, view: null, sender: null, selected: "" });
    /** @type {Map<string, ResultTable>} Kept between runs, with their search and order. */
    this.tables = new Map();
    this.error = el("p.verdict.bad.refusal", { role: "alert", hidden: true });
    this.stale = el("p.stale-note", { role: "status", hidden: true }, t("page.stale"));
    this.uncomputed = el("p.uncomputed", { hidden: true }, t("page.not_computed"));
    this.verdict = el("div", { "aria-live": "polite" });
    this.head = el("div");
    this.charts = new Charts((mark) => this.select(mark, true));
    this.rest = el("div");
    this.intro = intro(tool);
    this.element = el(
      "div.results",
      { tabIndex: 0, role: "region", "aria-label": t("page.results") },
      this.error,
      this.stale,
      this.uncomputed,
      this.intro,
      this.verdict,
      this.head,
      this.charts.element,
      this.rest,
    );
  }

  get failed() {
    return !this.error.hidden;
  }

  /** Whether the job, or one that it takes from, has changed since. */
  get isStale() {
    const job = jobById(this.id);
    return Boolean(this.view && job) && !sameChain(this.chain, withSources(project, [job]));
  }

  get standing() {
    return this.isStale ? "stale" : this.view?.assessment;
  }

  /** Stale results say so, and cannot leave the page. */
  sync() {
    const { isStale } = this;
    this.stale.hidden = !isStale;
    const job = jobById(this.id);
    this.uncomputed.hidden = Boolean(this.view) || this.failed || !job || !hasInput(job);
    this.element.classList.toggle("stale", isStale);
    for (const control of this.element.querySelectorAll(".export:not(.refusal *)")) control.disabled = isStale;
    this.sender?.sync();
  }

  /** On a phone this also scrolls to them. */
  focus() {
    this.element.focus({ preventScroll: true });
    this.element.scrollTop = 0;
    if (isNarrow()) this.element.scrollIntoView();
  }

  /** @param {Record<string, any>} options */
  setOptions(options) {
    editJob(this.id, { options });
    this.recompute();
  }

  /**
   * @param {string} message
   * @param {import("./checks.js").Action[]} [actions]
   * @param {HTMLElement} [pointer] Leads to the place of the fault.
   */
  showError(message, actions = [], pointer = undefined) {
    const buttons = actionButtons(actions, (options) => this.setOptions(options));
    const sign = el("span.sign", { "aria-hidden": "true" }, VERDICT_SIGNS.bad);
    this.uncomputed.hidden = true;
    fill(this.error, sign, el("span", {}, message, " ", buttons, pointer)).hidden = false;
    this.error.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {any} view
   * @param {import("../../work/jobs.js").Job[]} chain What it was computed from: its sources, and last the job itself.
   */
  async show(view, chain) {
    const fromTable = this.rest.contains(document.activeElement);
    Object.assign(this, { view, chain });
    this.sender = view.handovers.length ? sender(this) : null;
    this.error.hidden = this.intro.hidden = true;
    fill(
      this.verdict,
      el(
        `p.verdict.${view.assessment}`,
        {},
        el("span.sign", { "aria-hidden": "true" }, VERDICT_SIGNS[view.assessment]),
        view.verdict,
      ),
    );
    keepingFocus(this.element, () => {
      const unanswered = view.questions.filter(({ answer }) => !answer);
      fill(
        this.head,
        answer(view.answer),
        el("p.route", {}, view.route),
        questionList(this.id, unanswered, this.recompute),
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
        view.texts.map(longText),
        list("report.left_out", view.leftOut),
        list("report.notes", view.notes),
      );
    });
    this.sync();
    if (!fromTable) this.verdict.scrollIntoView({ block: "nearest" });
    await this.enter();
  }

  /** Charts need a size and much memory, so only the results on show have them. */
  async enter() {
    if (this.view && this.element.isConnected) await this.charts.draw(this.view.charts);
  }

  leave() {
    this.charts.release();
  }

  /**
   * Mark a point in every chart and table. Choosing it again ends that.
   * @param {string} mark
   * @param {boolean} [seek] Whether to bring its row into view.
   */
  async select(mark, seek = false) {
    this.selected = mark === this.selected ? "" : mark;
    this.charts.select(this.selected);
    const tables = this.view.tables.map(({ key }) => this.tables.get(key));
    for (const table of tables) table.markRows();
    for (const table of seek && this.selected ? tables : []) if (await table.seek(mark)) break;
  }

  /**
   * @param {string} action
   * @param {Record<string, any>} fields
   */
  ask(action, fields) {
    return ask(action, { jobs: this.chain, id: this.id, ...fields });
  }

  /**
   * @param {string} label
   * @param {string} kind A file extension, "copy", "fit" or "drawing".
   * @param {string} [table]
   */
  exportButton(label, kind, table = "") {
    const run = async () => {
      const content = this.ask("export", { kind, table, decimal: exportDecimal() });
      if (kind === "copy") return copy(content);
      const name = [this.tool, table].filter(Boolean).join("-") + (kind === "fit" ? "-fit.json" : `.${kind}`);
      download(await content, kind === "drawing" ? this.view.drawings : name, jobById(this.id)?.name);
      const cautions = await this.ask("cautions", { kind, table });
      if (cautions.length) notify(cautions.join(" "), { problem: true });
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
    return button(t("page.show_table", { title }), jump);
  }

  drawingButton() {
    const element = this.exportButton(t("page.download_drawing", { name: this.view.drawings }), "drawing");
    element.classList.add("primary");
    return element;
  }

  toolbar() {
    const { canSave, drawings, exports, hasGrid, layers } = this.view;
    return el(
      "div.toolbar.small-buttons",
      {},
      drawings && this.drawingButton(),
      this.jumpButton(),
      button(t("page.tool_report"), () => showReportDialog(this.id), { className: "export" }),
      this.exportButton("XLSX", "xlsx"),
      canSave && this.exportButton(t(`page.save_${this.tool}`), "fit"),
      exports.map((kind) => this.exportButton(t(`page.grid_${kind}`), kind)),
      hasGrid && this.exportButton(t("page.grid_csv"), "csv", "grid"),
      layers.map(({ key, kind }) => this.exportButton(t(`page.layer_${key}`, { kind: t(`page.${kind}`) }), kind, key)),
      this.sender?.element,
    );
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
      const others = jobById(this.id).options[option].filter((name) => !keys.includes(name));
      options[option] = option === (checked ? on : off) ? [...others, ...keys] : others;
    }
    this.setOptions(options);
  }

  /**
   * @param {string} option It lists "key=value".
   * @param {string[]} keys
   * @param {string} value An empty one takes the correction back.
   */
  assign(option, keys, value) {
    const isOwn = (entry) => keys.includes(entry.slice(0, entry.lastIndexOf("=")).trim());
    const others = jobById(this.id).options[option].filter((entry) => !isOwn(entry));
    this.setOptions({ [option]: [...others, ...(value ? keys.map((key) => `${key}=${value}`) : [])] });
  }
}
