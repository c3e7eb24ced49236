/* Words on the map: place names, and the numbers of a ranked list. */

import { element } from "./dom.js";

export function label(point, className, words) {
  const icon = L.divIcon({ className, html: element("span", words), iconSize: [0, 0] });
  return L.marker(point, { icon, interactive: false, keyboard: false });
}

/* The numbers, and then the best landmarks in view, as far as they do not crowd each other. */
export function labelsInView(map, { points, words, most, gap, minor }, ranked) {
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
    const right = x + 12 + 6.8 * words[at].length;
    if (x < 0 || y < 20 || right > size.x || y > size.y || written.has(words[at])) continue;
    // The zoom buttons and the one that saves a picture are in the top corners.
    if (y < 90 && (x < 50 || right > size.x - 120)) continue;
    if (!fits(L.bounds([x - gap, y - 16 - gap], [right + gap, y + gap]))) continue;
    written.add(words[at]);
    labels.push(label(points[at], minor ? "place minor" : "place", words[at]));
  }
  return labels;
}
