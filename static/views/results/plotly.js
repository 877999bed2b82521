// Loading Plotly, and what every chart has in common on the screen and on paper.

import { placeLabels } from "../../../geocore/report/labels.js";
import { el } from "../../common/dom.js";
import { preferences, t } from "../../common/preferences.js";
import { unpackedAsset } from "../../runtime/assets.js";
import { download } from "../../work/files.js";

/** @typedef {{key: string, title: string, about: string, large: boolean, figure: {data: any[], layout: any}}} Chart */

/** @type {Map<string, Promise<any>>} */
const libraries = new Map();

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

/**
 * @param {any} layout
 * @param {{ink: string, grid: string, paper: string}} colours
 */
export function themed(layout, { ink, grid, paper }) {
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
  return { ...structuredClone(layout), template: { layout: style, data: { scatter: [{ fillcolor: paper }] } } };
}

/**
 * @param {Chart["figure"]} figure
 * @param {number} width
 * @returns {any} Its layout, with a top margin for as many lines as its legend takes at this width.
 */
export function withLegendRoom({ data, layout }, width) {
  const lengths = data.filter(({ name, showlegend }) => name && showlegend !== false).map(({ name }) => name.length);
  if (layout.scene || !lengths.length) return layout;
  const room = width - layout.margin.l - layout.margin.r;
  const lines = Math.ceil(lengths.length / Math.max(1, Math.floor(room / (6.2 * Math.max(...lengths) + 45))));
  const margin = { ...layout.margin, t: Math.max(layout.margin.t, 12 + 19 * lines) };
  return { ...layout, margin, legend: { ...layout.legend, maxheight: margin.t } };
}

/**
 * Only the buttons listed here appear; none of them uploads or links out.
 * @param {any} plotly
 * @param {boolean} spatial
 */
export function configuration(plotly, spatial) {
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
  const picture = { name: "picture", title: t("page.chart_image"), icon: plotly.Icons.camera, click: savePicture };
  return {
    displaylogo: false,
    showTips: false,
    scrollZoom: false,
    modeBarButtons: [spatial ? ["resetCameraDefault3d", "toImage"] : ["zoom2d", "pan2d", "resetScale2d", picture]],
    locale: preferences.language,
    locales: { [preferences.language]: { dictionary } },
  };
}

/**
 * @param {Chart["figure"]} figure
 * @param {any} layout
 * @returns {Promise<string>}
 */
async function drawnAside({ data }, layout) {
  const [plotly, plot] = [await loadPlotly(), el("div.aside")];
  document.body.append(plot);
  try {
    await plotly.newPlot(plot, data, layout, { staticPlot: true });
    placeLabels(plot);
    return `data:image/svg+xml,${encodeURIComponent(plotly.Snapshot.toSVG(plot))}`;
  } finally {
    plotly.purge(plot);
    plot.remove();
  }
}

/** @param {any} plot Plotly's own button would lose the labels' places. */
async function savePicture({ data, layout, clientWidth: width, clientHeight: height }) {
  const image = el("img", { src: await drawnAside({ data }, { ...structuredClone(layout), width, height }) });
  await image.decode();
  const canvas = el("canvas", { width: 2 * width, height: 2 * height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png) => download(png, "chart.png"));
}

/**
 * @param {Chart} chart
 * @returns {Promise<string>} An SVG for paper, as a data: URL.
 */
export function chartImage({ figure }) {
  const layout = themed(withLegendRoom(figure, 660), { ink: "#16212b", grid: "#dde3e8", paper: "#ffffff" });
  return drawnAside(figure, { ...layout, width: 660, height: 400 });
}
