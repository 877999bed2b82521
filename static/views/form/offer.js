// An option whose choices come from the job: the datum shifts that cover its points, a file, or the project's own fits.

import { el, fill, select } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { changed, hasInput, withJob } from "../../work/jobs.js";
import { withSources } from "../../work/links.js";
import { takeStep } from "../../work/steps.js";
import { editJob, jobById, project, selecting, setProject } from "../../work/workspace.js";

/** @typedef {import("../../work/jobs.js").Job} Job */

const FILE = "file";
const JOB = "job:";

/** @param {Job} job The transformations that it could follow. */
const fitsFor = (job) =>
  project.jobs.filter(
    (one) =>
      one.tool === "transform" &&
      one.options.mode === "fit" &&
      hasInput(one) &&
      !withSources(project, [one]).includes(job),
  );

export class Offer {
  /**
   * @param {import("../../common/build.js").OptionForm} form
   * @param {string} id
   * @param {string} jobId
   */
  constructor(form, id, jobId) {
    Object.assign(this, { form, jobId, offers: null, listed: "" });
    this.control = select([], { id, onchange: () => this.choose(this.control.value) });
    const title = t(`help.${form.topic}`);
    this.element = el("label.wide", { title }, el("span", {}, t(`option.${form.topic}`)), this.control);
  }

  /** @param {string[][] | null} offers Pairs of value and label; null where there is nothing to choose. */
  setOffers(offers) {
    this.offers = offers;
    this.show();
  }

  show() {
    const job = jobById(this.jobId);
    const { key, topic, file } = this.form;
    const value = job.options[key] === FILE && job.links[file] ? JOB + job.links[file].job : job.options[key];
    const choices = [
      ["", t("page.choose")],
      ...(this.offers ?? []),
      ...fitsFor(job).map(({ id, name }) => [JOB + id, t("page.own_fit", { name })]),
      ...[FILE, "none"].map((one) => [one, t(`${topic}.${one}`)]),
    ];
    if (!choices.some(([one]) => one === value)) choices.splice(1, 0, [value, value]);
    if (this.listed !== JSON.stringify(choices)) fill(this.control, [...select(choices, {}).children]);
    this.listed = JSON.stringify(choices);
    this.control.value = value;
    this.element.hidden = !this.offers && !value;
  }

  /** @param {string} value */
  choose(value) {
    const job = jobById(this.jobId);
    const { key, file } = this.form;
    const source = value.startsWith(JOB) && jobById(value.slice(JOB.length));
    if (!source && !job.links[file]) return editJob(job.id, { options: { [key]: value } });
    const next = changed(job, {
      inputs: { [file]: { text: "", columns: null } },
      options: { [key]: source ? FILE : value },
      links: { [file]: source ? { job: source.id, options: { [key]: FILE }, stamp: "" } : null },
    });
    if (job.links[file] || !job.inputs[file].text) setProject(withJob(project, next), selecting(job));
    else takeStep(withJob(project, next), t("page.file_removed", { name: job.inputs[file].name }), selecting(job));
  }
}
