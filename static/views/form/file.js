// An input that holds a file as it is, such as a grid.

import { button, el, fill, keepingFocus } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { acceptDrops, filePicker, openFiles, takesDrawings } from "../../work/files.js";
import { applies, changed, withJob } from "../../work/jobs.js";
import { takeStep } from "../../work/steps.js";
import { jobById, project } from "../../work/workspace.js";
import { questionList } from "./questions.js";
import { sourceLine } from "./source.js";

export class FileBox {
  /**
   * @param {import("../../work/jobs.js").Job} job
   * @param {import("../../common/build.js").InputForm} form
   * @param {() => void} onAnswer
   */
  constructor({ id: jobId, tool }, form, onAnswer) {
    const [label, target] = [t(`input.${tool}.${form.key}`), { job: jobId, tool, input: form.key }];
    Object.assign(this, { jobId, form, onAnswer, hint: t(`hint.${tool}.${form.key}`), shown: null });
    const picker = filePicker((files) => openFiles(files, target), takesDrawings(tool));
    const action = (key, run) => button(t(key), run, { "aria-label": `${t(key)}: ${label}` });
    const buttons = [action("page.open_file", () => picker.click()), action("page.clear", () => this.clear()), picker];
    this.name = el("p.file", { id: `${tool}-${form.key}` });
    this.source = sourceLine(jobId, form.key);
    this.preview = el("div.preview");
    this.element = el(
      form.folded ? "details.input" : "div.input",
      {},
      el(form.folded ? "summary" : "label", {}, label),
      el("span.small-buttons", {}, buttons),
      el("div.input-body", {}, this.name, this.source.element, this.preview),
    );
    acceptDrops(this.element, target);
  }

  clear() {
    const [job, { key }] = [jobById(this.jobId), this.form];
    const emptied = changed(job, { inputs: { [key]: { text: "", columns: null } }, links: { [key]: null } });
    if (job.inputs[key].text)
      takeStep(withJob(project, emptied), t("page.file_removed", { name: this.name.textContent }));
  }

  sync() {
    const job = jobById(this.jobId);
    const { text, name } = job.inputs[this.form.key];
    this.element.hidden = !applies(this.form, job);
    this.source.sync();
    this.name.hidden = Boolean(job.links[this.form.key]);
    this.name.textContent = text ? name || t("page.saved_fit") : this.hint;
    this.name.classList.toggle("hint", !text);
    if (text === this.shown) return;
    this.shown = text;
    if (this.form.folded) this.element.open = Boolean(text);
    this.showPreview();
  }

  /**
   * @param {{summary?: string, error?: string}} [view]
   * @param {import("./questions.js").Question[]} [questions]
   */
  showPreview(view, questions = []) {
    keepingFocus(this.preview, () =>
      fill(
        this.preview,
        questionList(this.jobId, questions, this.onAnswer),
        view?.summary && el("p.hint", {}, view.summary),
        view?.error && el("p.error", {}, view.error),
      ),
    );
  }
}
