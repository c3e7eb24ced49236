/* How a sketch's edits are made and removed. Each function returns a new sketch. */

const withEdits = (sketch, edit) => ({ drawing: null, scenario: { ...sketch.scenario, edit } });
const stopsOf = ({ stops = [] }) => (Array.isArray(stops) ? stops : stops.split(/\s+/)).map(String);
const adds = (edit, kind) => edit.action === "add" && kind in edit;
const isOf = (route) => (edit) => !Array.isArray(edit.route) && String(edit.route) === route;
const hasOnly = (edit, keys) => Object.keys(edit).every((key) => keys.includes(key));
const roadOf = ({ link, two_way, street, links, by }) =>
  JSON.stringify([link, two_way, street, links, by]);
const SPEED_KEYS = ["action", "link", "two_way", "street", "links", "by", "speed", "speed_factor"];
const setsSpeed = (road) => (edit) =>
  edit.action === "change" && hasOnly(edit, SPEED_KEYS) && roadOf(edit) === roadOf(road);

/* The first of N1, N2 and so on that no route has. */
export function freeRouteId({ scenario }, { routeIds }) {
  const taken = new Set([...routeIds, ...scenario.edit.map((edit) => edit.route)]);
  let number = 1;
  while (taken.has(`N${number}`)) number++;
  return `N${number}`;
}

/* A drawing is { edit, at, stops, chosen }: an edit and its place in the list, if it has one yet;
   each stop as { id, name, place }; and which of those is chosen. It is no edit until it has two. */
export function withDrawing(sketch, drawing) {
  if (drawing.stops.length < 2) return { ...sketch, drawing };
  const edits = [...sketch.scenario.edit];
  const at = drawing.at ?? edits.length;
  edits[at] = { ...drawing.edit, stops: drawing.stops.map(({ id, place }) => id ?? place) };
  return { ...withEdits(sketch, edits), drawing: { ...drawing, at } };
}

/* The drawing of a route that runs. If the sketch already lists its stops, that edit goes on.
   `stopOf` gives the stop of an id or a point, if it knows it. */
export function drawingOf({ scenario }, { route, name, stops }, stopOf) {
  const at = scenario.edit.findLastIndex((edit) => isOf(route)(edit) && (edit.stops || edit.line));
  const own = scenario.edit[at];
  const listed =
    Array.isArray(own?.stops) && !own.line && !own.times ? own.stops.map(stopOf) : null;
  const drawing = listed?.every(Boolean)
    ? { edit: own, at, stops: listed }
    : { edit: { action: "change", route }, stops: stops.map(stopOf).filter(Boolean) };
  return { ...drawing, name, chosen: drawing.stops.length - 1 };
}

/* Close a route. One that the sketch adds is simply taken out. */
export function withoutRoute(sketch, route) {
  const own = sketch.scenario.edit.filter(isOf(route));
  if (own.some((edit) => edit.action === "add")) return without(sketch, own);
  const others = without(sketch, own).scenario.edit;
  return withEdits(sketch, [...others, { action: "close", route }]);
}

/* Run a route at a headway, or with none, not at all; in a period, or else at all hours. */
export function withHeadway(sketch, route, period, headway) {
  const replaced = (edit) =>
    isOf(route)(edit) &&
    edit.action !== "add" &&
    hasOnly(edit, ["action", "route", "period", "headway", "frequency_factor"]) &&
    (period ? edit.period === period : edit.action === "change");
  const edits = sketch.scenario.edit.filter((edit) => !replaced(edit));
  const added = edits.findIndex((edit) => adds(edit, "route") && isOf(route)(edit) && edit.headway);
  if (added >= 0 && !period)
    return withEdits(sketch, edits.with(added, { ...edits[added], headway }));
  const terms = { route, ...(period && { period }), ...(headway && { headway }) };
  return withEdits(sketch, [...edits, { action: headway ? "change" : "close", ...terms }]);
}

/* Close a road, or with { speed } or { speed_factor }, change it in place of any earlier change. */
export function withRoad(sketch, road, terms) {
  const others = sketch.scenario.edit.filter((edit) => !setsSpeed(road)(edit));
  return withEdits(sketch, [...others, { action: terms ? "change" : "close", ...road, ...terms }]);
}

/* The factor by which the sketch has already changed this road's speed. */
export const speedFactor = ({ scenario }, road) =>
  scenario.edit.findLast(setsSpeed(road))?.speed_factor ?? 1;

export const withMore = (sketch, edits) => withEdits(sketch, [...sketch.scenario.edit, ...edits]);

/* Without some edits, nor the stops that were added for them alone, nor later edits to their route. */
export function without(sketch, removed) {
  const routes = removed.filter((edit) => adds(edit, "route")).map((edit) => edit.route);
  const gone = (edit, at) =>
    removed.includes(edit) ||
    (routes.includes(edit.route) && at > sketch.scenario.edit.indexOf(removed[0]));
  const left = sketch.scenario.edit.filter((edit, at) => !gone(edit, at));
  const [freed, used] = [removed, left].map((edits) => new Set(edits.flatMap(stopsOf)));
  const idle = (edit) => adds(edit, "stop") && freed.has(edit.stop) && !used.has(edit.stop);
  return withEdits(
    sketch,
    left.filter((edit) => !idle(edit)),
  );
}

/* The lines of the list. Edits that read alike share one, and a route's new stops are part of it. */
export function listed({ scenario }, wordsOf) {
  const served = new Set(scenario.edit.flatMap(stopsOf));
  const lines = [];
  for (const edit of scenario.edit) {
    if (adds(edit, "stop") && served.has(String(edit.stop))) continue;
    const words = wordsOf(edit);
    if (words && lines.at(-1)?.words === words) lines.at(-1).edits.push(edit);
    else lines.push({ words, action: edit.action, edits: [edit] });
  }
  return lines;
}
