// One input of a tool: its text box, and the preview of how the text is read.

import { button, el, fill, keepingFocus, select } from "../../common/dom.js";
import { acceptDrops, filePicker, openFile } from "../../work/files.js";
import { t } from "../../common/preferences.js";
import { answersKept, questionList } from "./questions.js";
import { applies, replaceWork, setWork, withTool, work } from "../../work/workspace.js";

// A text box with more characters than this would freeze the page while it is laid out.
const LARGE = 150_000;
const EXCERPT = 4000;

/**
 * @param {string} text
 * @param {number} count
 * @returns {string} Where a header and a first row would be. Roles and answers are dropped when those change.
 */
const firstLines = (text, count) => text.slice(0, EXCERPT).trimStart().split("\n", count).join("\n");

export class InputBox {
  /**
   * @param {string} tool
   * @param {import("../../common/build.js").InputForm} form
   * @param {() => void} onAnswer
   */
  constructor(tool, form, onAnswer) {
    Object.assign(this, { tool, form, onAnswer, shown: "", editsLarge: false });
    const id = `${tool}-${form.key}`;
    const label = t(`input.${tool}.${form.key}`);
    const target = { tool, input: form.key };
    const picker = filePicker((file) => openFile(file, target));
    this.box = el("textarea", {
      id,
      rows: form.folded ? 4 : 6,
      wrap: "off",
      spellcheck: false,
      autocomplete: "off",
      placeholder: t(`hint.${tool}.${form.key}`),
      "aria-label": label,
      "aria-describedby": `${id}-preview`,
      oninput: () => this.setText((this.shown = this.box.value)),
      onpaste: (event) => this.paste(event),
    });
    this.large = el(
      "p.hint",
      { hidden: true },
      t("page.large_text"),
      " ",
      button(t("page.edit_anyway"), () => this.editLarge(), { className: "link" }),
    );
    this.preview = el("div.preview", { id: `${id}-preview` });
    const buttons = el(
      "span.small-buttons",
      {},
      button(t("page.open_file"), () => picker.click(), { "aria-label": `${t("page.open_file")} ${label}` }),
      button(t("page.clear"), () => this.clear(), { "aria-label": `${t("page.clear")}: ${label}` }),
      picker,
    );
    const title = form.folded ? el("summary", {}, label) : el("label", { htmlFor: id }, label);
    this.element = el(
      form.folded ? "details.input" : "div.input",
      {},
      title,
      buttons,
      this.box,
      this.large,
      this.preview,
    );
    acceptDrops(this.element, target);
  }

  /** @returns {import("../../common/build.js").InputState} */
  get state() {
    return work.tools[this.tool].inputs[this.form.key];
  }

  /**
   * @param {import("../../common/build.js").InputState} state
   * @returns {import("../../work/workspace.js").Work}
   */
  with(state) {
    return withTool(this.tool, { inputs: { [this.form.key]: state } });
  }

  /** @param {string} text */
  setText(text) {
    const { state } = this;
    const same = (count) => firstLines(text, count) === firstLines(state.text, count);
    setWork(this.with({ text, columns: same(1) ? state.columns : null, ...answersKept(state, text, same(2)) }));
  }

  clear() {
    if (this.state.text) replaceWork(this.with({ text: "", columns: null }), t("page.cleared"));
  }

  /** @param {ClipboardEvent} event */
  paste(event) {
    const pasted = event.clipboardData.getData("text");
    const { value, selectionStart, selectionEnd, readOnly } = this.box;
    if (!readOnly && pasted.length < LARGE) return;
    event.preventDefault();
    const text = readOnly ? pasted : value.slice(0, selectionStart) + pasted + value.slice(selectionEnd);
    replaceWork(this.with({ text, columns: null }), t("page.pasted"));
  }

  editLarge() {
    this.editsLarge = true;
    this.sync();
    this.box.focus();
  }

  /** Show the work as it now is. */
  sync() {
    const { text } = this.state;
    this.element.hidden = !applies(this.form, work.tools[this.tool]);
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
        questionList(this.tool, questions, this.onAnswer),
        view.roles && this.columnChoosers(view),
        view.summary && summary,
        notes,
        view.error && el("p.error", {}, view.error),
      );
    });
  }

  resetButton() {
    return button(t("page.reset_columns"), () => setWork(this.with({ ...this.state, columns: null })), {
      className: "link",
    });
  }

  /** @param {{roles: string[], choices: string[][], shared: string[], header: string[] | null, sample: string[]}} view */
  columnChoosers({ roles, choices, shared, header, sample }) {
    const assign = (column, role) => {
      // A role moves, unless columns can share it: the column that had it takes this one's.
      const moves = role && !shared.includes(role);
      roles = roles.map((other, at) => (at === column ? role : moves && other === role ? roles[column] : other));
      setWork(this.with({ ...this.state, columns: roles }));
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
