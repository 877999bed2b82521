// Sending a result to an input of another job, which then follows it.

import { button, el, fill, select } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t } from "../../common/preferences.js";
import { busyWith } from "../../runtime/runtime.js";
import { changed, completeJob, stateOf, toolForm, withJob } from "../../work/jobs.js";
import { stampOf, withSources } from "../../work/links.js";
import { takeStep } from "../../work/steps.js";
import { withList } from "../../work/texts.js";
import { jobById, project, selecting, shownJob } from "../../work/workspace.js";

/** @typedef {{tool: string, input: string, options: Record<string, any>}} Handover */

/**
 * @param {import("../../work/jobs.js").Job} job
 * @param {string} input
 * @param {string} id The source's.
 * @returns {string} That input; or of a series, the one that follows this source, or else the first that is free.
 */
function inputFor(job, input, id) {
  const keys = toolForm(job.tool)
    .inputs.filter(({ series, key }) => series && key.startsWith(`${input}_`))
    .map(({ key }) => key);
  const isFree = (key) => !/\S/.test(job.inputs[key].text);
  return keys.find((key) => job.links[key]?.job === id) ?? keys.find(isFree) ?? keys.at(-1) ?? input;
}

/**
 * @param {string} id The source's.
 * @param {Handover} handover
 * @returns {{choices: string[][], usual: string}} The jobs that can take it. The usual one has nothing to lose by it.
 */
function destinations(id, { tool, input }) {
  const sources = withSources(project, [jobById(id)]);
  const jobs = project.jobs.filter((job) => job.tool === tool && !sources.includes(job));
  const isFree = (job, key = inputFor(job, input, id)) =>
    job.links[key]?.job === id || !/\S/.test(job.inputs[key].text);
  const choices = jobs.map((job) => [job.id, isFree(job) ? job.name : t("page.replacing", { name: job.name })]);
  const shown = shownJob(tool);
  return {
    choices: [...choices, ["", t("page.to_new_job")]],
    usual: jobs.includes(shown) && isFree(shown) ? shown.id : "",
  };
}

/**
 * @param {import("./results.js").Results} results
 * @param {number} index Of the handover.
 * @param {string} id Of the job that takes it; empty for a new one.
 */
async function send(results, index, id) {
  const [{ tool, input: wanted, options }, source] = [results.view.handovers[index], results.chain.at(-1)];
  const blank = completeJob({ tool });
  const input = inputFor(jobById(id) ?? blank, wanted, source.id);
  const text = await results.ask("handover", { index, destination: stateOf(jobById(id) ?? blank) });
  const link = { job: source.id, options, stamp: stampOf(source) };
  const job = changed(withList(jobById(id) ?? blank, input, { text, columns: null }), {
    options,
    links: { [input]: link },
  });
  if (!jobById(source.id) || withSources(project, [jobById(source.id)]).some((one) => one.id === id)) return;
  location.hash = tool;
  takeStep(withJob(project, job), t("page.sent", { name: t(`input.${tool}.${input}`) }), selecting(job));
}

/**
 * @param {import("./results.js").Results} results
 * @returns {{element: HTMLElement, sync: () => void}}
 */
export function sender(results) {
  const { handovers } = results.view;
  const inputs = handovers.map(({ tool, input }, index) => [
    String(index),
    `${t(`tool.${tool}`)}: ${t(`input.${tool}.${input}`)}`,
  ]);
  const input = select(inputs, { className: "export", "aria-label": t("page.send_to"), onchange: () => sync() });
  const job = select([], { className: "export", "aria-label": t("page.send_to_job") });
  let offered;
  const sync = () => {
    const found = destinations(results.id, handovers[input.selectedIndex]);
    if (offered !== JSON.stringify(found))
      fill(job, [...select(found.choices, { value: found.usual }).children]).value = found.usual;
    offered = JSON.stringify(found);
  };
  const go = () => busyWith(() => send(results, input.selectedIndex, job.value), notifyError);
  return { element: el("span.send", {}, input, job, button(t("page.send"), go, { className: "export" })), sync };
}
