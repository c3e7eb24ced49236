/* The tool that picks a route or a road, to close or change it. */

import { element, figure, find } from "../../maps/assets/dom.js";
import { strokeLayers } from "../../maps/assets/shapes.js";
import { ask, attempt, Problem, say } from "./client.js";
import { withRoad, withRoute } from "./edits.js";

const REACH_PIXELS = 14;

export class Pick {
  constructor(state, map) {
    Object.assign(this, { state, map, layer: L.layerGroup().addTo(map.map) });
    const { transit, routes } = map.sheet;
    find("#pick .help").textContent = transit
      ? "Click a route on the map, or choose one, to close it or change how often it runs."
      : "Click a road to close it or change its speed: between two junctions, or all of it.";
    const option = ({ id, name }) => Object.assign(element("option", name), { value: id });
    find("#route-list").replaceChildren(...[{ id: "", name: "Choose…" }, ...routes].map(option));
    find("#route-list").onchange = ({ target: { value } }) =>
      value ? this.find({ route: value }) : this.escape();
    find("#close").onclick = () => this.apply(null);
    find("#picked").onsubmit = (event) => {
      event.preventDefault();
      this.apply(find("#amount").valueAsNumber);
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
        throw new Problem(where.route ? "That route is closed." : `${what} there.`);
      say("");
      this.choose(found[0], found);
    });
  }

  choose(picked, others) {
    this.picked = picked;
    const button = (each) => {
      const made = Object.assign(element("button.action", each.name), { type: "button" });
      made.setAttribute("aria-pressed", each === picked);
      made.onclick = () => this.choose(each, others);
      return made;
    };
    find("#nearby").replaceChildren(...(others.length > 1 ? others.map(button) : []));
    find("#picked").hidden = !picked;
    find("#route-list").value = picked?.route ?? "";
    this.layer.clearLayers();
    if (!picked) return;
    const { name, route, headway, kmh, paths } = picked;
    const [words, amount, now] = route
      ? ["Every, minutes", headway, `runs about every ${figure(headway, 0)} min`]
      : [kmh ? "Speed, km/h" : "Speed, %", kmh ?? 100, kmh && `is at ${figure(kmh, 0)} km/h`];
    find("#picked b").textContent = route ? `Route ${name}` : name;
    find("#picked > span").textContent = (amount && now) || "";
    find("#amount-words").textContent = words;
    find("#amount").value = Math.max(1, Math.round(amount));
    const line = { paths, colour: "#ffb400", width: 5 };
    for (const layer of strokeLayers([line], this.map.canvas.sketch)) layer.addTo(this.layer);
  }

  /* Give what is picked a headway or a speed; or with null, close it. */
  apply(amount) {
    const { picked } = this;
    const sketch = { ...this.state.now.sketch, drawing: null };
    this.escape();
    const factor = amount && amount / (picked.kmh ?? 100);
    this.state.edit(
      picked.route ? withRoute(sketch, picked.route, amount) : withRoad(sketch, picked, factor),
    );
  }

  escape() {
    this.choose(null, []);
  }

  render() {
    const { sketch, tool } = this.state.now;
    if (tool !== "pick" || sketch.scenario !== this.scenario) this.escape();
    this.scenario = sketch.scenario;
  }
}
