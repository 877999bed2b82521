// Building elements. Text only ever enters the page as text nodes.

/**
 * @param {string} tag A tag name, with any classes after dots: "p.hint".
 * @param {Record<string, any>} [properties] Properties; a name with a hyphen and "role" are attributes.
 * @param {...any} children Nodes, texts, or lists of them; empty values are skipped.
 * @returns {any}
 */
export function el(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  return fill(element, ...children);
}

/**
 * Replace an element's children, as `el` takes them.
 * @param {Element} element
 * @param {...any} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(2).filter(Boolean));
  return element;
}

/**
 * @param {string} id
 * @returns {any}
 */
export const byId = (id) => document.getElementById(id);

/** @returns {boolean} Whether the results stand below the form, as the style sheet has it on a phone. */
export const isNarrow = () => matchMedia("(width < 900px)").matches;

/**
 * @param {any} label A text, or children as `el` takes them.
 * @param {(event: Event) => any} onclick
 * @param {Record<string, any>} [properties]
 * @returns {HTMLButtonElement}
 */
export const button = (label, onclick, properties = {}) =>
  el("button", { type: "button", onclick, ...properties }, label);

/**
 * @param {string[][]} choices Pairs of value and label.
 * @param {Record<string, any>} properties
 * @returns {HTMLSelectElement}
 */
export function select(choices, { value, ...properties }) {
  const options = choices.map(([key, label]) => el("option", { value: key, selected: key === value }, label));
  return el("select", properties, options);
}

/**
 * Rebuild part of the page, and give the keyboard back to the control that takes the place of the one that had it.
 * @param {Element} part
 * @param {() => void} rebuild
 */
export function keepingFocus(part, rebuild) {
  const key = part.contains(document.activeElement) && document.activeElement.dataset.focus;
  rebuild();
  if (key)
    [...part.querySelectorAll("[data-focus]")].find((one) => one.dataset.focus === key)?.focus({ preventScroll: true });
}
