// Drawing the figures that Python describes.

import { unpackedAsset } from "../../runtime/assets.js";
import { button, el, fill } from "../../common/dom.js";
import { preferences, t } from "../../common/preferences.js";

/** @typedef {{key: string, title: string, about: string, large: boolean, figure: {data: any[], layout: any}}} Chart */

const LONGEST_BLOCK = 250; // milliseconds of drawing after which the page gets a turn

/** @type {Map<string, Promise<any>>} */
const libraries = new Map();
/** @type {WeakMap<Element, any>} The build of Plotly that drew each plot. */
const owners = new WeakMap();
let hasWebGl;

/**
 * @param {"cartesian" | "gl3d"} [part]
 * @returns {Promise<any>} That part of Plotly, loaded once.
 */
export function loadPlotly(part = "cartesian") {
  const run = (source) =>
    new Promise((resolve, reject) => {
      const onerror = () => reject(new Error(t("page.broken", { reason: "Plotly" })));
      const onload = ({ target }) => resolve(target.plotly);
      document.head.append(el("script", { src: URL.createObjectURL(source), onload, onerror }));
    });
  if (!libraries.has(part)) {
    libraries.set(part, unpackedAsset(`plotly-${part}`, "text/javascript").then(run));
    libraries.get(part).catch(() => libraries.delete(part));
  }
  return libraries.get(part);
}

/** @param {Element} part Of the page, about to be removed. */
export function releaseCharts(part) {
  for (const plot of part.querySelectorAll(".plot")) {
    resizer.unobserve(plot);
    owners.get(plot)?.purge(plot);
  }
}

/**
 * @param {any} layout
 * @param {{ink: string, grid: string, paper: string}} colours
 */
function themed(layout, { ink, grid, paper }) {
  const axis = { gridcolor: grid, linecolor: grid, zerolinecolor: ink };
  const style = {
    font: { color: ink, family: 'system-ui, "Segoe UI", "Liberation Sans", sans-serif' },
    paper_bgcolor: paper,
    plot_bgcolor: paper,
    modebar: { bgcolor: paper, color: ink, activecolor: ink },
    xaxis: axis,
    yaxis: axis,
    scene: { xaxis: axis, yaxis: axis, zaxis: axis },
  };
  return { ...structuredClone(layout), template: { layout: style } };
}

/** @param {HTMLElement} card */
function coloursOf(card) {
  const style = getComputedStyle(card);
  return { ink: style.color, grid: style.borderTopColor, paper: style.backgroundColor };
}

/**
 * Only the buttons listed here appear; none of them uploads or links out.
 * @param {boolean} spatial
 */
function configuration(spatial) {
  const english = {
    Zoom: "zoom",
    Pan: "pan",
    "Reset axes": "reset",
    "Reset camera to default": "reset",
    "Download plot as a PNG": "image",
  };
  const dictionary = Object.fromEntries(
    Object.entries(english).map(([phrase, key]) => [phrase, t(`page.chart_${key}`)]),
  );
  return {
    displaylogo: false,
    showTips: false,
    scrollZoom: false,
    modeBarButtons: [spatial ? ["resetCameraDefault3d", "toImage"] : ["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    locale: preferences.language,
    locales: { [preferences.language]: { dictionary } },
  };
}

// Plotly follows only the window's size; this also catches a tool being shown again.
const resizer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const drawn = target.querySelector(".main-svg");
    if (!drawn || !contentRect.width) continue;
    const change = Math.abs(drawn.clientWidth - contentRect.width) + Math.abs(drawn.clientHeight - contentRect.height);
    if (change > 2) owners.get(target).Plots.resize(target);
  }
});

/**
 * @param {Chart} chart
 * @returns {HTMLElement}
 */
function chartCard({ key, title, about, large }) {
  const enlarge = button(t("page.enlarge"), () => (enlarge.ariaPressed = String(card.classList.toggle("large"))), {
    "aria-pressed": large,
    "aria-label": `${t("page.enlarge")}: ${title}`,
  });
  const head = el("div.card-head", {}, el("h3", {}, title), el("span.small-buttons", {}, enlarge));
  const parts = [head, el("div.plot"), el("figcaption.hint", {}, about)];
  const card = el(`figure.card.${large ? "large" : ""}`, { "data-chart": key }, parts);
  return card;
}

/**
 * Draw into `area`, reusing the plots that are there.
 * @param {HTMLElement} area
 * @param {Chart[]} charts
 */
export async function drawCharts(area, charts) {
  const old = new Map([...area.children].map((card) => [card.dataset.chart, card]));
  const cards = charts.map((chart) => old.get(chart.key) ?? chartCard(chart));
  for (const card of old.values()) if (!cards.includes(card)) releaseCharts(card);
  if (cards.length !== old.size || cards.some((card, index) => card !== area.children[index])) fill(area, cards);
  let paused = performance.now();
  for (const [index, { figure }] of charts.entries()) {
    const plot = cards[index].querySelector(".plot");
    const spatial = Boolean(figure.layout.scene);
    if (spatial && !(hasWebGl ??= Boolean(el("canvas").getContext("webgl")))) {
      fill(plot, el("p.hint", {}, t("page.no_webgl")));
      continue;
    }
    const plotly = await loadPlotly(spatial ? "gl3d" : "cartesian");
    owners.set(plot, plotly);
    await plotly.react(plot, figure.data, themed(figure.layout, coloursOf(cards[index])), configuration(spatial));
    resizer.observe(plot);
    if (performance.now() - paused > LONGEST_BLOCK) {
      await new Promise((resolve) => setTimeout(resolve));
      paused = performance.now();
    }
  }
}

/** Give every drawn chart the colours of the present theme. */
export function recolourCharts() {
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    if (plot.layout) owners.get(plot).relayout(plot, { template: themed({}, coloursOf(plot.parentElement)).template });
  }
}

/**
 * @param {Chart} chart
 * @returns {Promise<string>} An SVG for paper, as a data: URL.
 */
export async function chartImage({ figure }) {
  const layout = themed(figure.layout, { ink: "#16212b", grid: "#dde3e8", paper: "#ffffff" });
  return (await loadPlotly()).toImage({ data: figure.data, layout }, { format: "svg", width: 660, height: 400 });
}
