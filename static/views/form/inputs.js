// One input of a tool: its text box, and the preview of how the text is read.

import { button, el, fill, keepingFocus, select } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { acceptDrops, filePicker, openFiles, takesDrawings } from "../../work/files.js";
import { applies, withJob } from "../../work/jobs.js";
import { takeStep } from "../../work/steps.js";
import { enterText, withText } from "../../work/texts.js";
import { editJob, jobById, project } from "../../work/workspace.js";
import { Editor } from "./editor.js";
import { questionList } from "./questions.js";
import { sourceLine } from "./source.js";

// A text box with more characters than this would freeze the page while it is laid out.
const LARGE = 150_000;
const EXCERPT = 4000;

export class InputBox {
  /**
   * @param {import("../../work/jobs.js").Job} job
   * @param {import("../../common/build.js").InputForm} form
   * @param {() => void} onAnswer
   */
  constructor({ id: jobId, tool }, form, onAnswer) {
    const [id, label] = [`${tool}-${form.key}`, t(`input.${tool}.${form.key}`)];
    Object.assign(this, { jobId, form, label, onAnswer, shown: "", editsLarge: false, editor: null });
    this.hint = `hint.${tool}.${form.series ? form.key.replace(/_\d+$/, "") : form.key}`;
    const target = { job: jobId, tool, input: form.key };
    const picker = filePicker((files) => openFiles(files, target), takesDrawings(tool) || form.several);
    const adder = form.several && filePicker((files) => openFiles(files, target, true), true);
    this.box = el("textarea", {
      id,
      rows: form.folded ? 4 : 6,
      wrap: "off",
      spellcheck: false,
      autocomplete: "off",
      "aria-label": label,
      "aria-describedby": `${id}-preview`,
      oninput: () => this.setText((this.shown = this.box.value)),
      onpaste: (event) => this.paste(event),
    });
    const editLarge = button(t("page.edit_anyway"), () => this.editLarge(), { className: "link" });
    this.large = el("p.hint", { hidden: true }, t("page.large_text"), " ", editLarge);
    this.source = sourceLine(jobId, form.key);
    this.preview = el("div.preview", { id: `${id}-preview` });
    this.body = el("div.input-body", {}, this.box, this.large, this.source.element, this.preview);
    const action = (key, run) => button(t(key), run, { "aria-label": `${t(key)}: ${label}` });
    this.addButton = adder && action("page.add_file", () => adder.click());
    const buttons = el(
      "span.small-buttons",
      {},
      action("page.open_file", () => picker.click()),
      this.addButton,
      action("page.enlarge", () => this.enlarge().showText()),
      action("page.clear", () => this.state.text && this.setText("")),
      picker,
      adder,
    );
    const title = form.folded ? el("summary", {}, label) : el("label", { htmlFor: id }, label);
    this.element = el(form.folded ? "details.input" : "div.input", {}, title, buttons, this.body);
    acceptDrops(this.element, target);
  }

  get job() {
    return jobById(this.jobId);
  }

  /** @returns {import("../../common/build.js").InputState} */
  get state() {
    return this.job?.inputs[this.form.key];
  }

  /** @param {string[] | null} columns */
  setColumns(columns) {
    editJob(this.jobId, { inputs: { [this.form.key]: { ...this.state, columns } } });
  }

  /** @param {string} text */
  setText(text) {
    enterText(this.jobId, this.form.key, text);
  }

  /**
   * @param {string} text Without the line.
   * @param {number} line
   */
  removeLine(text, line) {
    takeStep(withJob(project, withText(this.job, this.form.key, text)), t("page.row_removed", { line }));
  }

  enlarge() {
    return (this.editor ??= new Editor(this, () => (this.editor = null)));
  }

  /** @param {import("../../runtime/runtime.js").Fault} fault */
  faultButton(fault) {
    return button(t("page.show_fault"), () => this.enlarge().showGrid(fault), { className: "link show-fault" });
  }

  /** @param {ClipboardEvent} event */
  paste(event) {
    const pasted = event.clipboardData.getData("text");
    const { value, selectionStart, selectionEnd, readOnly } = this.box;
    if (!readOnly && pasted.length < LARGE) return;
    event.preventDefault();
    const text = readOnly ? pasted : value.slice(0, selectionStart) + pasted + value.slice(selectionEnd);
    this.setText(text);
  }

  editLarge() {
    this.editsLarge = true;
    this.sync();
    this.box.focus();
  }

  /** Show the work as it now is. */
  sync() {
    const { text } = this.state;
    const isDue = !this.form.after || Boolean(text || this.job.inputs[this.form.after].text);
    this.element.hidden = !(isDue && applies(this.form, this.job));
    this.source.sync();
    if (this.addButton) this.addButton.hidden = !text;
    this.box.placeholder = t(`${this.hint}.${this.job.options.model}`) || t(this.hint);
    this.editor?.sync();
    if (text !== this.shown) this.editsLarge = false;
    const held = text.length > LARGE && !this.editsLarge;
    if (text === this.shown && held === this.box.readOnly) return;
    this.box.value = held ? `${text.slice(0, text.lastIndexOf("\n", EXCERPT) + 1)}…` : text;
    Object.assign(this.box, { readOnly: held, scrollTop: 0 });
    this.large.hidden = !held;
    this.shown = text;
    if (this.form.folded) this.element.open = Boolean(text);
    this.showPreview();
  }

  /**
   * @param {any} [view] From Python; none for an empty input.
   * @param {import("./questions.js").Question[]} [questions]
   */
  showPreview(view, questions = []) {
    if (this.form.folded && questions.some(({ open }) => open)) this.element.open = true;
    keepingFocus(this.preview, () => {
      if (!view) return fill(this.preview);
      const notes = (view.notes ?? []).map((note) => el("p.hint", {}, note));
      const summary = el("p.hint", {}, view.summary, this.state.columns && [" · ", this.resetButton()]);
      fill(
        this.preview,
        questionList(this.jobId, questions, this.onAnswer),
        view.roles && this.columnChoosers(view),
        view.summary && summary,
        notes,
        view.error && el("p.error", {}, view.error, view.fault && [" ", this.faultButton(view.fault)]),
      );
    });
  }

  resetButton() {
    return button(t("page.reset_columns"), () => this.setColumns(null), {
      className: "link",
    });
  }

  /** @param {{roles: string[], choices: string[][], shared: string[], header: string[] | null, sample: string[]}} view */
  columnChoosers({ roles, choices, shared, header, sample }) {
    const assign = (column, role) => {
      // A role moves, unless columns can share it: the column that had it takes this one's.
      const moves = role && !shared.includes(role);
      roles = roles.map((other, at) => (at === column ? role : moves && other === role ? roles[column] : other));
      this.setColumns(roles);
    };
    const chooser = (value, column) =>
      select(choices, {
        value,
        className: value ? "" : "unused",
        title: header?.[column],
        "aria-label": t("page.column_role", { column: header?.[column] || column + 1 }),
        "data-focus": `role-${column}`,
        onchange: (event) => assign(column, event.target.value),
      });
    const columns = roles.map((role, column) => el("div", {}, chooser(role, column), el("span", {}, sample[column])));
    return el("div.columns", {}, columns);
  }
}
