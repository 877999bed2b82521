// One job: its form beside its results.

import { button, el, isNarrow, select } from "../common/dom.js";
import { dismiss, notify } from "../common/notices.js";
import { t } from "../common/preferences.js";
import { same } from "../common/values.js";
import { ask, busyWith, setStatus } from "../runtime/runtime.js";
import { acceptDrops } from "../work/files.js";
import { applies, isBlank, stateOf, toolForm } from "../work/jobs.js";
import { upToDate, withFollowed, withSources } from "../work/links.js";
import { addJob, jobById, project, setProject } from "../work/workspace.js";
import { FileBox } from "./form/file.js";
import { InputBox } from "./form/inputs.js";
import { optionField } from "./form/options.js";
import { Results } from "./results/results.js";

const PREVIEW_DELAY = 200;

export class Panel {
  /**
   * @param {string} id The job's.
   * @param {() => void} onResult
   */
  constructor(id, onResult) {
    const job = jobById(id);
    const [name, tool] = [job.tool, toolForm(job.tool)];
    Object.assign(this, { id, tool, onResult, synced: null, previewed: null, views: {}, previewing: false });
    Object.assign(this, { timer: 0, run: 0, running: 0, closed: false, lastField: null });
    this.inputs = tool.inputs.map((form) => new (form.binary ? FileBox : InputBox)(job, form, () => this.answered()));
    this.options = tool.options.map((form) => optionField(job, form));
    this.results = new Results(job, () => this.compute());
    this.results.element.onkeydown = (event) => {
      if (event.key === "Escape" && !event.target.matches("input[type=search]"))
        (this.lastField ?? this.inputs[0].box).focus();
    };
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
      {
        onsubmit: (event) => (event.preventDefault(), this.computeAndShow()),
        onkeydown: (event) => this.shortcut(event),
      },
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
        fields(({ advanced, group }) => advanced && !group),
        [...new Set(this.options.map(({ form }) => form.group))].filter(Boolean).map((name) =>
          el(
            "fieldset",
            {},
            el("legend", {}, t(`group.${name}`)),
            fields(({ group }) => group === name),
          ),
        ),
      ),
    );
    const title = el("h2.unseen", {}, t(`tool.${name}`));
    this.element = el(
      "section.tool",
      { id: `panel-${name}`, role: "tabpanel", "aria-labelledby": `tab-${name}` },
      title,
      form,
      this.results.element,
    );
    acceptDrops(this.element, { job: id, tool: name, input: tool.inputs[0].key });
  }

  get job() {
    return jobById(this.id);
  }

  /** @param {KeyboardEvent} event */
  shortcut(event) {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.computeAndShow();
  }

  /** @param {number} index */
  loadExample(index) {
    const { key, state } = this.tool.examples[index];
    const { name } = addJob({ tool: this.tool.name, name: t(`example.${key}`), ...state });
    notify(t("page.example_loaded", { name }), { kind: "added" });
    document.querySelector(".actions .primary").focus({ preventScroll: true });
  }

  /** It has come into the page. */
  enter() {
    setStatus({ refused: this.results.failed });
    this.results.enter();
  }

  leave() {
    clearTimeout(this.timer);
    for (const input of this.inputs) input.editor?.close();
    this.results.leave();
  }

  close() {
    this.closed = true;
    this.leave();
  }

  /** Show the work as it now is. */
  sync() {
    const { job, tool } = this;
    for (const input of this.inputs) input.sync();
    if (job !== this.synced) {
      if (this.results.failed && this.synced) setStatus({ refused: false });
      this.synced = job;
      for (const option of this.options) option.sync();
      // A folded option must not act unseen.
      const changed = tool.options.filter(
        (form) => form.advanced && applies(form, job) && !same(job.options[form.key], tool.blank.options[form.key]),
      );
      this.changed.textContent = changed.map(({ topic }) => `· ${t(`option.${topic}`)}`).join(" ");
    }
    // What is on offer also depends on the project's other jobs.
    for (const option of this.options) if (option.form.kind === "offer") option.sync();
    this.results.sync();
    clearTimeout(this.timer);
    if (job !== this.previewed) this.timer = setTimeout(() => this.preview(), PREVIEW_DELAY);
  }

  async preview() {
    if (this.previewing) return;
    const { job } = this;
    this.previewing = true;
    // A preview that fails shows nothing; computing will say why.
    const views = !isBlank(job) ? await ask("preview", { tool: job.tool, state: stateOf(job) }).catch(() => ({})) : {};
    Object.assign(this, { previewing: false, previewed: job, views });
    if (this.closed) return;
    if (job !== this.job) return this.sync();
    this.showPreviews();
  }

  /** Some questions arise only in computing, so those of a current result take the place of the preview's. */
  showPreviews() {
    if (this.previewed !== this.job) return;
    const computed = this.results.view && !this.results.isStale ? this.results.view.questions : null;
    for (const { form, control } of this.options) control.setOffers?.(this.views[form.key]?.offers ?? null);
    for (const input of this.inputs) {
      const { key } = input.form;
      input.showPreview(this.views[key], computed?.filter((one) => one.input === key) ?? this.views[key]?.questions);
    }
  }

  answered() {
    if (this.results.view || this.results.failed) this.compute();
  }

  /** The keyboard goes on to the results, unless the user has gone on to something else. */
  computeAndShow() {
    dismiss("added");
    const field = (this.lastField = document.activeElement);
    return this.compute(() => document.activeElement === field && this.results.focus());
  }

  /** @param {() => void} [onShown] Called unless the job has been changed meanwhile. */
  compute(onShown = () => {}) {
    const [run, jobs] = [++this.run, withSources(project, [this.job])];
    for (const marked of this.element.querySelectorAll("[aria-invalid]")) marked.removeAttribute("aria-invalid");
    const current = () => run === this.run && !this.closed;
    this.running++;
    return busyWith(
      async () => {
        const view = await ask("compute", { jobs, id: this.id });
        if (!current()) return;
        const [chain, untouched] = [upToDate(jobs, view.followed), this.job === jobs.at(-1)];
        if (view.followed.length) setProject(withFollowed(project, jobs, chain));
        const drawn = this.results.show(view, chain);
        if (view.questions.length) this.showPreviews();
        this.onResult();
        if (untouched) onShown();
        await drawn;
      },
      (error) => current() && this.refuse(error),
    ).finally(() => this.running--);
  }

  /** @param {import("../runtime/runtime.js").Refusal} error */
  refuse(error) {
    setStatus({ refused: true });
    const input = this.inputs.find(({ form }) => form.key === error.field);
    this.results.showError(error.message, error.actions, error.fault && input?.faultButton?.(error.fault));
    const field = error.field && this.element.querySelector(`#${this.tool.name}-${error.field}`);
    if (!field) return;
    field.setAttribute("aria-invalid", "true");
    field.closest("details")?.setAttribute("open", "");
    if (!isNarrow()) field.scrollIntoView({ block: "nearest" });
  }
}
