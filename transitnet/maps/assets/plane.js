/* The plane of basemap/plane.py. Points on it are [north, east]. */

const RADIANS = Math.PI / 180;
const northing = (latitude) => Math.asinh(Math.tan(latitude * RADIANS)) / RADIANS;

export class Plane {
  constructor({ kind, middle, scale }) {
    Object.assign(this, { kind, middle, scale, geographic: kind === "metres" });
  }

  /* A Leaflet CRS whose pixels are those of ordinary map tiles. */
  get crs() {
    const [x, y] = this.middle;
    const world = this.geographic ? 360 * this.scale : 4e7;
    const [left, top] = this.geographic ? [0.5 + x / 360, 0.5 - northing(y) / 360] : [0.5, 0.5];
    return L.extend({}, L.CRS.Simple, {
      transformation: new L.Transformation(1 / world, left, -1 / world, top),
      scale: L.CRS.scale,
      zoom: L.CRS.zoom,
    });
  }

  /* To the network's own [x, y]: longitude and latitude, if it has them. */
  coordinates([north, east]) {
    const [x, y] = this.middle;
    if (!this.geographic) return [x + east / this.scale, y + north / this.scale];
    const latitude = Math.atan(Math.sinh((northing(y) + north / this.scale) * RADIANS)) / RADIANS;
    const longitude = ((x + east / this.scale + 540) % 360) - 180;
    return [longitude, latitude].map((degrees) => Number(degrees.toFixed(6)));
  }

  point([x, y]) {
    const [east, north] = this.middle;
    if (!this.geographic) return [(y - north) * this.scale, (x - east) * this.scale];
    return [northing(y) - northing(north), ((x - east + 540) % 360) - 180].map(
      (degrees) => degrees * this.scale,
    );
  }
}
