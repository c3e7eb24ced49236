/* Words on the map: place names, and the numbers of a ranked list. */

import { element } from "./dom.js";

export function label(point, className, words, angle = null) {
  const html = element("span", words);
  if (angle) html.style.rotate = `${-angle}deg`;
  const icon = L.divIcon({ className, html, iconSize: [0, 0] });
  return L.marker(point, { icon, interactive: false, keyboard: false });
}

/* A place's name is above it and to its right. A street's lies along it. */
function roomFor(point, length, angle) {
  if (angle === null) return L.bounds(point.subtract([0, 16]), point.add([length, 0]));
  const half = [Math.cos, Math.sin].map(
    (part) => 6 + (length / 2) * Math.abs(part((angle * Math.PI) / 180)),
  );
  return L.bounds(point.subtract(half), point.add(half));
}

/* The numbers, and then the best landmarks in view, as far as they do not crowd each other. */
export function labelsInView(map, { points, words, angles, most, gap, minor }, ranked) {
  const size = map.getSize();
  const [boxes, labels, written] = [[], [], new Set()];
  const fits = (box) => !boxes.some((other) => other.overlaps(box)) && boxes.push(box);
  ranked.forEach((point, at) => {
    const middle = point && map.latLngToContainerPoint(point);
    if (middle && fits(L.bounds(middle.subtract([8, 8]), middle.add([8, 8])))) {
      labels.push(label(point, "rank", at + 1));
    }
  });
  for (let at = 0; at < points.length && written.size < most; at++) {
    const { x, y } = map.latLngToContainerPoint(points[at]);
    const [length, angle] = [12 + 6.8 * words[at].length, angles[at]];
    const box = roomFor(L.point(x, y), length, angle);
    const { min, max } = box;
    if (min.x < 0 || min.y < 4 || max.x > size.x || max.y > size.y || written.has(words[at]))
      continue;
    // The zoom buttons and the one that saves a picture are in the top corners.
    if (min.y < 74 && (min.x < 50 || max.x > size.x - 120)) continue;
    if (!fits(L.bounds(min.subtract([gap, gap]), max.add([gap, gap])))) continue;
    written.add(words[at]);
    const look = angle !== null ? "street" : minor ? "minor" : "";
    labels.push(label(points[at], `place ${look}`, words[at], angle));
  }
  return labels;
}
