// The line under an input that says which job's result it is, and whether that has changed since.

import { button, el, fill } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { detached, withJob } from "../../work/jobs.js";
import { isStale } from "../../work/links.js";
import { takeStep } from "../../work/steps.js";
import { jobById, project, selecting, setProject } from "../../work/workspace.js";

/**
 * @param {string} id The job's.
 * @param {string} key The input's.
 * @returns {{element: HTMLElement, sync: () => void}}
 */
export function sourceLine(id, key) {
  const element = el("p.source");
  let shown;
  const sync = () => {
    const link = jobById(id).links[key];
    const [source, stale] = [link && jobById(link.job), Boolean(link?.stamp) && isStale(project, link)];
    const text = link ? t(stale ? "page.source_stale" : "page.source", { name: source.name }) : "";
    if (text === shown) return;
    shown = text;
    const visit = () => ((location.hash = source.tool), setProject(project, selecting(source)));
    const detach = () =>
      takeStep(withJob(project, detached(jobById(id), key)), t("page.detached", { name: source.name }));
    const actions = [button(t("page.go_to_source"), visit), button(t("page.detach"), detach)];
    fill(element, link && [text, " ", el("span.small-buttons", {}, actions)]).classList.toggle("stale-source", stale);
  };
  return { element, sync };
}
