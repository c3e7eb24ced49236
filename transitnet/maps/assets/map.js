/* The map of a sheet, which shows one view at a time. */

import { element, find } from "./dom.js";
import { labelsInView } from "./names.js";
import { Plane } from "./plane.js";
import { classOf, colourOfClass } from "./scale.js";
import { dotLayers, INK, layerAt, markLayer, strokeLayers } from "./shapes.js";

const BLANK = "#e9ecef";
/* From the bottom up. Each has its own canvas, so new colours do not redraw the streets. */
const PANES = ["areas", "streets", "lines", "marks", "edits", "sketch"];

export class NetworkMap {
  constructor(sheet) {
    this.sheet = sheet;
    this.plane = new Plane(sheet.plane);
    this.map = L.map("map", { crs: this.plane.crs, maxZoom: 20, zoomSnap: 0.1 });
    this.showAll();
    this.map.setMinZoom(this.map.getZoom() - 3);
    this.map.attributionControl.setPrefix(false).addAttribution(sheet.credit);
    if (this.plane.geographic) L.control.scale({ imperial: false }).addTo(this.map);
    this.canvas = {};
    PANES.forEach((pane, at) => {
      this.map.createPane(pane).style.zIndex = 401 + at;
      this.canvas[pane] = L.canvas({ pane });
    });
    this.view = {};
    this.marks = L.layerGroup().addTo(this.map);
    /* What a view points at, such as a selected link. */
    this.pointer = L.layerGroup().addTo(this.map);
    this.layers = this.makeLayers();
    this.setEdits(sheet.edits);
    this.map.on("moveend", () => this.placeNames());
  }

  showAll() {
    const padding = { paddingTopLeft: [16, 4], paddingBottomRight: [16, 28] };
    this.map.fitBounds(this.sheet.bounds, { ...padding, animate: false });
  }

  /* Call back with the point that is clicked, or with the middle of the map at Enter. */
  onChoose(callback) {
    const container = this.map.getContainer();
    this.map.on("click", ({ latlng }) => callback(latlng));
    container.onkeydown = ({ key, target }) => {
      if (key === "Enter" && target === container) callback(this.map.getCenter());
    };
    // The cross that Enter clicks at is only for those who use the keys.
    container.onpointerdown = () => container.classList.remove("keyed");
    container.onkeyup = () => container.classList.add("keyed");
  }

  makeLayers() {
    const { sheet, canvas } = this;
    const { outlines, zonePoints, zoneRadius: radius } = sheet;
    this.map.getContainer().style.setProperty("--clear", `${outlines ? 3 : 0.7 * radius}px`);
    this.zones = zonePoints.map((point, zone) => {
      if (!outlines) return point && dotLayers({ points: [point], radius }, canvas.marks)[0];
      return outlines[zone].length
        ? markLayer("areas", outlines[zone], 0, BLANK, canvas.areas).setStyle({ stroke: false })
        : null;
    });
    const zones = this.zones.filter(Boolean);
    // Edges take longer to paint than colours do, so they lie with the streets, which stay.
    if (outlines)
      zones.push(
        markLayer("areas", outlines.flat(), 0, BLANK, canvas.streets).setStyle({ fill: false }),
      );
    else for (const dot of zones) dot.setStyle({ color: INK, weight: radius / 10 });
    const stops = { points: sheet.stopPoints, radius: sheet.stopRadius, colour: INK };
    const layers = [
      ["Zones", zones],
      ["Streets", strokeLayers(sheet.streets, canvas.streets)],
      [sheet.transit ? "Routes" : "Links", strokeLayers(sheet.lines, canvas.lines)],
      [sheet.transit ? "Stops" : "Nodes", dotLayers(stops, canvas.lines)],
      ["Changes", []],
      ["Names", []],
    ];
    return new Map(layers.map(([name, each]) => [name, L.layerGroup(each)]));
  }

  /* The layers that suit a view. */
  usualLayers({ marks, values }) {
    const names = ["Streets", "Names"];
    if (this.sheet.outlines || (values && !marks)) names.push("Zones");
    if (marks?.kind !== "bands") names.push("Routes", "Links", "Changes");
    if (this.sheet.stopPoints.length <= 300) names.push("Stops", "Nodes");
    return new Set(names);
  }

