// Keeps the labels of a drawn Plotly chart apart. The page and the command line's report both use it.

// Where a label is tried, in steps of its own size from its marker: above, below, beside, then the corners.
const PLACES = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** @param {DOMRect} box Numbers end to end need a gap to be read apart. */
function lengthened({ left, right, top, bottom, width, height }) {
  const [across, down] = width > height ? [3, 0] : [0, 3];
  return { left: left - across, right: right + across, top: top - down, bottom: bottom + down };
}

/**
 * Move each point's label to a free side of its marker, and hide it if there is none. Later traces choose first.
 * @param {Element} plot
 */
export function placeLabels(plot) {
  const all = (selector, within = plot) => [...within.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const moved = all(".textpoint text, .xtick text, .ytick text, .contourlabels text");
  for (const { style } of moved) style.translate = style.visibility = "";
  const frame = box(plot);
  if (!frame.width) return;

  // All is measured before anything moves, so that the page is laid out once.
  const taken = all(".legend, .colorbar, .annotation").map(box);
  const ticks = all(".xtick text, .ytick text").map((text) => ({ text, own: lengthened(box(text)) }));
  const contours = all(".contourlabels text").map((text) => ({ text, own: box(text) }));
  const [labels, dots] = [[], []];
  for (const trace of all(".scatterlayer .trace").reverse()) {
    const texts = all(".textpoint text", trace);
    const markers = texts.length ? all(".point", trace).map(box) : [];
    dots.push(...markers);
    if (markers.length !== texts.length) taken.push(...texts.map(box));
    else labels.push(...texts.map((text, index) => ({ text, own: box(text), marker: markers[index] })));
  }

  const keepIfFree = ({ text, own }, others) => {
    if (others.some((other) => overlap(own, other))) text.style.visibility = "hidden";
    else taken.push(own);
  };
  const fixed = taken.length;
  for (const tick of ticks) keepIfFree(tick, taken.slice(fixed));
  for (const { text, own, marker } of labels) {
    const around = PLACES.map(([across, down]) => {
      const left = marker.left + (marker.width - own.width + across * (marker.width + own.width + 3)) / 2;
      const top = marker.top + (marker.height - own.height + down * (marker.height + own.height + 1)) / 2;
      return { left, top, right: left + own.width, bottom: top + own.height };
    });
    const isFree = (place) =>
      place.left >= frame.left &&
      place.right <= frame.right &&
      !taken.some((other) => overlap(place, other)) &&
      !dots.some((other) => other !== marker && overlap(place, other));
    const place = [own, ...around].find(isFree);
    if (!place) text.style.visibility = "hidden";
    else taken.push(place);
    if (place && place !== own) text.style.translate = `${place.left - own.left}px ${place.top - own.top}px`;
  }
  for (const contour of contours) keepIfFree(contour, [...taken, ...dots]);
}
