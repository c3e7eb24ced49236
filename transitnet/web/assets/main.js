/* The served page: the tools, the map and the answers, all drawn from one state. */

import { capitalised, find, option, write } from "../../maps/assets/dom.js";
import { NetworkMap } from "../../maps/assets/map.js";
import { showKey } from "../../maps/assets/panel.js";
import { Search } from "../../maps/assets/search.js";
import { savePicture } from "../../maps/assets/snapshot.js";
import { followPointer } from "../../maps/assets/tip.js";
import { Answers } from "./answers.js";
import { ask, attempt, say } from "./client.js";
import { Draw } from "./draw.js";
import { Explore } from "./explore.js";
import { Files } from "./files.js";
import { Optimise } from "./optimise.js";
import { Pick } from "./pick.js";
import { Places } from "./places.js";
import { State } from "./state.js";

const project = JSON.parse(find("#data").textContent);
const state = new State(project);
const files = new Files(state, project.scenarios);
const optimise = new Optimise(state);
const all = (selector) => document.querySelectorAll(selector);
/* The map of the study, with its tools and answers. It is made anew for other options. */
let shown = null;
/* The options of the map that is on its way, if one is. */
let wanted = null;

async function loadMap(options) {
  shown?.answers.stop();
  wanted = options;
  let sheet;
  try {
    sheet = await ask("map", { options });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    // The map stays as it was, and so do the options that it is of.
    wanted = null;
    render(true);
    throw error;
  }
  wanted = null;
  shown?.map.map.remove();
  // A fresh element, so that the old map's listeners go with it.
  find("#map").replaceWith(find("#map").cloneNode());
  shown = withTools(new NetworkMap(sheet));
  const { tool, measure } = state.now;
  const needsTransit = ["draw", "optimise"].includes(tool);
  // The first map suggests a time limit. After that, only the planner changes it.
  const within = measure.within ?? sheet.within;
  state.set({
    options,
    measure: { ...measure, within },
    tool: needsTransit && !sheet.transit ? "explore" : tool,
  });
}

function withTools(map) {
  const { kind } = map.plane;
  if (state.now.frame?.kind === kind) map.frame = state.now.frame;
  map.map.on("moveend", () => state.keep({ frame: { ...map.frame, kind } }));
  if (project.tiles && map.plane.geographic) map.addTiles(project.tiles);
  map.map.doubleClickZoom.disable();
  const places = new Places(map);
  const draw = new Draw(state, map, places);
  const pick = new Pick(state, map, (route) => draw.open(route));
  const tools = { explore: new Explore(state, map, places), draw, pick, optimise };
  const reload = () => attempt(() => loadMap(wanted ?? state.now.options));
  const answers = new Answers(state, map, reload, (asked, answer) => files.learn(asked, answer));
  map.onChoose((latlng) => tools[state.now.tool].click?.(latlng));
  followPointer(map);
  new Search(find("#find"), places.entries, (entry) => {
    if (entry.point) map.map.panTo(entry.point, { animate: false });
    if (entry.kind === "route" || (entry.kind === "street" && !map.sheet.transit)) {
      useTool("pick");
      pick.find(
        entry.kind === "route" ? { route: entry.id } : { point: entry.point, reach: 5 * map.pixel },
      );
    } else if (state.now.tool === "explore") tools.explore.move({ origin: places.found(entry) });
  });
  return { map, tools, answers };
}

function useTool(tool) {
  shown?.tools.draw.escape();
  state.set({ tool });
}

function fill(form, values, always) {
  for (const field of form.elements) write(field, values[field.name] ?? "", always);
}

/* Those that suit the tool, and then the planner's own choices. */
function showLayers({ map }, tool) {
  const on = map.usualLayers({ values: [] });
  if (tool === "draw") on.add("Stops");
  for (const [name, checked] of Object.entries(state.now.layers))
    on[checked ? "add" : "delete"](name);
  map.showLayers(on, (name, checked) => {
    state.keep({ layers: { ...state.now.layers, [name]: checked } });
    showKey(shown.answers.key);
  });
}

/* With `always`, the options' fields lose what was typed in them. */
function render(always = false) {
  files.render();
  if (!shown || wanted) return;
  const { options, measure, tool, show } = state.now;
  const { map, tools, answers } = shown;
  const { transit, date, period } = map.sheet;
  fill(
    find("#options"),
    { by: project.ways[0], method: "strategies", date, period, ...options },
    always,
  );
  fill(find("#measure"), measure);
  for (const part of all("[data-transit]")) part.hidden = !transit;
  for (const part of all("[data-dated]")) part.hidden = !date;
  for (const button of all("nav button")) button.ariaPressed = [tool, show].includes(button.value);
  for (const [name, each] of Object.entries(tools)) {
    find(`#${name}`).hidden = name !== tool;
    each.render();
  }
  if (tool !== shown.tool) showLayers(shown, tool);
  shown.tool = tool;
  answers.update();
}

function offer(select, values, words) {
  select.append(...values.map((value) => option(words(value), value)));
  select.parentElement.hidden = !values.length;
}

offer(find("#options [name=by]"), project.ways, capitalised);
offer(find("#measure [name=to]"), project.columns, String);
find("#route [name=follow]").parentElement.hidden = !project.ways.includes("car");
for (const form of all("#options, #measure, #route"))
  form.onsubmit = (event) => event.preventDefault();
find("#options").onchange = ({ target: { name, value } }) => {
  // A date is complete, and the year 0002, as soon as the first digit of its year is typed.
  if (name === "date" && value.startsWith("0")) return;
  say("");
  attempt(() => loadMap({ ...(wanted ?? state.now.options), [name]: value.trim() || undefined }));
};
find("#measure").onchange = ({ currentTarget: form }) => {
  const { to, within } = form.elements;
  if (form.reportValidity())
    state.set({ measure: { to: to.value || null, within: within.valueAsNumber } });
};
for (const button of all("#tools button")) button.onclick = () => useTool(button.value);
for (const button of all("#tabs button")) button.onclick = () => state.set({ show: button.value });
find("#picture").onclick = () => {
  const { map, tools, answers } = shown;
  const plan = state.scenario ? `${state.study.name ?? "Draft plan"} · ` : "";
  savePicture(map, plan + map.sheet.subtitle, [...tools.explore.key, ...answers.key]);
};
find("#problem").onclick = () => say("");
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (key === "escape") {
    if (find("#problem").hidden) shown?.tools[state.now.tool].escape?.();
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
  if (state.scenario !== scenario) {
    say("");
    find("#downloaded").replaceChildren();
  }
  scenario = state.scenario;
  render();
};
attempt(async () => {
  try {
    await loadMap(state.now.options);
  } catch (error) {
    // Options from before a reload may no longer suit the project.
    if (error.name !== "AbortError") await loadMap({});
  }
});