  /* Show the layers of this set, and offer boxes that change it and then call back. */
  showLayers(on, onToggle) {
    const apply = () => {
      for (const [name, layer] of this.layers) {
        if (on.has(name)) layer.addTo(this.map);
        else layer.remove();
      }
      this.muteLines();
    };
    const offered = [...this.layers].filter(
      ([name, it]) => name === "Names" || it.getLayers().length,
    );
    const boxes = offered.reverse().map(([name]) => {
      const box = Object.assign(element("input"), { type: "checkbox", checked: on.has(name) });
      box.onchange = () => {
        if (!on.delete(name)) on.add(name);
        apply();
        onToggle(name, on.has(name));
      };
      const centroids = name === "Zones" && this.sheet.zoneWord !== "zone";
      return element("label", box, centroids ? "Centroids" : name);
    });
    find("#layers").replaceChildren(...boxes);
    apply();
  }

  /* What a scenario closes, changes and adds. */
  setEdits(edits) {
    const group = this.layers.get("Changes").clearLayers();
    for (const layer of this.overlayLayers(edits)) layer.addTo(group);
    this.muteLines();
  }

  overlayLayers({ strokes, dots }) {
    const { edits } = this.canvas;
    return [...strokeLayers(strokes, edits), ...dots.flatMap((each) => dotLayers(each, edits))];
  }

  /* The other routes turn grey while changes show, so that their colours cannot be confused. */
  muteLines() {
    const changes = this.layers.get("Changes");
    this.muted = this.map.hasLayer(changes) && changes.getLayers().length > 0;
    this.map.getPane("lines").classList.toggle("muted", this.muted);
  }

  setView(view) {
    this.view = view;
    const { scale, values, marks } = view;
    const colourOf = (at) => colourOfClass(scale, classOf(scale, (view.shades ?? values)[at]));
    this.zones.forEach((shape, zone) => {
      shape?.setStyle({ fillColor: values && !marks ? colourOf(zone) : BLANK });
    });
    this.marks.clearLayers();
    this.pointer.clearLayers();
    const canvas = marks?.kind === "areas" ? this.canvas.areas : this.canvas.marks;
    marks?.shapes.forEach((shape, at) => {
      markLayer(marks.kind, shape, marks.sizes[at], colourOf(at), canvas).addTo(this.marks);
    });
    for (const layer of view.overlay ? this.overlayLayers(view.overlay) : [])
      layer.addTo(this.pointer);
    if (view.ranking || this.ranked !== false) this.placeNames();
    this.ranked = Boolean(view.ranking);
  }

  placeNames() {
    const group = this.layers.get("Names").clearLayers();
    const ranked = this.view.ranking?.points ?? [];
    for (const label of labelsInView(this.map, this.sheet.names, ranked)) label.addTo(group);
  }

  /* The zone, stop and mark at a point, each as its position or -1. */
  thingsAt(latlng) {
    const point = this.map.latLngToLayerPoint(latlng);
    const zone = this.sheet.outlines ? layerAt(this.zones, point) : -1;
    return {
      zone: zone >= 0 ? zone : this.nearest(this.sheet.zonePoints, latlng, 24),
      stop: this.nearest(this.sheet.stopPoints, latlng, 6),
      mark: layerAt(this.marks.getLayers(), point),
    };
  }

  /* The part in view, in terms that another map of the same place can take up. */
  get frame() {
    const { lat, lng } = this.map.getCenter();
    return { middle: this.plane.coordinates([lat, lng]), zoom: this.map.getZoom() };
  }

  set frame({ middle, zoom }) {
    this.map.setView(this.plane.point(middle), zoom, { animate: false });
  }

  /* Someone else's map underneath, which then shows through the zones. */
  addTiles({ url, credit }) {
    // Leaflet reads a credit as HTML.
    const attribution = element("span", credit).innerHTML;
    L.tileLayer(url, { attribution, maxZoom: 20, maxNativeZoom: 19 }).addTo(this.map);
    this.map.getPane("areas").style.opacity = 0.65;
  }

  /* The length on the plane of one pixel. */
  get pixel() {
    const [from, to] = [0, 1].map((x) => this.map.containerPointToLatLng([x, 0]));
    return to.lng - from.lng;
  }

  nearest(points, { lat, lng }, pixels, eligible = () => true) {
    let [best, least] = [-1, (pixels * this.pixel) ** 2];
    points.forEach((point, at) => {
      const square = point ? (point[0] - lat) ** 2 + (point[1] - lng) ** 2 : Infinity;
      if (square < least && eligible(at)) [best, least] = [at, square];
    });
    return best;
  }

  /* A marker with a letter. The end of a journey has the class "end" too. */
  static pin(className, letter, options = { interactive: false, keyboard: false }) {
    const icon = L.divIcon({ className, html: element("span", letter), iconSize: [22, 22] });
    return L.marker([0, 0], { icon, zIndexOffset: 2000, ...options });
  }
}
