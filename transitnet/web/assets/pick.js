/* The tool that picks a route or a road, to close or change it. */

import { button, element, figure, find, option } from "../../maps/assets/dom.js";
import { strokeLayers } from "../../maps/assets/shapes.js";
import { ask, attempt, cancel, Problem, say } from "./client.js";
import { speedFactor, withHeadway, withoutRoute, withRoad } from "./edits.js";

const REACH_PIXELS = 14;
const UNCHANGED = "That is how it is now, so nothing has changed.";
const rounded = (value) => (value ? String(Number(value.toFixed(1))) : "");

function headwayField({ name, period, headway, uneven }) {
  const limits = { type: "number", min: 0.5, max: 1440, step: "any", placeholder: "none" };
  const field = Object.assign(element("input"), limits, {
    name: period,
    defaultValue: rounded(headway),
  });
  return element(
    "label.when",
    element("span", name, element("small", period.replace("-", "–"))),
    field,
    ...(uneven ? [element("small.uneven", uneven)] : []),
  );
}

export class Pick {
  /* `onReroute` is given a route whose stops are to be edited. */
  constructor(state, map, onReroute) {
    Object.assign(this, { state, map, layer: L.layerGroup().addTo(map.map) });
    find("#pick .help").textContent = map.sheet.transit
      ? "Click a route on the map, or choose one, to change its stops or how often it runs."
      : "Click a road to close it or change its speed: between two junctions, or all of it.";
    find("#route-list").onchange = ({ target: { value } }) =>
      value ? this.find({ route: value }) : this.escape();
    find("#close").onclick = () => this.close();
    find("#reroute").onclick = () => attempt(() => onReroute(this.picked));
    find("#picked").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => state.edit(this.picked.route ? this.withHeadways() : this.withSpeed()));
    };
    this.escape();
  }

  click({ lat, lng }) {
    this.find({ point: [lat, lng], reach: REACH_PIXELS * this.map.pixel });
  }

  find(where) {
    attempt(async () => {
      const { found } = await ask("pick", { ...this.state.study, ...where });
      const what = this.map.sheet.transit ? "No route runs" : "There is no open road";
      if (!found.length)
        throw new Problem(where.route ? "That route does not run at this time." : `${what} there.`);
      say("");
      this.choose(found[0], found);
    });
  }

  choose(picked, others) {
    this.picked = picked;
    const choice = (each) =>
      Object.assign(
        button("button.action", each.name, () => this.choose(each, others)),
        {
          ariaPressed: each === picked,
        },
      );
    find("#nearby").replaceChildren(...(others.length > 1 ? others.map(choice) : []));
    find("#picked").hidden = !picked;
    find("#picked").reset();
    find("#route-list").value = picked?.route ?? "";
    this.layer.clearLayers();
    if (!picked) return;
    const { name, route, about, times, speeds, links, paths } = picked;
    find("#picked b").textContent = route ? `Route ${name}` : name;
    find("#picked > span").textContent = about;
    find("#of-road").hidden = find("#of-road").disabled = Boolean(route);
    find("#of-route").hidden = find("#of-route").disabled = find("#reroute").hidden = !route;
    if (route) find("#times").replaceChildren(...times.map(headwayField));
    else {
      const now = speeds
        ? speeds[0] === speeds[1] && speeds[0]
        : 100 * speedFactor(this.state.now.sketch, links[0]);
      find("#amount-words").textContent = speeds ? "Speed, km/h" : "Speed, %";
      find("#amount").defaultValue = rounded(now);
      find("#amount").placeholder = speeds?.map((speed) => figure(speed)).join(" to ") ?? "";
    }
    const line = { paths, colour: "#ffb400", width: 5 };
    for (const layer of strokeLayers([line], this.map.canvas.sketch)) layer.addTo(this.layer);
  }

  /* Only the times that were changed, since the rest are rounded. */
  withHeadways() {
    const [period, headway] = ["#other-period", "#other-headway"].map((id) =>
      find(id).value.trim(),
    );
    const changed = [...find("#times").querySelectorAll("input")]
      .filter(({ value, defaultValue }) => Number(value) !== Number(defaultValue))
      .map(({ name, value }) => [name, value]);
    if (headway) changed.unshift([period, headway]);
    if (!changed.length) throw new Problem(UNCHANGED);
    return changed.reduce(
      (sketch, [when, minutes]) => withHeadway(sketch, this.picked.route, when, Number(minutes)),
      this.state.now.sketch,
    );
  }

  withSpeed() {
    const { valueAsNumber: amount, defaultValue } = find("#amount");
    if (amount === Number(defaultValue)) throw new Problem(UNCHANGED);
    const terms = this.picked.speeds ? { speed: amount } : { speed_factor: amount / 100 };
    return withRoad(this.state.now.sketch, this.picked.links[0], terms);
  }

  close() {
    const [{ route, links }, { sketch }] = [this.picked, this.state.now];
    this.state.edit(route ? withoutRoute(sketch, route) : withRoad(sketch, links[0]));
  }

  escape() {
    cancel("pick");
    this.choose(null, []);
  }

  render() {
    const { sketch, tool } = this.state.now;
    if (sketch.scenario !== this.scenario) {
      const added = sketch.scenario.edit
        .filter(({ action, route }) => action === "add" && route)
        .map(({ route, name }) => ({ id: route, name: name ?? route }));
      const routes = [{ id: "", name: "Choose…" }, ...added, ...this.map.sheet.routes];
      find("#route-list").replaceChildren(...routes.map(({ id, name }) => option(name, id)));
    }
    if (tool !== "pick" || sketch.scenario !== this.scenario) this.escape();
    this.scenario = sketch.scenario;
  }
}
