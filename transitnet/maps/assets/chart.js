/* A small line chart. */

import { element, figure } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, FOOT, TOP] = [340, 130, 42, 30, 8];

function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

export function chartElement({ title, across, x, y, logarithmic, ends }) {
  const heights = logarithmic ? y.map(Math.log10) : y;
  const low = Math.floor(Math.min(...heights));
  const high = Math.max(Math.ceil(Math.max(...heights)), low + 1);
  const left = (value) => LEFT + ((WIDTH - LEFT - 18) * (value - x[0])) / (x.at(-1) - x[0] || 1);
  const top = (value) => TOP + ((HEIGHT - FOOT - TOP) * (high - value)) / (high - low);
  const text = (words, at, down, anchor) =>
    shape("text", { x: at, y: down, "text-anchor": anchor }, words);
  const levels = [low, Math.round((low + high) / 2), high].flatMap((level) => [
    shape("path", { d: `M${LEFT} ${top(level)}H${WIDTH}` }),
    text(logarithmic ? `1e${level}` : figure(level), LEFT - 6, top(level) + 4, "end"),
  ]);
  const drawing = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
    ...levels,
    ...[x[0], x.at(-1)].map((end, at) =>
      text(ends?.[at] ?? figure(end), left(end), HEIGHT - 16, "middle"),
    ),
    text(across, (LEFT + WIDTH) / 2, HEIGHT - 12, "middle"),
    shape("polyline", { points: x.map((each, at) => [left(each), top(heights[at])]).join(" ") }),
  );
  return element("figure.chart", element("figcaption", title), drawing);
}
