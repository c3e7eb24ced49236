/* The tool that draws a route, or moves, adds and removes the stops of one that runs. */

import { find, option, write } from "../../maps/assets/dom.js";
import { Search } from "../../maps/assets/search.js";
import { strokeLayers } from "../../maps/assets/shapes.js";
import { attempt, Problem } from "./client.js";
import { drawingOf, freeRouteId, withDrawing } from "./edits.js";

const [COLOUR, SNAP_PIXELS, LEAST_HOP_PIXELS] = ["#1246d6", 8, 44];

/* A field as a key of an edit. One that is empty gives none. */
function termOf({ name, type, value, checked }) {
  if (type === "checkbox") return { [name]: checked ? value : undefined };
  return { [name]: type === "number" ? Number(value) : value.trim() || undefined };
}

export class Draw {
  constructor(state, map, places) {
    Object.assign(this, { state, map, places, form: find("#route") });
    this.layer = L.layerGroup().addTo(map.map);
    map.map.on("zoomend", () => this.drawHandles());
    this.form.onchange = ({ target }) => {
      const { drawing } = this;
      if (drawing && target.reportValidity())
        this.redraw({ edit: { ...drawing.edit, ...termOf(target) } });
    };
    const typed = (stop) => {
      find("#next-stop").value = "";
      attempt(() => this.add(stop));
    };
    new Search(
      find("#next-stop"),
      places.entries.filter(({ kind, point }) => kind !== "route" && point),
      (entry) =>
        typed(
          entry.kind === "stop" ? this.stopOf(entry.id) : this.stopAt(L.latLng(entry.point), 0),
        ),
      (text) => {
        const at = places.coordinates(text)?.at;
        if (at) typed(this.stopOf(at));
        return Boolean(at);
      },
    );
    find("#stops").onchange = ({ target }) => this.choose(target.selectedIndex);
    find("#stops").onkeydown = ({ key }) => {
      if (key === "Delete") find("#remove-stop").click();
    };
    find("#remove-stop").onclick = () => this.keepOnly((at, chosen) => at !== chosen);
    find("#start-here").onclick = () => this.keepOnly((at, chosen) => at >= chosen);
    find("#end-here").onclick = () => this.keepOnly((at, chosen) => at <= chosen);
    find("#finish").onclick = () => this.escape();
  }

  get drawing() {
    return this.state.now.sketch.drawing;
  }

  /* The stop of an id, from the map's or else from these, or a new one at [lon, lat]. */
  stopOf(given, more = {}) {
    if (Array.isArray(given)) return { name: "New stop", place: given };
    const id = String(given);
    const { name, point } = more[id] ?? this.places.stops.get(id) ?? {};
    return point && { id, name, place: this.map.plane.coordinates(point) };
  }

  /* The map's stop within some pixels of a point, or else a new one there. */
  stopAt(latlng, pixels = SNAP_PIXELS) {
    const { sheet, plane } = this.map;
    const id = sheet.stopIds[this.map.nearest(sheet.stopPoints, latlng, pixels)];
    return (id && this.stopOf(id)) || this.stopOf(plane.coordinates([latlng.lat, latlng.lng]));
  }

  /* Begin on the stops of a route that `pick` has found. */
  open(route) {
    this.checkPlane();
    const { sketch } = this.state.now;
    const drawing = drawingOf(sketch, route, (given) => this.stopOf(given, route.places));
    this.state.set({ tool: "draw", sketch: { ...sketch, drawing } });
    const points = drawing.stops.map(({ place }) => this.map.plane.point(place));
    this.map.map.fitBounds(points, { padding: [50, 50], animate: false });
    find("#stops").focus();
  }

  checkPlane() {
    if (this.map.plane.geographic) return;
    throw new Problem(
      "A speed gives times only where stops have a longitude and latitude. Give the route its times in a scenario file.",
    );
  }

  click(latlng) {
    attempt(() => this.add(this.stopAt(latlng)));
  }

