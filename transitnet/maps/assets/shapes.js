/* Leaflet layers from the strokes, dots and marks of shapes.py. */

export const INK = "#1c2633";

/* A line drawn some pixels to its right, at any zoom. */
const OffsetLine = L.Polyline.extend({
  _project() {
    L.Polyline.prototype._project.call(this);
    const { offset } = this.options;
    if (!offset) return;
    const paths = L.LineUtil.isFlat(this._latlngs) ? [this._latlngs] : this._latlngs;
    this._rings = paths.map((path, ring) =>
      path.map((_, at) => {
        const [from, to] = [path[at - 1] ?? path[at], path[at + 1] ?? path[at]];
        const way = L.point(to.lat - from.lat, to.lng - from.lng);
        return this._rings[ring][at].add(way.multiplyBy(offset / (Math.hypot(way.x, way.y) || 1)));
      }),
    );
  },
});

const isBold = ({ width }) => width >= 2;

/* Faint lines first, then the bold ones over a white edge. */
export function strokeLayers(strokes, renderer) {
  const line = ({ paths, offset }, style) =>
    new OffsetLine(paths, { offset, renderer, interactive: false, ...style });
  const inked = (stroke) =>
    line(stroke, {
      color: stroke.colour,
      weight: stroke.width,
      opacity: isBold(stroke) ? 1 : 0.42,
      ...(stroke.dashed && { dashArray: "5 4", lineCap: "butt" }),
    });
  const bold = strokes.filter((stroke) => isBold(stroke));
  return [
    ...strokes.filter((stroke) => !isBold(stroke)).map(inked),
    ...bold.map((stroke) => line(stroke, { color: "#fff", weight: stroke.width + 2.2 })),
    ...bold.map(inked),
  ];
}

export function dotLayers({ points, radius, colour, fill = "#fff" }, renderer) {
  const style = { radius, fillColor: fill, color: colour, fillOpacity: 1, weight: radius / 2.2 };
  return points.map((point) => L.circleMarker(point, { ...style, renderer, interactive: false }));
}

export function markLayer(kind, shape, size, colour, renderer) {
  const options = { renderer, interactive: false };
  if (kind === "bands") {
    return new OffsetLine(shape, {
      ...options,
      color: colour,
      weight: size,
      offset: size / 2 + 0.3,
    });
  }
  Object.assign(options, { fillColor: colour, fillOpacity: 1, color: "#fff", weight: 0.4 });
  if (kind === "points") return L.circleMarker(shape[0][0], { ...options, radius: size });
  return L.polygon(shape, { ...options, smoothFactor: 0.2, opacity: 0.6 });
}

/* Which of these layers is on top at a point of the map's layer pane, or -1. */
export const layerAt = (layers, point) =>
  layers.findLastIndex((layer) => layer?._map && layer._containsPoint(point));
