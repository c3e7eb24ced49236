/* The map. Points are [north, east] on a plane, so one projection serves every network. */

/* An element whose text, which may be a user's, is never read as HTML. */
function element(tag, text = "", ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  made.append(text, ...children);
  return made;
}

/* Two-point lines, drawn some pixels to their right at any zoom. */
const OffsetLine = L.Polyline.extend({
  _project() {
    L.Polyline.prototype._project.call(this);
    const { offset } = this.options;
    if (!offset) return;
    const paths = L.LineUtil.isFlat(this._latlngs) ? [this._latlngs] : this._latlngs;
    paths.forEach(([from, to], at) => {
      const way = L.point(to.lat - from.lat, to.lng - from.lng);
      const shift = way.multiplyBy(offset / (Math.hypot(way.x, way.y) || 1));
      this._rings[at] = this._rings[at].map((point) => point.add(shift));
    });
  },
});

class NetworkMap {
  constructor(data, { onPick, onHover }) {
    this.data = data;
    this.map = L.map("map", {
      crs: L.CRS.Simple, preferCanvas: true, minZoom: -20, maxZoom: 3, zoomSnap: 0.1,
      attributionControl: false,
    });
    this.map.fitBounds(data.bounds, { paddingTopLeft: [16, 4], paddingBottomRight: [16, 28] });
    this.map.setMinZoom(this.map.getZoom() - 3);
    if (data.kind === "metres") L.control.scale({ imperial: false }).addTo(this.map);
    this.dotRadius = Math.max(2.4, Math.min(11, 110 / Math.sqrt(data.zonePoints.length)));
    const clearOfDots = data.outlines ? 3 : 0.7 * this.dotRadius;
    this.map.getContainer().style.setProperty("--clear", `${clearOfDots}px`);
    this.zones = data.zonePoints.map((point, zone) => this.zoneShape(point, zone));
    const zones = L.layerGroup(this.zones.filter(Boolean));
    const lines = NetworkMap.strokes(data.lines);
    const few = (points) => points.length <= 300;
    const stops = NetworkMap.dots(data.stopPoints, few(data.stopPoints) ? 2.6 : 1.3, "#fff", "#1c2633");
    const vertices = NetworkMap.dots(data.linkVertices, few(data.linkVertices) ? 4.5 : 1.8, "#1c2633", "#fff");
    this.flows = L.layerGroup();
    this.names = L.layerGroup();
    // From the bottom up: areas lie under the lines, and dots over them.
    this.layers = new Map([
      ...(data.outlines ? [["Zones", zones]] : []),
      ["Streets", NetworkMap.strokes(data.streets)],
      [data.transit ? "Routes" : "Links", lines],
      ["Loads", this.flows],
      [data.transit ? "Stops" : "Nodes", stops],
      ["Link vertices", vertices],
      ...(data.outlines ? [] : [["Zones", zones]]),
      ["Names", this.names],
    ]);
    this.pin = L.marker([0, 0], {
      icon: L.divIcon({ className: "pin", iconSize: [18, 18] }), interactive: false, keyboard: false,
    });
    this.map.on("moveend", () => this.placeNames());
    this.map.on("click", (event) => onPick(this.zoneAt(event)));
    // Leaflet's own mousemove is throttled, and would drop the move on which the pointer rests.
    this.map.getContainer().addEventListener("mousemove", (event) => {
      const latlng = this.map.mouseEventToLatLng(event);
      const place = { latlng, layerPoint: this.map.mouseEventToLayerPoint(event) };
      onHover(this.map.mouseEventToContainerPoint(event), {
        zone: this.zoneAt(place),
        stop: this.nearest(data.stopPoints, latlng, 6),
        flow: NetworkMap.under(this.flows.getLayers(), place),
      });
    }, true);
    this.map.getContainer().addEventListener("mouseleave", () => onHover(null));
    this.placeNames();
  }

