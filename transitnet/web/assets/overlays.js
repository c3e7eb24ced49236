/* Isochrones and a journey, over the colours of the map. */

import { element, figure } from "../../maps/assets/dom.js";
import { label } from "../../maps/assets/names.js";
import { dotLayers, INK, strokeLayers } from "../../maps/assets/shapes.js";

const RIDES = ["#c2188b", "#e06c00", "#7b2bc9", "#d7263d"];

export function isochroneLayers(isochrones, map) {
  const style = { renderer: map.canvas.marks, interactive: false, fill: false, color: INK };
  return isochrones.flatMap(({ within, rings, top }, at) => [
    L.polygon(rings, { ...style, weight: 1.7 - 0.35 * at, opacity: 0.85 }),
    ...(top ? [label(top, "contour", `${figure(within)} min`).setZIndexOffset(1000)] : []),
  ]);
}

/* By leg: a colour for each ride, and null for the rest. */
function coloursOf(legs) {
  let rides = 0;
  return legs.map(({ kind }) => {
    if (kind === "link" || kind === "street") return RIDES[0];
    return kind === "ride" ? RIDES[rides++ % RIDES.length] : null;
  });
}

export const JOURNEY_KEY = { colour: RIDES[0], words: "The journey", look: "line" };

export function journeyLayers({ legs }, map) {
  const [colours, canvas] = [coloursOf(legs), map.canvas.sketch];
  const drawn = legs
    .map((leg, at) => ({ ...leg, colour: colours[at] }))
    .filter(({ path }) => path.length);
  const strokes = drawn.map(({ path, colour }) => {
    return {
      paths: [path],
      colour: colour ?? INK,
      width: colour ? 4.5 : 3,
      dashed: !colour,
    };
  });
  const stops = drawn
    .filter(({ kind }) => kind === "ride")
    .flatMap(({ path, colour }) =>
      dotLayers({ points: [path[0], path.at(-1)], radius: 4.5, colour }, canvas),
    );
  return [...strokeLayers(strokes, canvas), ...stops];
}

export function journeyElements({ headline, legs, remark }) {
  const colours = coloursOf(legs);
  const items = legs.map(({ kind, time, words }, at) => {
    const item = element("li", element("b", `${figure(time, time < 10 ? 1 : 0)} min`), words);
    item.hidden = time < 0.05 && kind !== "ride";
    item.style.borderColor = colours[at];
    return item;
  });
  return [element("h3", headline), element("p.help", remark), element("ol", ...items)];
}
