/* The report: which view is on show, and which place the reader has chosen. */

import { button, capitalised, element, find } from "../dom.js";
import { NetworkMap } from "../map.js";
import { keyOf, showKey, showView, tableElement } from "../panel.js";
import { entriesOf, Search } from "../search.js";
import { dotLayers, INK } from "../shapes.js";
import { pinsKey, savePicture } from "../snapshot.js";
import { followPointer } from "../tip.js";
import { costsView } from "./costs.js";
import { showFindings } from "./findings.js";
import { Matrices } from "./matrices.js";
import { figuresOf, journeyOf } from "./place.js";
import { preparePrinting } from "./print.js";

const data = JSON.parse(find("#data").textContent);
const { zonePlaces, zoneWord, zonePoints, edits, subtitle } = data.map;
const matrices = new Matrices(data.skim);
const map = new NetworkMap(data.map);
const pins = [NetworkMap.pin("pin", "A"), NetworkMap.pin("pin end", "B")];
const tabs = [...new Set(["Network", "Costs", ...data.views.map((view) => view.tab)])];
const choicesOf = (name) =>
  ["Network", "Costs"].includes(name)
    ? data.skim.matrices
    : data.views.filter((view) => view.tab === name);
const firstOf = (name) => choicesOf(name).findIndex((choice) => choice.name === data.first);
const chosen = Object.fromEntries(tabs.map((name) => [name, Math.max(firstOf(name), 0)]));
const layersOn = new Map();
let [tab, latest] = [tabs.findLast((name) => firstOf(name) >= 0), 0];
/* The reader's zone and the words that found it, and the end of a journey from it. */
let [place, foundAs, destination] = [null, "", null];

/* The zone itself if it is eligible, or else the nearest that is. */
function nearestOf(zone, eligible) {
  if (eligible(zone)) return zone;
  return map.nearest(zonePoints, L.latLng(zonePoints[zone] ?? [0, 0]), Infinity, eligible);
}

const origin = () => nearestOf(place ?? data.origin, (zone) => matrices.isOrigin(zone));

function currentView() {
  if (tab === "Costs") return costsView(data, matrices, chosen[tab], origin());
  const choice = choicesOf(tab)[chosen[tab]];
  const hint = `Choose a ${zoneWord} to read its figures.`;
  if (tab !== "Network") return { ...choice, hint };
  const vertices = "Dark dots are junctions, where lines meet or end.";
  return { ...choice, title: "The network", facts: data.facts, hint: `${vertices} ${hint}` };
}

async function currentJourney() {
  if (destination === null) return [];
  const charted = data.curves && nearestOf(destination, (zone) => data.curves.to.includes(zone));
  const parts = await journeyOf(data, matrices, origin(), destination, charted);
  const moved = `The journey starts at the nearest origin, ${zonePlaces[origin()]}.`;
  return origin() === place ? parts : [element("p.help", moved), ...parts];
}

const pinned = () => [tab === "Costs" ? origin() : place, destination];

async function refresh() {
  const turn = ++latest;
  document.body.setAttribute("aria-busy", "true");
  const [view, journey] = await Promise.all([currentView(), currentJourney()]);
  if (turn !== latest) return;
  map.setView(view);
  pinned().forEach((zone, at) => {
    if (zonePoints[zone]) pins[at].setLatLng(zonePoints[zone]).addTo(map.map);
    else pins[at].remove();
  });
  const look = `${tab} ${view.marks?.kind}`;
  if (!layersOn.has(look)) layersOn.set(look, map.usualLayers(view));
  if (tab === "Network") layersOn.get(look).add("Junctions");
  map.showLayers(layersOn.get(look), () => showKey(keyOf(map, edits)));
  showView(view, zoneWord);
  showKey(keyOf(map, edits));
  showChoices();
  find("#hint").textContent = view.hint;
  find("#place").hidden = place === null;
  if (place !== null) {
    find("#place h2").textContent = foundAs || capitalised(zonePlaces[place]);
    find("#figures").replaceChildren(...figuresOf(data, place));
    find("#pair").replaceChildren(...journey);
  }
  document.body.setAttribute("aria-busy", "false");
}

function showChoices() {
  const choices = choicesOf(tab);
  for (const each of find("#tabs").children) each.ariaPressed = each.textContent === tab;
  find("#choice").replaceChildren(...choices.map((each) => element("option", each.title)));
  find("#choice").selectedIndex = chosen[tab];
  find("#choice-label").hidden = choices.length < 2;
}

async function pick(zone, words = "") {
  if (zone < 0) return;
  [place, foundAs] = [zone, words];
  if (!words) find("#origin").value = "";
  if (tab === "Network") tab = "Costs";
  await refresh();
  find("#place").scrollIntoView({ block: "nearest" });
}

/* The zone that a stop or a street lies in, or else the nearest. */
function zoneOf({ zone, point }) {
  if (point) map.map.panInside(point, { padding: [60, 60], animate: false });
  if (zone !== undefined) return zone;
  const under = map.thingsAt(L.latLng(point)).zone;
  return under >= 0 ? under : map.nearest(zonePoints, L.latLng(point), Infinity);
}

const radius = data.linkVertices.length <= 300 ? 4.5 : 1.8;
const vertices = { points: data.linkVertices, radius, colour: "#fff", fill: INK };
map.layers.set("Junctions", L.layerGroup(dotLayers(vertices, map.canvas.marks)));
map.onChoose((latlng) => pick(map.thingsAt(latlng).zone));
followPointer(map);
preparePrinting(map);

const entries = entriesOf(data.map).filter(({ kind }) => kind !== "route");
new Search(find("#origin"), entries, (entry) => {
  const around = entry.zone === undefined ? `Around ${entry.name}` : entry.name;
  pick(zoneOf(entry), around);
});
new Search(find("#destination"), entries, (entry) => {
  destination = zoneOf(entry);
  refresh();
});
find("#subtitle").textContent = subtitle.replace(/(?<=\d,?) /g, "\u00a0");
find("#warnings").append(...data.warnings.map((words) => element("li", words)));
find("#summary").append(...data.summary.map(tableElement));
for (const table of data.details) {
  find("#details").append(element("details", element("summary", table.title), tableElement(table)));
}
for (const name of tabs) {
  const open = () => {
    tab = name;
    refresh();
  };
  find("#tabs").append(button("button", name, open));
}
find("#choice").onchange = (event) => {
  chosen[tab] = event.target.selectedIndex;
  refresh();
};
find("#picture").onclick = () => {
  const named = pinned().map((zone, at) => [pins[at], capitalised(zonePlaces[zone] ?? "")]);
  savePicture(map, subtitle, [...pinsKey(named), ...keyOf(map, edits)]);
};
showFindings(data.findings);
refresh();