  /* Beside the chosen stop, unless told where. The first stop begins a new route. */
  add(stop, where) {
    this.checkPlane();
    if (!this.drawing) {
      if (!this.form.reportValidity()) return;
      const route = freeRouteId(this.state.now.sketch, this.map.sheet);
      const terms = Object.assign({}, ...[...this.form.elements].map(termOf));
      this.redraw({
        edit: { action: "add", route, ...terms, two_way: true },
        stops: [stop],
        chosen: 0,
      });
      return;
    }
    const at = where ?? this.drawing.chosen + Number(find("#side").value);
    this.withStops(this.drawing.stops.toSpliced(at, 0, stop), at);
  }

  keepOnly(kept) {
    const { stops, chosen } = this.drawing;
    const left = stops.filter((_, at) => kept(at, chosen));
    this.withStops(left, kept(0, chosen) ? Math.min(chosen, left.length - 1) : 0);
  }

  /* A route cannot call twice running at one place, so such a step is left undone. */
  withStops(stops, chosen) {
    const repeats = (all) =>
      all.filter(({ place }, at) => String(place) === String(all[at - 1]?.place));
    if (repeats(stops).length > repeats(this.drawing.stops).length) this.drawHandles();
    else this.redraw({ stops, chosen });
  }

  redraw(changes) {
    this.state.edit(withDrawing(this.state.now.sketch, { ...this.drawing, ...changes }));
  }

  choose(chosen) {
    this.state.set({ sketch: { ...this.state.now.sketch, drawing: { ...this.drawing, chosen } } });
  }

  /* Finish the route. */
  escape() {
    if (!this.drawing) return;
    write(this.form.elements.name, "", true);
    this.state.set({ sketch: { ...this.state.now.sketch, drawing: null } });
  }

  render() {
    const { drawing, form } = this;
    const isNew = (drawing?.edit.action ?? "add") === "add";
    find("#drawn").hidden = !drawing;
    find("#draw h3").textContent = drawing?.name ? `Route ${drawing.name}` : "";
    for (const part of form.querySelectorAll("[data-new]")) part.hidden = !isNew;
    if (drawing === this.shown) return;
    this.shown = drawing;
    this.drawHandles();
    if (!drawing) return;
    const { edit, stops, chosen } = drawing;
    write(form.elements.follow, Boolean(edit.follow));
    for (const name of isNew ? ["name", "speed", "headway", "period"] : []) {
      write(form.elements[name], edit[name] ?? "");
    }
    find("#stops").replaceChildren(...stops.map(({ name }, at) => option(`${at + 1}. ${name}`)));
    find("#stops").selectedIndex = chosen;
    const inside = chosen > 0 && chosen < stops.length - 1;
    find("#remove-stop").disabled = stops.length < 3;
    find("#start-here").disabled = find("#end-here").disabled = !inside;
  }

  /* A handle on each stop, and between two, one that adds a stop. They show before the server answers. */
  drawHandles() {
    const { drawing, layer } = this;
    const { map, plane, canvas } = this.map;
    layer.clearLayers();
    if (!drawing) return;
    const points = drawing.stops.map(({ place }) => L.latLng(plane.point(place)));
    const guide = { paths: [points], colour: COLOUR, width: 2, dashed: true };
    for (const line of strokeLayers([guide], canvas.sketch)) line.addTo(layer);
    const handle = (point, className, title) => {
      const icon = L.divIcon({ className, iconSize: [14, 14] });
      return L.marker(point, { icon, title, draggable: true, keyboard: false }).addTo(layer);
    };
    points.forEach((point, at) => {
      const moved = ({ target }) =>
        this.withStops(drawing.stops.with(at, this.stopAt(target.getLatLng())), at);
      handle(point, at === drawing.chosen ? "handle chosen" : "handle", drawing.stops[at].name)
        .on("click", () => this.choose(at))
        .on("dragend", moved);
      const hop = at && map.project(point).distanceTo(map.project(points[at - 1]));
      if (hop < LEAST_HOP_PIXELS) return;
      handle(
        L.latLngBounds(point, points[at - 1]).getCenter(),
        "handle between",
        "Add a stop here",
      ).on("click dragend", ({ target }) => this.add(this.stopAt(target.getLatLng()), at));
    });
  }
}
