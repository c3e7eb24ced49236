/* Places as the planner clicks or types them. One is { at, words }, where the server takes `at`. */

import { element, find } from "../../maps/assets/dom.js";
import { Problem } from "./client.js";

const MOST_OFFERED = 6000;

export class Places {
  constructor(map) {
    this.map = map;
    const { stopNames, stopIds, zoneLabels, zoneIds, names } = map.sheet;
    const fold = (words) => words.toLowerCase();
    const entries = (kind, ...lists) =>
      lists.flatMap((list) => list.map((words, at) => [fold(words), { [kind]: at }]));
    // Of several with one name, the first is the most prominent, and a Map keeps the last.
    const all = [
      ...entries("stop", stopNames),
      ...entries("zone", zoneLabels, zoneIds),
      ...entries("stop", stopIds),
      ...entries("name", names.words),
    ];
    this.named = new Map(all.reverse());
    const offered = [...new Set([...stopNames, ...zoneLabels])].slice(0, MOST_OFFERED);
    find("#places").replaceChildren(
      ...offered.map((value) => Object.assign(element("option"), { value })),
    );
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

  /* A place, with `stop` if the words name one. */
  typed(text) {
    const [words, { sheet }] = [text.trim(), this.map];
    const found = this.named.get(words.toLowerCase());
    if (found?.zone !== undefined) return this.zone(found.zone);
    if (found) {
      const point = sheet.stopPoints[found.stop] ?? sheet.names.points[found.name];
      return { ...this.clicked(L.latLng(point)), words, stop: found.stop };
    }
    const at = words.split(/\s*,\s*/).map((part) => (part ? Number(part) : Number.NaN));
    if (at.length === 2 && at.every(Number.isFinite)) return { at, words };
    throw new Problem(
      `There is no stop or zone named “${words}”. Choose one from the list, or give lon,lat.`,
    );
  }

  /* Where a place is on the plane, if it is anywhere. */
  point({ at }) {
    const { plane, sheet } = this.map;
    return Array.isArray(at) ? plane.point(at) : sheet.zonePoints[sheet.zoneIds.indexOf(at)];
  }
}
