/* The report on paper: the map goes into the text, and all that is folded away opens. */

import { find } from "../dom.js";

export function preparePrinting(networkMap) {
  const { map } = networkMap;
  let restore = null;
  addEventListener("beforeprint", () => {
    if (restore) return;
    const [middle, zoom] = [map.getCenter(), map.getZoom()];
    const folded = [...document.querySelectorAll("details:not([open])")];
    const lay = (printing) => {
      document.body.classList.toggle("printing", printing);
      for (const each of folded) each.open = printing;
      if (printing) find("#sheet").prepend(find("main"));
      else find("aside").after(find("main"));
      map.invalidateSize({ animate: false });
    };
    lay(true);
    networkMap.showAll();
    restore = () => {
      lay(false);
      map.setView(middle, zoom, { animate: false });
      restore = null;
    };
  });
  addEventListener("afterprint", () => restore?.());
}
