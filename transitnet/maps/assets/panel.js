/* The side panel's parts. */

const find = (selector) => document.querySelector(selector);
const figure = (value, digits = 2) => value
  .toLocaleString("en", { maximumFractionDigits: Math.abs(value) >= 1000 ? 0 : digits })
  .replace("-", "−");
const plural = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/* A value's class, as scales.py has it. The last is for no value. */
function classOf(scale, value) {
  if (value === null) return scale.colours.length - 1;
  const at = scale.breaks.findIndex((limit) => value <= limit);
  return at < 0 ? scale.breaks.length : at;
}

function showFacts(facts) {
  find("#facts").replaceChildren(...facts.map(([value, what]) => element("div", element("b", value), what)));
}

/* A histogram that is also the legend. */
function showLegend(caption, scale, counts) {
  const most = Math.max(1, ...counts);
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  const bars = counts.map((count, at) => {
    const none = at === counts.length - 1;
    const [column, swatch] = [element("i"), element("u")];
    column.style.height = `${(76 * count) / most}px`;
    column.style.background = swatch.style.background = scale.colours[at];
    const label = element("em", none ? "none" : scale.labels[at] ?? "");
    const number = element("span", count ? compact.format(count) : "");
    const bar = element(none ? "div.bar.none" : "div.bar", number, column, swatch, label);
    bar.hidden = none && !count;
    return bar;
  });
  find("#legend").replaceChildren(element("figcaption", caption), element("div.bars", ...bars));
}

function showKey(key) {
  find("#key").hidden = !key.length;
  find("#key ul").append(...key.map(([colour, names]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("li", swatch, names);
  }));
}

function showFindings(findings) {
  const tally = ["error", "warning", "note"]
    .map((severity) => [findings.filter((each) => each.severity === severity).length, severity])
    .filter(([count]) => count);
  find("#findings span").textContent = tally.map((each) => plural(...each)).join(", ") || "nothing found";
  find("#findings").open = findings.some((each) => each.severity === "error");
  find("#findings div").append(...findings.map((each) => element(
    `div.finding.${each.severity}`,
    element("p", each.message),
    element("ul", ...each.examples.map((example) => element("li", example))),
    element("p", each.fix),
  )));
}

function showRecord(record) {
  const rows = (values) => Object.entries(values).flatMap(([name, value]) => {
    if (value?.constructor === Object) return rows(value);
    return element("tr", element("td", name), element("td", [value ?? "none"].flat().join(", ")));
  });
  find("#record table").append(...rows(record));
}
