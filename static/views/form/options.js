// One option of a tool, as the control that its kind calls for.

import { build } from "../../common/build.js";
import { el, fill, select } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { same } from "../../common/values.js";
import { applies } from "../../work/jobs.js";
import { editJob, jobById } from "../../work/workspace.js";
import { Offer } from "./offer.js";
import { Picker } from "./picker.js";

/**
 * @typedef {import("../../common/build.js").OptionForm} OptionForm
 * @typedef {{element: HTMLElement, show: (value: any, options: Record<string, any>) => void}} Control
 * @typedef {(form: OptionForm, id: string, set: (value: any) => void, jobId: string) => Control} Maker
 */

/**
 * @param {OptionForm} form
 * @param {HTMLElement} control
 */
const labelled = (form, control) =>
  el("label", { title: t(`help.${form.topic}`) || undefined }, el("span", {}, t(`option.${form.topic}`)), control);

/** @param {string} text */
const toNames = (text) =>
  text
    .split(text.includes(";") ? ";" : ",")
    .map((name) => name.trim())
    .filter(Boolean);

/** @param {string[]} names With a closing ";" where a comma would otherwise split the only name. */
const fromNames = (names) => names.join("; ") + (names.length === 1 && names[0].includes(",") ? ";" : "");

/** @type {Maker} */
function textControl(form, id, set) {
  const [read, write] = form.kind === "names" ? [toNames, fromNames] : [String, String];
  const input = el("input", {
    id,
    type: "text",
    spellcheck: false,
    autocomplete: "off",
    placeholder: t(`hint.${form.topic}`),
    oninput: () => set(read(input.value)),
  });
  return {
    element: labelled(form, input),
    show: (value) => same(read(input.value), value) || (input.value = write(value)),
  };
}

/** @type {Record<string, Maker>} */
const MAKERS = {
  system: (form, id, set, jobId) => new Picker(form, id, set, jobId),
  offer: (form, id, _, jobId) => new Offer(form, id, jobId),
  choice(form, id, set) {
    const choices = form.choices.map((value) => [value, t(`${form.topic}.${value || "none"}`)]);
    const control = select(choices, { id, onchange: () => set(control.value) });
    return { element: labelled(form, control), show: (value) => (control.value = value) };
  },
  flag(form, id, set) {
    const box = el("input", { id, type: "checkbox", onchange: () => set(box.checked) });
    const element = el("label.flag", { title: t(`help.${form.topic}`) || undefined }, box, t(`option.${form.topic}`));
    return { element, show: (value) => (box.checked = value) };
  },
  parameters(form, id, set) {
    const grid = el("div.fields.three");
    let model, values;
    const field = ([name, unit]) => {
      const input = el("input", {
        id: `${id}-${name}`,
        name,
        type: "text",
        autocomplete: "off",
        oninput: () => set({ ...values, [name]: input.value }),
      });
      return el(
        "label",
        {},
        el("span", {}, t(`symbol.${name}`), unit && ` [${unit}${form.key === "rates" ? "/a" : ""}]`),
        input,
      );
    };
    const show = (value, options) => {
      if (model !== options.model) fill(grid, Object.entries(build.parameters[(model = options.model)]).map(field));
      values = value;
      for (const input of grid.querySelectorAll("input"))
        if (input.value !== (value[input.name] ?? "")) input.value = value[input.name] ?? "";
    };
    return { element: el("fieldset", {}, el("legend", {}, t(`option.${form.topic}`)), grid), show };
  },
};

/**
 * @param {import("../../work/jobs.js").Job} job
 * @param {OptionForm} form
 * @returns {{form: OptionForm, element: HTMLElement, control: Control, sync: () => void}}
 */
export function optionField({ id, tool }, form) {
  const set = (value) => editJob(id, { options: { [form.key]: value } });
  const control = (MAKERS[form.kind] ?? textControl)(form, `${tool}-${form.key}`, set, id);
  const sync = () => {
    const state = jobById(id);
    control.element.hidden = !applies(form, state);
    control.show(state.options[form.key], state.options);
  };
  return { form, element: control.element, control, sync };
}
