/* A sketch's edits: how they are made, worded and removed. Each function returns a new sketch. */

import { figure, plural } from "../../maps/assets/dom.js";

const withEdits = (sketch, edit) => ({ ...sketch, scenario: { ...sketch.scenario, edit } });
const linkKey = ({ link, street, by }) => JSON.stringify([by, street ?? link?.toSorted()]);
const stopsOf = ({ stops = [] }) => (Array.isArray(stops) ? stops : stops.split(/\s+/)).map(String);
const adds = (edit, kind) => edit.action === "add" && kind in edit;

/* The first of N1, N2 and so on that no route has. */
export function freeRouteId({ scenario }, { routeIds }) {
  const taken = new Set([...routeIds, ...scenario.edit.map((edit) => edit.route)]);
  let number = 1;
  while (taken.has(`N${number}`)) number++;
  return `N${number}`;
}

/* With the route that is being drawn as it now is. It is no edit until it has two stops. */
export function withDrawing(sketch, drawing) {
  const { route, name, speed, headway } = drawing;
  const edits = sketch.scenario.edit.filter((edit) => edit.route !== route);
  const stops = drawing.stops.map(({ id, place }) => id ?? place);
  if (stops.length > 1) {
    edits.push({
      action: "add",
      route,
      ...(name && { name }),
      stops,
      speed,
      headway,
      two_way: true,
    });
  }
  return { ...withEdits(sketch, edits), drawing };
}

/* Close a route, or with a headway, change it. One that the sketch adds is edited where it is. */
export function withRoute(sketch, route, headway) {
  const edits = sketch.scenario.edit;
  const added = edits.find((edit) => adds(edit, "route") && edit.route === route);
  if (added && !headway) return without(sketch, [added]);
  const own = (edit) => edit.route === route && edit.action === "change";
  const last = edits.findLast(own) ?? added;
  if (last && headway) {
    const { frequency_factor: _, ...kept } = last;
    return withEdits(sketch, edits.with(edits.indexOf(last), { ...kept, headway }));
  }
  const edit = headway ? { action: "change", route, headway } : { action: "close", route };
  return withEdits(sketch, [...edits.filter((each) => !own(each)), edit]);
}

/* Close a stretch of road, or with a factor, multiply its speed as it now is. */
export function withRoad(sketch, { links, name }, factor) {
  const keys = new Set(links.map(linkKey));
  const earlier = (edit) => edit.speed_factor && keys.has(linkKey(edit));
  const edits = links.map((link) => {
    if (!factor) return { action: "close", ...link };
    const same = (edit) => earlier(edit) && linkKey(edit) === linkKey(link);
    const before = sketch.scenario.edit.find(same)?.speed_factor ?? 1;
    return { action: "change", ...link, speed_factor: Number((before * factor).toPrecision(4)) };
  });
  const names = { ...sketch.names, ...Object.fromEntries([...keys].map((key) => [key, name])) };
  const others = sketch.scenario.edit.filter((edit) => !earlier(edit));
  return { ...withEdits(sketch, [...others, ...edits]), names };
}

/* Without some edits, nor the stops that were added for them alone, nor later edits to their route. */
export function without(sketch, removed) {
  const routes = removed.filter((edit) => adds(edit, "route")).map((edit) => edit.route);
  const gone = (edit) =>
    removed.includes(edit) || (edit.action === "change" && routes.includes(edit.route));
  const left = sketch.scenario.edit.filter((edit) => !gone(edit));
  const [freed, used] = [removed, left].map((edits) => new Set(edits.flatMap(stopsOf)));
  const idle = (edit) => adds(edit, "stop") && freed.has(edit.stop) && !used.has(edit.stop);
  return {
    ...withEdits(
      sketch,
      left.filter((edit) => !idle(edit)),
    ),
    drawing: null,
  };
}

function inWords(edit, names, routeNames) {
  const verb = { add: "Add", close: "Close", change: "Change" }[edit.action];
  const route = () => `route ${edit.name ?? routeNames.get(String(edit.route)) ?? edit.route}`;
  const others = edit.turn
    ? `the turn ${edit.turn.join(" – ")}`
    : edit.street
      ? `all of ${edit.street}`
      : edit.links && "a table of links";
  const link = () => names[linkKey(edit)] ?? `the link ${edit.link.join(" – ")}`;
  const stop = () => others ?? `stop ${edit.name ?? edit.stop}`;
  const subject = edit.link ? link() : "route" in edit ? route() : stop();
  const terms = [
    edit.stops && plural(stopsOf(edit).length, "stop"),
    edit.speed && `${figure(edit.speed)} km/h`,
    edit.headway && `every ${figure(edit.headway)} min`,
    edit.frequency_factor && `${figure(edit.frequency_factor)} × as often`,
    edit.speed_factor && `${figure(100 * edit.speed_factor, 0)}% of its speed`,
  ].filter(Boolean);
  return `${verb} ${subject}${terms.length ? `: ${terms.join(", ")}` : ""}`;
}

/* The lines of the list. A road's links share one, and a route's new stops are part of it. */
export function listed({ scenario, names }, routes) {
  const routeNames = new Map(routes.map(({ id, name }) => [id, name]));
  const served = new Set(scenario.edit.flatMap(stopsOf));
  const lines = [];
  for (const edit of scenario.edit) {
    if (adds(edit, "stop") && served.has(String(edit.stop))) continue;
    const words = inWords(edit, names, routeNames);
    if (lines.at(-1)?.words === words) lines.at(-1).edits.push(edit);
    else lines.push({ words, action: edit.action, edits: [edit] });
  }
  return lines;
}
