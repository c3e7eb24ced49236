/* A small line chart. */

import { element, figure } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, FOOT, TOP] = [340, 130, 42, 30, 8];

function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

export function chartElement(chart) {
  const { title, across, x, y, before, limit, logarithmic, ends, scatter } = chart;
  const height = logarithmic ? Math.log10 : Number;
  const heights = [...y, ...(before ?? []), ...(scatter ? [0, ...x] : [])]
    .concat(limit ? [0, ...limit] : [])
    .filter((value) => value !== null)
    .map(height);
  const low = Math.floor(Math.min(...heights));
  const high = Math.max(Math.ceil(Math.max(...heights)), low + 1);
  const [first, last] = scatter ? [low, high] : [x[0], x.at(-1)];
  const left = (value) => LEFT + ((WIDTH - LEFT - 18) * (value - first)) / (last - first || 1);
  const top = (value) => TOP + ((HEIGHT - FOOT - TOP) * (high - value)) / (high - low);
  const text = (words, at, down, anchor) =>
    shape("text", { x: at, y: down, "text-anchor": anchor }, words);
  // A minute with no journey is a gap in the line.
  const line = (values, look) => {
    const step = (value, at) =>
      value === null
        ? ""
        : `${scatter || values[at - 1] == null ? "M" : "L"}${left(x[at])} ${top(height(value))}h0`;
    return shape("path", { class: look, d: values.map(step).join("") });
  };
  const levels = [low, Math.round((low + high) / 2), high].flatMap((level) => [
    shape("path", { d: `M${LEFT} ${top(level)}H${WIDTH}` }),
    text(logarithmic ? `1e${level}` : figure(level), LEFT - 6, top(level) + 4, "end"),
  ]);
  const drawing = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
    ...levels,
    ...[first, last].map((end, at) =>
      text(
        ends?.[at] ?? figure(end),
        left(end),
        HEIGHT - 16,
        limit ? ["start", "end"][at] : "middle",
      ),
    ),
    text(across, (LEFT + WIDTH) / 2, HEIGHT - (limit ? 2 : 12), "middle"),
    ...(before ? [line(before, "line before")] : []),
    ...(limit ? [line(limit, "line limit")] : []),
    ...(scatter
      ? [shape("path", { d: `M${left(low)} ${top(low)}L${left(high)} ${top(high)}` })]
      : []),
    line(y, scatter ? "line dots" : "line"),
  );
  const key = before ? [element("p.help", "Grey is before, and blue after.")] : [];
  return element("figure.chart", element("figcaption", title), drawing, ...key);
}

/* One of several charts, with a list to choose it from. */
export function chosenChartElement(charts) {
  const list = element("select", ...charts.map(({ title }) => element("option", title)));
  const shown = element("div");
  list.setAttribute("aria-label", "Route");
  list.onchange = () => shown.replaceChildren(chartElement(charts[list.selectedIndex]));
  list.onchange();
  return element("div.profiles", list, shown);
}