  zoneShape(point, zone) {
    const { outlines } = this.data;
    const options = { interactive: false, fillOpacity: 1, color: "#fff", weight: 0.5 };
    if (outlines) {
      return outlines[zone].length ? L.polygon(outlines[zone], { ...options, smoothFactor: 0.2 }) : null;
    }
    const radius = this.dotRadius;
    const edge = { color: "#1c2633", weight: radius / 10, opacity: 0.7 };
    return point && L.circleMarker(point, { ...options, ...edge, radius });
  }

  static strokes(strokes) {
    const line = (stroke, style) => new OffsetLine(stroke.paths, {
      offset: stroke.offset, interactive: false, ...style,
    });
    const inked = (stroke) => line(stroke, {
      color: stroke.colour, weight: stroke.width, opacity: stroke.bold ? 1 : 0.42,
    });
    const bold = strokes.filter((stroke) => stroke.bold);
    return L.layerGroup([
      ...strokes.filter((stroke) => !stroke.bold).map(inked),
      ...bold.map((stroke) => line(stroke, { color: "#fff", weight: stroke.width + 2.2 })),
      ...bold.map(inked),
    ]);
  }

  static dots(points, radius, fillColor, color) {
    const style = { radius, fillColor, color, fillOpacity: 1, weight: radius / 2.6, interactive: false };
    return L.layerGroup(points.map((point) => L.circleMarker(point, style)));
  }

  static under(shapes, event) {
    return shapes.findLastIndex((shape) => shape?._map && shape._containsPoint(event.layerPoint));
  }

  /* The zone under the pointer, or else the one whose centre is close by; or -1. */
  zoneAt(event) {
    const zone = this.data.outlines ? NetworkMap.under(this.zones, event) : -1;
    return zone >= 0 ? zone : this.nearest(this.data.zonePoints, event.latlng, 24);
  }

  nearest(points, { lat, lng }, pixels, eligible = () => true) {
    let [best, least] = [-1, (pixels / 2 ** this.map.getZoom()) ** 2];
    points.forEach((point, at) => {
      const square = point ? (point[0] - lat) ** 2 + (point[1] - lng) ** 2 : Infinity;
      if (square < least && eligible(at)) [best, least] = [at, square];
    });
    return best;
  }

  /* Show these layers alone. They are added afresh so that they keep their order. */
  show(names) {
    for (const [name, layer] of this.layers) {
      layer.remove();
      if (names.has(name)) layer.addTo(this.map);
    }
  }

  colourZones(colourOf) {
    this.zones.forEach((shape, zone) => shape?.setStyle({ fillColor: colourOf(zone) }));
  }

  setFlows(flows, colourOf) {
    this.flows.clearLayers();
    flows.forEach(({ path, width }, at) => this.flows.addLayer(new OffsetLine(path, {
      color: colourOf(at), weight: width, offset: width / 2 + 0.3, interactive: false,
    })));
  }

  setPin(zone) {
    const point = this.data.zonePoints[zone];
    if (point) this.pin.setLatLng(point).addTo(this.map);
    else this.pin.remove();
  }

  /* Name the most prominent stops in view that do not crowd each other. */
  placeNames() {
    const { stopPoints, stopNames } = this.data;
    const size = this.map.getSize();
    const most = stopPoints.length <= 40 ? 40 : stopPoints.length <= 300 ? 16 : 9;
    const gap = stopPoints.length <= 40 ? 0 : stopPoints.length <= 300 ? 14 : 44;
    const taken = new Map();
    this.names.clearLayers();
    for (let stop = 0; stop < stopPoints.length && taken.size < most; stop++) {
      const name = stopNames[stop];
      const { x, y } = this.map.latLngToContainerPoint(stopPoints[stop]);
      const right = x + 12 + 6.8 * name.length;
      const box = L.bounds([x - gap, y - 16 - gap], [right + gap, y + gap]);
      if (x < 0 || y < 20 || right > size.x || y > size.y || taken.has(name)) continue;
      if ([...taken.values()].some((other) => other.overlaps(box))) continue;
      taken.set(name, box);
      const className = stopPoints.length <= 300 ? "place" : "place minor";
      const icon = L.divIcon({ className, html: element("span", name), iconSize: [0, 0] });
      this.names.addLayer(L.marker(stopPoints[stop], { icon, interactive: false, keyboard: false }));
    }
  }
}
