// A field for a coordinate system: a list that follows what is typed, and a line on what the name was taken for.

import { el, fill } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { ask } from "../../runtime/runtime.js";
import { toolForm } from "../../work/jobs.js";
import { jobById } from "../../work/workspace.js";

/** @typedef {{value: string, name: string, facts: string, area: string, suits: boolean}} Row */

const DELAY = 120;
const BEGINNING = 8000; // characters of each list, by which systems are suggested

/** @param {import("../../work/jobs.js").Job} job */
function beginnings({ tool, inputs, options }) {
  const cut = (text) => (text.length > BEGINNING ? text.slice(0, text.lastIndexOf("\n", BEGINNING) + 1) : text);
  const lists = toolForm(tool).inputs.filter(({ binary }) => !binary);
  return { inputs: Object.fromEntries(lists.map(({ key }) => [key, { text: cut(inputs[key].text) }])), options };
}

export class Picker {
  /**
   * @param {import("../../common/build.js").OptionForm} form
   * @param {string} id
   * @param {(value: string) => void} set
   * @param {string} jobId
   */
  constructor(form, id, set, jobId) {
    Object.assign(this, { form, set, jobId, rows: [], active: -1, query: null, noted: "", timer: 0, noteTimer: 0 });
    this.list = el("ul.systems-list", {
      id: `${id}-list`,
      role: "listbox",
      hidden: true,
      tabIndex: -1,
      "aria-label": t(`option.${form.topic}`),
      onmousedown: (event) => event.preventDefault(), // the field keeps the keyboard
    });
    this.note = el("p.hint", { id: `${id}-note` });
    this.input = el("input", {
      id,
      type: "text",
      role: "combobox",
      spellcheck: false,
      autocomplete: "off",
      placeholder: t(`hint.${form.topic}`),
      "aria-autocomplete": "list",
      "aria-expanded": "false",
      "aria-controls": this.list.id,
      "aria-describedby": this.note.id,
      oninput: () => (set(this.input.value), this.search(this.input.value)),
      onclick: () => this.list.hidden && this.search(this.note.dataset.known ? "" : this.input.value),
      onblur: () => (this.close(), this.describe()),
      onkeydown: (event) => this.key(event),
    });
    const title = t(`help.${form.topic}`) || undefined;
    const label = el("label", { title }, el("span", {}, t(`option.${form.topic}`)), this.input);
    this.element = el("div.picker", { "data-option": form.key }, label, this.list, this.note);
  }

  /** @param {string} value */
  show(value) {
    if (this.input.value !== value) this.input.value = value;
    clearTimeout(this.noteTimer);
    this.noteTimer = setTimeout(() => this.describe(), 2 * DELAY);
  }

  /** A name that is still being typed is not yet called unknown. */
  async describe() {
    const name = this.input.value.trim();
    if (name !== this.noted) {
      this.noted = name;
      this.described = null;
      const described = name ? await ask("system", { name }).catch(() => null) : null;
      if (name !== this.noted) return;
      this.described = described;
    }
    const { text = "", known = false } = this.described ?? {};
    this.note.textContent = this.note.title = known || document.activeElement !== this.input ? text : "";
    this.note.dataset.known = known || "";
    this.note.classList.toggle("error", !known);
  }

  /** @param {string} query */
  search(query) {
    this.query = query;
    this.activate(-1);
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      const job = jobById(this.jobId);
      const fields = job && { tool: job.tool, state: beginnings(job), option: this.form.key, query };
      const found = fields && (await ask("systems", fields).catch(() => null));
      if (found && this.query === query) this.open(found);
    }, DELAY);
  }

  /** @param {{rows: Row[], more: number, known: boolean}} found */
  open({ rows, more, known }) {
    const item = ({ value, name, facts, area, suits }, index) =>
      el(
        "li",
        { id: `${this.list.id}-${index}`, role: "option", "data-value": value, onclick: () => this.choose(index) },
        el("b", {}, name),
        suits && el("em", {}, t("page.suits_points")),
        el("small", {}, facts),
        el("small", {}, area),
      );
    const rest = rows.length ? more > 0 && t("page.more_systems", { count: more }) : t("page.no_system");
    this.rows = rows;
    fill(this.list, rows.map(item), rest && el("li.hint", { role: "option", "aria-disabled": "true" }, rest));
    Object.assign(this.list, { hidden: false, scrollTop: 0 });
    this.input.ariaExpanded = "true";
    this.list.scrollIntoView({ block: "nearest" });
    this.activate(this.query.trim() && !known && rows.length ? 0 : -1);
  }

  close() {
    clearTimeout(this.timer);
    this.query = null;
    this.activate(-1);
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
  }

  /** @param {number} index The row that Enter would choose, or -1. */
  activate(index) {
    this.active = index;
    for (const [at, item] of [...this.list.children].entries()) item.ariaSelected = String(at === index);
    if (index < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", this.list.children[index].id);
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  /** @param {number} index */
  choose(index) {
    const { value } = this.rows[index];
    this.close();
    this.set(value);
    this.input.setSelectionRange(0, 0);
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && this.list.hidden) this.input.click();
    else if (step && this.rows.length) this.activate(Math.max(0, Math.min(this.active + step, this.rows.length - 1)));
    else if (event.key === "Enter" && this.active >= 0 && !event.ctrlKey && !event.metaKey) this.choose(this.active);
    else return void (["Enter", "Escape"].includes(event.key) && this.close());
    event.preventDefault();
  }
}
