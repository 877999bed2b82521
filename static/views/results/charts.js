// A result's charts in the page.

import { placeLabels } from "../../../geocore/report/labels.js";
import { button, byId, el, fill } from "../../common/dom.js";
import { notifyError } from "../../common/notices.js";
import { t } from "../../common/preferences.js";
import { configuration, loadPlotly, themed, withLegendRoom } from "./plotly.js";

/** @typedef {import("./plotly.js").Chart} Chart */

const LONGEST_BLOCK = 250; // milliseconds of drawing after which the page gets a turn
const RING = 11; // pixels

/** @type {WeakMap<Element, any>} The build of Plotly that drew each plot. */
const owners = new WeakMap();
let hasWebGl;

// Plotly follows only the window's size.
const resizer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const drawn = target.querySelector(".main-svg");
    if (!drawn || !contentRect.width) continue;
    const change = Math.abs(drawn.clientWidth - contentRect.width) + Math.abs(drawn.clientHeight - contentRect.height);
    if (change > 2) owners.get(target).relayout(target, { autosize: true });
  }
});

/** @param {HTMLElement} card */
function coloursOf(card) {
  const style = getComputedStyle(card);
  return { ink: style.color, grid: style.borderTopColor, paper: style.backgroundColor };
}

/**
 * The plot itself moves into a dialog as large as the window, and back.
 * @param {HTMLElement} card
 * @param {string} title
 */
function enlarge(card, title) {
  const [dialog, plot, place] = [byId("chart-dialog"), card.querySelector(".plot"), el("div.plot")];
  byId("chart-title").textContent = title;
  plot.replaceWith(place);
  fill(byId("enlarged"), plot);
  dialog.onclose = () => place.replaceWith(plot);
  dialog.showModal();
}

/**
 * @param {any[]} traces
 * @param {string} mark
 * @returns {any[]} A ring about each point that has this mark.
 */
function rings(traces, mark) {
  const ring = { type: "circle", xsizemode: "pixel", ysizemode: "pixel", x0: -RING, x1: RING, y0: -RING, y1: RING };
  const line = { color: "#c026d3", width: 2.5 };
  return traces.flatMap(({ x, y, customdata = [] }) =>
    customdata.flatMap((own, at) =>
      own === mark && y[at] !== null ? [{ ...ring, line, xanchor: x[at], yanchor: y[at] }] : [],
    ),
  );
}

/** @param {HTMLElement} plot */
function isInView(plot) {
  const { top, bottom } = plot.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

export class Charts {
  /** @param {(mark: string) => void} onSelect */
  constructor(onSelect) {
    Object.assign(this, { onSelect, element: el("div.charts"), plots: new Map(), selected: "", run: 0 });
    /** @type {Map<Element, Chart["figure"]>} What is still to be drawn into each plot. */
    this.waiting = new Map();
    this.scrolling = new IntersectionObserver((entries) => {
      const reached = entries.filter(({ isIntersecting }) => isIntersecting).map(({ target }) => target);
      this.drawWaiting(reached).catch(notifyError);
    });
  }

  /** @param {Chart} chart */
  card({ key, title, about, large }) {
    const more = button(t("page.enlarge"), () => enlarge(card, title), {
      "aria-label": `${t("page.enlarge")}: ${title}`,
    });
    const head = el("div.card-head", {}, el("h3", {}, title), el("span.small-buttons", {}, more));
    this.plots.set(key, el("div.plot"));
    const parts = [head, this.plots.get(key), el("figcaption.hint", {}, about)];
    const card = el(`figure.card.${large ? "large" : ""}`, { "data-chart": key }, parts);
    return card;
  }

  /** @param {Chart[]} kept The others are removed, and free their memory. */
  release(kept = []) {
    this.run++;
    this.waiting.clear();
    this.scrolling.disconnect();
    for (const [key, plot] of this.plots) {
      if (kept.some((chart) => chart.key === key)) continue;
      if (byId("enlarged").contains(plot)) byId("chart-dialog").close();
      resizer.unobserve(plot);
      owners.get(plot)?.purge(plot);
      this.plots.delete(key);
      this.element.querySelector(`[data-chart=${key}]`).remove();
    }
  }

  /**
   * Those out of view wait until they are scrolled to. Their plots are hidden meanwhile, since they show an older result.
   * @param {Chart[]} charts Plots that are there are used again.
   */
  async draw(charts) {
    this.release(charts);
    const { element } = this;
    const cards = charts.map((chart) => element.querySelector(`[data-chart=${chart.key}]`) ?? this.card(chart));
    if (cards.some((card, index) => card !== element.children[index])) fill(element, cards);
    for (const { key, figure } of charts) this.waiting.set(this.plots.get(key), figure);
    const inView = [...this.waiting.keys()].filter(isInView);
    for (const plot of this.waiting.keys()) {
      if (inView.includes(plot)) continue;
      plot.classList.add("waiting");
      this.scrolling.observe(plot);
    }
    await this.drawWaiting(inView);
  }

  /** @param {HTMLElement[]} plots */
  async drawWaiting(plots) {
    const { run } = this;
    let paused = performance.now();
    for (const plot of plots) {
      const figure = this.waiting.get(plot);
      if (!this.waiting.delete(plot)) continue;
      this.scrolling.unobserve(plot);
      const spatial = Boolean(figure.layout.scene);
      if (spatial && !(hasWebGl ??= Boolean(el("canvas").getContext("webgl")))) {
        fill(plot, el("p.hint", {}, t("page.no_webgl")));
      } else {
        const plotly = await loadPlotly(spatial ? "gl3d" : "cartesian");
        if (run !== this.run) return;
        await this.drawOne(plotly, plot, figure, coloursOf(plot.closest(".card, dialog")));
      }
      if (performance.now() - paused > LONGEST_BLOCK) {
        await new Promise((resolve) => setTimeout(resolve));
        paused = performance.now();
      }
      if (run !== this.run) return;
      plot.classList.remove("waiting");
    }
  }

  /**
   * @param {any} plotly
   * @param {any} plot
   * @param {Chart["figure"]} figure
   * @param {{ink: string, grid: string, paper: string}} colours
   */
  async drawOne(plotly, plot, { data, layout }, colours) {
    const [isNew, spatial] = [!owners.has(plot), Boolean(layout.scene)];
    owners.set(plot, plotly);
    const shapes = rings(data, this.selected);
    const fitted = withLegendRoom({ data, layout }, plot.clientWidth);
    await plotly.react(plot, data, { ...themed(fitted, colours), shapes }, configuration(plotly, spatial));
    if (!isNew || !plot.on) return;
    resizer.observe(plot);
    if (spatial) return;
    placeLabels(plot);
    plot.on("plotly_afterplot", () => placeLabels(plot));
    plot.on("plotly_click", ({ points }) => {
      const mark = points.find(({ customdata }) => customdata)?.customdata;
      if (mark) this.onSelect(mark);
    });
  }

  /** @param {string} mark Empty for none. */
  select(mark) {
    this.selected = mark;
    for (const plot of this.plots.values()) {
      const shapes = plot.data ? rings(plot.data, mark) : [];
      if (shapes.length || plot.layout?.shapes?.length) owners.get(plot).relayout(plot, { shapes });
    }
  }
}

/** Give every drawn chart the colours of the present theme. */
export function recolourCharts() {
  for (const plot of document.querySelectorAll(".plot.js-plotly-plot")) {
    const { template } = themed({}, coloursOf(plot.closest(".card, dialog")));
    if (plot.layout) owners.get(plot).relayout(plot, { template });
  }
}
