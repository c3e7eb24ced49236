/* What is under the pointer, in words. */

import { capitalised, element, figure, find, signed } from "./dom.js";

/* A view's value at a zone or a mark. A change is told with what it changes from. */
export function worded({ values, before, unit, noValue, digits, scale }, at) {
  const value = values[at];
  if (value === null) return noValue;
  if (!before)
    return scale.names?.[value] ?? `${figure(value, digits ?? (value < 10 ? 2 : 1))} ${unit}`;
  if (!value) return `No change: ${figure(before[at], 1)} ${unit}`;
  return `${figure(before[at], 1)} → ${figure(before[at] + value, 1)} ${unit} (${signed(value)})`;
}

function describe({ sheet, view }, { zone, stop, mark }) {
  const { values, marks } = view;
  const lines = [];
  if (marks && mark >= 0) lines.push(element("b", marks.labels[mark]), worded(view, mark));
  if (!marks && zone >= 0) {
    lines.push(element("b", capitalised(sheet.zonePlaces[zone])), values ? worded(view, zone) : "");
  }
  if (stop >= 0 && mark < 0 && (sheet.zoneWord === "zone" || !lines.length)) {
    lines.push(element("div", `${sheet.transit ? "Stop" : "Node"}: ${sheet.stopNames[stop]}`));
  }
  return lines;
}

export function followPointer(networkMap) {
  const { map } = networkMap;
  const tip = find("#tip");
  const hide = () => {
    tip.hidden = true;
  };
  const move = (event) => {
    const lines = describe(networkMap, networkMap.thingsAt(map.mouseEventToLatLng(event)));
    tip.hidden = !lines.length;
    if (tip.hidden) return;
    tip.replaceChildren(...lines);
    const [place, size] = [map.mouseEventToContainerPoint(event), map.getSize()];
    tip.style.left = `${Math.min(place.x + 14, size.x - tip.offsetWidth - 4)}px`;
    tip.style.top = `${Math.min(place.y + 14, size.y - tip.offsetHeight - 4)}px`;
  };
  // Leaflet's own mousemove is throttled, and would drop the move on which the pointer rests.
  map.getContainer().addEventListener("mousemove", move, true);
  map.getContainer().addEventListener("mouseleave", hide);
  map.on("click", hide);
}
