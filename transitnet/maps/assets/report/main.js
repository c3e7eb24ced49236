/* The report: which view is on show, and what the reader's clicks change. */

import { element, find } from "../dom.js";
import { NetworkMap } from "../map.js";
import { keyOf, showKey, showView } from "../panel.js";
import { dotLayers, INK } from "../shapes.js";
import { savePicture } from "../snapshot.js";
import { followPointer } from "../tip.js";
import { costsView } from "./costs.js";
import { Matrices } from "./matrices.js";
import { showFindings, showRecord } from "./record.js";

const data = JSON.parse(find("#data").textContent);
const { zoneLabels, zoneWord, zonePoints, edits, subtitle } = data.map;
const matrices = new Matrices(data.skim, document.querySelectorAll("script.matrix"));
const map = new NetworkMap(data.map);
const pin = NetworkMap.pin("pin");
const tabs = [...new Set(["Network", "Costs", ...data.views.map((view) => view.tab)])];
const choicesOf = (name) =>
  ["Network", "Costs"].includes(name)
    ? data.skim.matrices
    : data.views.filter((view) => view.tab === name);
const firstOf = (name) => choicesOf(name).findIndex((choice) => choice.name === data.first);
const chosen = Object.fromEntries(tabs.map((name) => [name, Math.max(firstOf(name), 0)]));
const layersOn = new Map();
const originNamed = new Map(zoneLabels.map((label, zone) => [label, zone]));
let [tab, origin, latest] = [tabs.findLast((name) => firstOf(name) >= 0), data.origin, 0];

function currentView() {
  if (tab === "Costs") return costsView(data, matrices, chosen[tab], origin);
  const choice = choicesOf(tab)[chosen[tab]];
  const hint = `Click a ${zoneWord} to see the costs from it.`;
  if (tab !== "Network") return { ...choice, hint };
  const vertices = "Dark dots are link vertices, where lines meet or end.";
  return { ...choice, title: "The network", facts: data.facts, hint: `${vertices} ${hint}` };
}

async function refresh() {
  const turn = ++latest;
  document.body.setAttribute("aria-busy", "true");
  const view = await currentView();
  if (turn !== latest) return;
  map.setView(view);
  if (tab === "Costs" && zonePoints[origin]) pin.setLatLng(zonePoints[origin]).addTo(map.map);
  else pin.remove();
  const look = `${tab} ${view.marks?.kind}`;
  if (!layersOn.has(look)) layersOn.set(look, map.usualLayers(view));
  if (tab === "Network") layersOn.get(look).add("Link vertices");
  map.showLayers(layersOn.get(look));
  showView(view, zoneWord);
  showKey(keyOf(map, edits));
  showChoices();
  find("#hint").textContent = view.hint;
  document.body.setAttribute("aria-busy", "false");
}

function showChoices() {
  const choices = choicesOf(tab);
  for (const button of find("#tabs").children) {
    button.setAttribute("aria-pressed", button.textContent === tab);
  }
  find("#choice").replaceChildren(...choices.map((each) => element("option", each.title)));
  find("#choice").selectedIndex = chosen[tab];
  find("#choice-label").hidden = choices.length < 2;
  find("#origin-label").hidden = tab !== "Costs";
  find("#origin").value = zoneLabels[origin];
}

function pick(zone) {
  if (zone < 0) return;
  if (matrices.isOrigin(zone)) origin = zone;
  else if (zonePoints[zone]) {
    const isOrigin = (each) => matrices.isOrigin(each);
    origin = map.nearest(zonePoints, L.latLng(zonePoints[zone]), Infinity, isOrigin);
  }
  tab = "Costs";
  refresh();
}

const radius = data.linkVertices.length <= 300 ? 4.5 : 1.8;
const vertices = { points: data.linkVertices, radius, colour: "#fff", fill: INK };
map.layers.set("Link vertices", L.layerGroup(dotLayers(vertices, map.canvas.marks)));
map.map.on("click", ({ latlng }) => pick(map.thingsAt(latlng).zone));
followPointer(map);

find("#subtitle").textContent = subtitle.replace(/(?<=\d,?) /g, "\u00a0");
for (const name of tabs) {
  const onclick = () => {
    tab = name;
    refresh();
  };
  find("#tabs").append(Object.assign(element("button", name), { onclick }));
}
find("#choice").onchange = (event) => {
  chosen[tab] = event.target.selectedIndex;
  refresh();
};
for (const [value, zone] of originNamed) {
  if (matrices.isOrigin(zone)) find("#origins").append(Object.assign(element("option"), { value }));
}
find("#origin").onfocus = (event) => event.target.select();
find("#origin").onchange = ({ target: { value } }) => {
  pick(originNamed.get(value) ?? originNamed.get(`Zone ${value.trim()}`) ?? origin);
};
find("#layers").onchange = () => showKey(keyOf(map, edits));
find("#picture").onclick = () => savePicture(map, subtitle, keyOf(map, edits));
showFindings(data.findings);
showRecord(data.record);
refresh();
