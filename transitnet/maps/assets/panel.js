/* The words and figures beside the map. */

import { chartElement, chosenChartElement } from "./chart.js";
import { capitalised, element, find } from "./dom.js";
import { classesOf, colourOfClass, countsOf } from "./scale.js";

export function showView(view, zoneWord) {
  const { headline, title, facts, ranking, chart, remarks = [], tables = [] } = view;
  find("#headline").textContent = headline ?? "";
  find("#remarks").replaceChildren(...remarks.map((words) => element("p", words)));
  find("#tables").replaceChildren(...tables.map(tableElement));
  find("#heading").textContent = title;
  find("#facts").replaceChildren(
    ...facts.map(([value, what]) => element("div", element("b", value), what)),
  );
  find("#legend").replaceChildren(...(view.scale ? legend(view, zoneWord) : []));
  find("#more").replaceChildren(
    ...(view.profiles?.length ? [chosenChartElement(view.profiles)] : []),
    ...(ranking?.rows.length ? [rankingElement(ranking)] : []),
    ...(chart ? [chartElement(chart)] : []),
  );
}

/* A histogram that is also the legend; or for classes with names, a list. */
function legend(view, zoneWord) {
  const { scale, marks, values } = view;
  if (scale.names) return [element("ul.key", ...classesOf(view).map(keyItem))];
  const counts = countsOf(view);
  const most = Math.max(1, ...counts);
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  // Long labels would collide, so then every other is left out, alike on both sides of 0.
  const last = scale.labels.length - 1;
  const long = last > 4 && scale.labels.some((words) => words.length > 5);
  const skipped = (at) => long && (scale.breaks[0] < 0 ? Math.min(at, last - at) : at) % 2;
  const bars = counts.map((count, at) => {
    const none = at === counts.length - 1;
    const [column, swatch] = [element("i"), element("u")];
    column.style.height = `${(56 * count) / most}px`;
    column.style.background = swatch.style.background = colourOfClass(scale, at);
    const label = element("em", none ? "none" : skipped(at) ? "" : (scale.labels[at] ?? ""));
    const number = element("span", count ? compact.format(count) : "");
    const bar = element(none ? "div.bar.none" : "div.bar", number, column, swatch, label);
    bar.hidden = none && !count;
    return bar;
  });
  const things = marks?.noun ?? `${values ? "" : "pairs of "}${zoneWord}s`;
  const measure = `${view.tab === "Change" ? "change in " : ""}${view.unit || view.title.toLowerCase()}`;
  return [
    element("figcaption", `${capitalised(things)} by ${measure.replace(/^of /, "share of ")}`),
    element("div.bars", ...bars),
  ];
}

/* The Table of views/view.py. With one column, it is a list. */
export function tableElement({ title, head, rows, note }) {
  const row = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  const body = rows.some((cells) => cells.length > 1)
    ? element(
        head.length ? "table.figures" : "table",
        element("thead", ...(head.length ? [row("th", head)] : [])),
        element("tbody", ...rows.map((cells) => row("td", cells))),
      )
    : element("ul", ...rows.map(([words]) => element("li", words)));
  return element("figure.table", element("figcaption", title), body, element("p.help", note));
}

function rankingElement({ title, rows }) {
  const item = ([name, value]) => element("li", element("span", name), element("b", value));
  return element("figure.ranking", element("figcaption", title), element("ol", ...rows.map(item)));
}

function keyItem({ colour, words, look }) {
  const swatch = element(`i.${look}`);
  swatch.style.color = colour;
  return element("li", swatch, words);
}

/* The key to the lines: the view's own, and then the changes if they show, or else the routes. */
export function keyOf({ muted, sheet, view }, edits) {
  const routes = view.marks?.kind === "bands" ? [] : sheet.key;
  return [...(view.overlay?.key ?? []), ...(muted ? edits.key : routes)];
}

export function showKey(items) {
  find("#key").hidden = !items.length;
  find("#key ul").replaceChildren(...items.map(keyItem));
}
