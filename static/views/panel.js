// One tool: its form beside its results.

import { button, el, select } from "../common/dom.js";
import { acceptDrops } from "../work/files.js";
import { InputBox } from "./form/inputs.js";
import { optionField } from "./form/options.js";
import { t } from "../common/preferences.js";
import { Results } from "./results/results.js";
import { ask, busyWith, setStatus } from "../runtime/runtime.js";
import { applies, hasInput, replaceWork, same, withTool, work } from "../work/workspace.js";

const PREVIEW_DELAY = 200;

export class Panel {
  /** @param {import("../common/build.js").ToolForm} tool */
  constructor(tool) {
    const { name } = tool;
    Object.assign(this, {
      tool,
      synced: null,
      previewed: null,
      views: {},
      previewing: false,
      timer: 0,
      run: 0,
      running: 0,
    });
    this.inputs = tool.inputs.map((form) => new InputBox(name, form, () => this.answered()));
    this.options = tool.options.map((form) => optionField(tool, form));
    this.results = new Results(name, () => this.compute());
    const fields = (wanted) =>
      el(
        "div.fields",
        {},
        this.options.filter(({ form }) => wanted(form)).map(({ element }) => element),
      );
    const examples = select(
      tool.examples.map(({ key }) => [key, t(`example.${key}`)]),
      { id: `${name}-example`, "aria-label": t("page.example") },
    );
    this.changed = el("span.hint");
    const form = el(
      "form.form",
      { onsubmit: (event) => (event.preventDefault(), this.compute()), onkeydown: (event) => this.shortcut(event) },
      el(
        "div.actions",
        {},
        button(t("page.load_example"), () => this.loadExample(examples.selectedIndex)),
        examples,
        el("button.primary", { title: "Ctrl+Enter" }, t("page.compute")),
      ),
      fields(({ leading }) => leading),
      this.inputs.map(({ element }) => element),
      fields(({ leading, advanced }) => !leading && !advanced),
      el(
        "details.more",
        {},
        el("summary", {}, t("page.more_options"), " ", this.changed),
        fields(({ advanced }) => advanced),
      ),
    );
    const title = el("h2.unseen", {}, t(`tool.${name}`));
    this.element = el(
      "section.tool",
      { id: `panel-${name}`, role: "tabpanel", "aria-labelledby": `tab-${name}`, hidden: true },
      title,
      form,
      this.results.element,
    );
    acceptDrops(this.element, { tool: name, input: tool.inputs[0].key });
  }

  /** @returns {import("../common/build.js").ToolState} */
  get state() {
    return work.tools[this.tool.name];
  }

  /** @param {KeyboardEvent} event */
  shortcut(event) {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.compute();
  }

  /** @param {number} index */
  loadExample(index) {
    const { key, state } = this.tool.examples[index];
    replaceWork(withTool(this.tool.name, state), t("page.example_loaded", { name: t(`example.${key}`) }));
  }

  /** @param {boolean} visible */
  show(visible) {
    this.element.hidden = !visible;
    if (!visible) return;
    this.sync();
    this.results.reveal();
  }

  /** Show the work as it now is. */
  sync() {
    const { state, tool } = this;
    if (state !== this.synced) {
      if (this.results.failed) setStatus({ refused: false });
      this.synced = state;
      for (const part of [...this.inputs, ...this.options]) part.sync();
      // A folded option must not act unseen.
      const changed = tool.options.filter(
        (form) => form.advanced && applies(form, state) && !same(state.options[form.key], tool.blank.options[form.key]),
      );
      this.changed.textContent = changed.map(({ topic }) => `· ${t(`option.${topic}`)}`).join(" ");
      this.results.sync();
    }
    clearTimeout(this.timer);
    if (!this.element.hidden && state !== this.previewed) this.timer = setTimeout(() => this.preview(), PREVIEW_DELAY);
  }

  async preview() {
    if (this.previewing) return;
    const { state } = this;
    this.previewing = true;
    // A preview that fails shows nothing; computing will say why.
    const views = hasInput(state) ? await ask("preview", { tool: this.tool.name, state }).catch(() => ({})) : {};
    Object.assign(this, { previewing: false, previewed: state, views });
    if (state !== this.state) return this.sync();
    this.showPreviews();
  }

  /** Some questions arise only in computing, so those of a current result take the place of the preview's. */
  showPreviews() {
    if (this.previewed !== this.state) return;
    const computed = same(this.results.state, this.state) ? this.results.view.questions : null;
    for (const input of this.inputs) {
      const { key } = input.form;
      input.showPreview(this.views[key], computed?.filter((one) => one.input === key) ?? this.views[key]?.questions);
    }
  }

  answered() {
    if (this.results.state || this.results.failed) this.compute();
  }

  compute() {
    const { state } = this;
    const run = ++this.run;
    for (const marked of this.element.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    const current = () => run === this.run && this.element.isConnected;
    this.running++;
    return busyWith(
      async () => {
        const view = await ask("compute", { tool: this.tool.name, state });
        if (!current()) return;
        const shown = this.results.show(view, state);
        if (view.questions.length) this.showPreviews();
        await shown;
      },
      (error) => current() && this.refuse(error),
    ).finally(() => this.running--);
  }

  /** @param {import("../runtime/runtime.js").Refusal} error */
  refuse(error) {
    setStatus({ refused: true });
    this.results.showError(error.message, error.actions);
    const field = error.field && this.element.querySelector(`#${this.tool.name}-${error.field}`);
    if (!field) return;
    field.setAttribute("aria-invalid", "true");
    field.closest("details")?.setAttribute("open", "");
    field.scrollIntoView({ block: "nearest" });
  }
}
