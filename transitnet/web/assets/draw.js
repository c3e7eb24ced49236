/* The tool that draws a route, a stop at a time. */

import { find } from "../../maps/assets/dom.js";
import { dotLayers, strokeLayers } from "../../maps/assets/shapes.js";
import { attempt, Problem } from "./client.js";
import { freeRouteId, withDrawing } from "./edits.js";

const [COLOUR, SNAP_PIXELS] = ["#1246d6", 8];

export class Draw {
  constructor(state, map, places) {
    Object.assign(this, { state, map, form: find("#route"), layer: L.layerGroup().addTo(map.map) });
    this.form.onchange = ({ target }) => {
      const { drawing } = state.now.sketch;
      if (target.name && drawing) this.redraw(drawing);
    };
    find("#next-stop").onchange = ({ target }) =>
      attempt(() => {
        if (!target.value) return;
        const place = places.typed(target.value);
        target.value = "";
        this.add(place.stop ?? -1, places.point(place));
      });
    find("#finish").onclick = () => this.escape();
  }

  click(latlng) {
    const { sheet, plane } = this.map;
    const pixels = plane.geographic ? SNAP_PIXELS : Infinity;
    attempt(() =>
      this.add(this.map.nearest(sheet.stopPoints, latlng, pixels), [latlng.lat, latlng.lng]),
    );
  }

  /* One of the map's stops or, for -1, a new one at a point. */
  add(stop, point) {
    const { sheet, plane } = this.map;
    if (!plane.geographic) {
      throw new Problem(
        "A speed gives times only where stops have a longitude and latitude. Give the route its times in a scenario file.",
      );
    }
    const { sketch } = this.state.now;
    const { route, stops } = sketch.drawing ?? { route: freeRouteId(sketch, sheet), stops: [] };
    const place = plane.coordinates(sheet.stopPoints[stop] ?? point);
    if (String(stops.at(-1)?.place) === String(place)) return;
    this.redraw({ route, stops: [...stops, { id: sheet.stopIds[stop], place }] });
  }

  redraw(drawing) {
    if (!this.form.reportValidity()) return;
    const { name, speed, headway } = Object.fromEntries(new FormData(this.form));
    const terms = { name: name.trim(), speed: Number(speed), headway: Number(headway) };
    this.state.edit(withDrawing(this.state.now.sketch, { ...drawing, ...terms }));
  }

  /* Finish the route. */
  escape() {
    const { sketch } = this.state.now;
    this.form.elements.name.value = "";
    if (sketch.drawing) this.state.set({ sketch: { ...sketch, drawing: null } });
  }

  /* The route shows at once, before the server has drawn it. */
  render() {
    const { drawing } = this.state.now.sketch;
    find("#finish").disabled = !drawing;
    if (drawing === this.shown) return;
    this.shown = drawing;
    this.layer.clearLayers();
    if (!drawing) return;
    for (const name of ["name", "speed", "headway"]) this.form.elements[name].value = drawing[name];
    const points = drawing.stops.map(({ place }) => this.map.plane.point(place));
    const line = { paths: [points], colour: COLOUR, width: 4 };
    const canvas = this.map.canvas.sketch;
    for (const layer of [
      ...strokeLayers([line], canvas),
      ...dotLayers({ points, radius: 5, colour: COLOUR }, canvas),
    ]) {
      layer.addTo(this.layer);
    }
  }
}
