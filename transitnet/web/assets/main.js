/* The served page: the tools, the map and the answers, all drawn from one state. */

import { capitalised, element, find } from "../../maps/assets/dom.js";
import { NetworkMap } from "../../maps/assets/map.js";
import { showKey } from "../../maps/assets/panel.js";
import { savePicture } from "../../maps/assets/snapshot.js";
import { followPointer } from "../../maps/assets/tip.js";
import { Answers } from "./answers.js";
import { ask, attempt, say } from "./client.js";
import { Draw } from "./draw.js";
import { Explore } from "./explore.js";
import { Files } from "./files.js";
import { Pick } from "./pick.js";
import { Places } from "./places.js";
import { State } from "./state.js";

const project = JSON.parse(find("#data").textContent);
const state = new State(project);
const files = new Files(state, project.scenarios);
const all = (selector) => document.querySelectorAll(selector);
/* The map of the study, with its tools and answers. It is made anew for other options. */
let shown = null;

async function loadMap(options) {
  shown?.answers.stop();
  let sheet;
  try {
    sheet = await ask("map", { options });
  } catch (error) {
    // The map stays as it was, and so do the options that it is of.
    if (error.name !== "AbortError" && shown) render();
    throw error;
  }
  const old = shown?.map;
  const frame = old?.plane.geographic && sheet.plane.kind === "metres" && old.frame;
  old?.map.remove();
  // A fresh element, so that the old map's listeners go with it.
  find("#map").replaceWith(find("#map").cloneNode());
  const map = new NetworkMap(sheet);
  if (frame) map.frame = frame;
  if (project.tiles && map.plane.geographic) map.addTiles(project.tiles);
  map.map.doubleClickZoom.disable();
  const places = new Places(map);
  const tools = {
    explore: new Explore(state, map, places),
    draw: new Draw(state, map, places),
    pick: new Pick(state, map),
  };
  const answers = new Answers(state, map, () => attempt(() => loadMap(state.now.options)));
  map.map.on("click", ({ latlng }) => tools[state.now.tool].click(latlng));
  map.map.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target.id === "map") tools[state.now.tool].click(map.map.getCenter());
  });
  followPointer(map);
  state.usualLimit = sheet.within;
  shown = { map, tools, answers, layers: map.usualLayers({ values: [] }) };
  state.set({
    options,
    tool: sheet.transit || state.now.tool !== "draw" ? state.now.tool : "explore",
  });
}

function fill(form, values) {
  for (const field of form.elements) field.value = values[field.name] ?? "";
}

function render() {
  if (!shown) return;
  const { options, tool, show } = state.now;
  const { map, tools, answers, layers } = shown;
  const { sheet } = map;
  fill(find("#options"), {
    by: project.ways[0],
    method: "strategies",
    date: sheet.date,
    period: sheet.period,
    ...options,
  });
  fill(find("#measure"), state.measure);
  for (const part of all("[data-transit]")) part.hidden = !sheet.transit;
  for (const part of all("[data-dated]")) part.hidden = !sheet.date;
  for (const button of all("nav button")) button.ariaPressed = [tool, show].includes(button.value);
  for (const [name, each] of Object.entries(tools)) {
    find(`#${name}`).hidden = name !== tool;
    each.render();
  }
  if (tool !== shown.tool) {
    shown.tool = tool;
    map.showLayers(tool === "draw" ? new Set([...layers, "Stops"]) : layers);
  }
  files.render(sheet.routes);
  answers.update();
}

function offer(select, values, words) {
  select.append(
    ...values.map((value) => Object.assign(element("option", words(value)), { value })),
  );
  select.parentElement.hidden = !values.length;
}

offer(find("#options [name=by]"), project.ways, capitalised);
offer(find("#measure [name=to]"), project.columns, String);
for (const form of all("#options, #measure, #route"))
  form.onsubmit = (event) => event.preventDefault();
find("#options").onchange = ({ target: { name, value } }) => {
  // A date is complete, and the year 0002, as soon as the first digit of its year is typed.
  if (name === "date" && value.startsWith("0")) return;
  say("");
  attempt(() => loadMap({ ...state.now.options, [name]: value.trim() || undefined }));
};
find("#measure").onchange = ({ currentTarget: form }) => {
  const { to, within } = form.elements;
  if (form.reportValidity())
    state.set({ measure: { to: to.value || null, within: within.valueAsNumber } });
};
for (const button of all("#tools button")) {
  button.onclick = () => {
    shown?.tools.draw.escape();
    state.set({ tool: button.value });
  };
}
for (const button of all("#tabs button")) button.onclick = () => state.set({ show: button.value });
find("#layers").onchange = () => showKey(shown.answers.key);
find("#picture").onclick = () =>
  savePicture(shown.map, shown.map.sheet.subtitle, shown.answers.key);
find("#problem").onclick = () => say("");
// The cross that Enter clicks at is only for those who use the keys.
document.addEventListener("pointerdown", () => find("#map").classList.remove("keyed"));
document.addEventListener("keyup", ({ key }) => {
  if (/^(Tab|Arrow|Enter)/.test(key)) find("#map").classList.add("keyed");
});
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (key === "escape") {
    if (find("#problem").hidden) shown?.tools[state.now.tool].escape();
    say("");
  } else if (
    (event.ctrlKey || event.metaKey) &&
    ["z", "y"].includes(key) &&
    !event.target.matches("input")
  ) {
    event.preventDefault();
    find(key === "y" || event.shiftKey ? "#redo" : "#undo").click();
  }
});

let scenario = state.scenario;
state.onChange = () => {
  if (state.scenario !== scenario) say("");
  scenario = state.scenario;
  render();
};
// Options from before a reload may no longer suit the project.
attempt(() => loadMap(state.now.options).catch(() => loadMap({})));
