/* What is under the pointer, in words. */

import { element, figure, find } from "./dom.js";

function describe({ sheet, view }, { zone, stop, mark }) {
  const { values, marks, unit, noValue, digits, scale } = view;
  const worded = (value) => {
    if (value === null) return noValue;
    const sign = view.tab === "Change" && value > 0 ? "+" : "";
    return scale.names?.[value] ?? `${sign}${figure(value, digits)} ${unit}`;
  };
  const lines = [];
  if (marks && mark >= 0) lines.push(element("b", marks.labels[mark]), worded(values[mark]));
  if (!marks && zone >= 0) {
    lines.push(element("b", sheet.zoneLabels[zone]), values ? worded(values[zone]) : "");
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
