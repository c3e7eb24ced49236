/* Places as the planner clicks or finds them. One is { at, words }, where the server takes `at`. */

import { entriesOf } from "../../maps/assets/search.js";

export class Places {
  constructor(map) {
    this.map = map;
    this.entries = entriesOf(map.sheet);
    const stops = this.entries.filter(({ kind }) => kind === "stop");
    this.stops = new Map(stops.map((stop) => [stop.id, stop]));
  }

  /* Without longitudes and latitudes, a network has no places but its zones. */
  clicked(latlng) {
    const { plane, sheet } = this.map;
    if (!plane.geographic) return this.zone(this.map.nearest(sheet.zonePoints, latlng, Infinity));
    const at = plane.coordinates([latlng.lat, latlng.lng]);
    return { at, words: at.map((each) => Number(each.toFixed(4))).join(",") };
  }

  zone(zone) {
    return { at: this.map.sheet.zoneIds[zone], words: this.map.sheet.zoneLabels[zone] };
  }

  /* That of an entry of a search. `remark` says if it is a stop at which nothing calls. */
  found({ zone, point, name, kind, id }) {
    const place = zone === undefined ? this.clicked(L.latLng(point)) : this.zone(zone);
    const idle = kind === "stop" && !this.map.sheet.stopIds.includes(id);
    const remark = idle ? `Nothing calls at ${name} at this time, so people walk from there.` : "";
    return { ...place, remark, ...(Array.isArray(place.at) && { words: name }) };
  }

  /* That of "lon,lat", or null for other words. */
  coordinates(words) {
    const at = words.split(/\s*,\s*/).map((part) => (part ? Number(part) : Number.NaN));
    return at.length === 2 && at.every(Number.isFinite) ? { at, words } : null;
  }

  /* Where a place is on the plane, if it is anywhere. */
  point({ at }) {
    const { plane, sheet } = this.map;
    return Array.isArray(at) ? plane.point(at) : sheet.zonePoints[sheet.zoneIds.indexOf(at)];
  }
}
