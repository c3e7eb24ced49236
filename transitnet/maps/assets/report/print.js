/* The report on paper: a still of the whole map goes into the text, and what is folded opens. */

import { find } from "../dom.js";
import { stillOf } from "../snapshot.js";

function wholeMap(networkMap) {
  const { map } = networkMap;
  const [middle, zoom] = [map.getCenter(), map.getZoom()];
  const resize = (posing) => {
    find("#map").classList.toggle("posing", posing);
    map.invalidateSize({ animate: false });
  };
  resize(true);
  networkMap.showAll();
  const still = stillOf(networkMap);
  resize(false);
  map.setView(middle, zoom, { animate: false });
  return still;
}

export function preparePrinting(networkMap) {
  let folded = [];
  addEventListener("beforeprint", () => {
    find("#still").replaceChildren(wholeMap(networkMap), networkMap.sheet.credit);
    folded = [...folded, ...document.querySelectorAll("details:not([open])")];
    for (const each of folded) each.open = true;
  });
  addEventListener("afterprint", () => {
    for (const each of folded.splice(0)) each.open = false;
  });
}
