/* The tool that sets where a journey starts and ends. */

import { find, write } from "../../maps/assets/dom.js";
import { NetworkMap } from "../../maps/assets/map.js";
import { Search } from "../../maps/assets/search.js";
import { pinsKey } from "../../maps/assets/snapshot.js";
import { isRunning, say } from "./client.js";

const ENDS = { origin: "#from", destination: "#to" };

export class Explore {
  constructor(state, map, places) {
    Object.assign(this, { state, map, places, pins: {}, dragged: null });
    for (const [end, input] of Object.entries(ENDS)) {
      const options = { draggable: true, keyboard: false, title: `The ${end}` };
      const pin = NetworkMap.pin(...(end === "origin" ? ["pin", "A"] : ["pin end", "B"]), options);
      const follow = () => this.move({ [end]: places.clicked(pin.getLatLng()) });
      pin.on("drag", () => {
        this.dragged = end;
        if (!isRunning("times") && !isRunning("journey")) follow();
      });
      pin.on("dragend", () => {
        this.dragged = null;
        follow();
      });
      this.pins[end] = pin;
      const typed = (text) => {
        const place = places.coordinates(text);
        if (place || !text) this.move({ [end]: place });
        return Boolean(place || !text);
      };
      const found = (entry) => this.move({ [end]: places.found(entry) });
      new Search(
        find(input),
        places.entries.filter(({ kind }) => kind !== "route"),
        found,
        typed,
      );
    }
    find("#clear").onclick = () => state.set({ origin: null, destination: null });
  }

  get key() {
    const { origin, destination } = this.state.now;
    return pinsKey([
      [this.pins.origin, `From ${origin?.words}`],
      [this.pins.destination, `To ${destination?.words}`],
    ]);
  }

  move(ends) {
    say("");
    this.state.set({ ...ends, show: "times" });
  }

  /* The start, then the end, and then a new start. */
  click(latlng) {
    const { origin, destination } = this.state.now;
    const place = this.places.clicked(latlng);
    this.move(
      origin && !destination ? { destination: place } : { origin: place, destination: null },
    );
  }

  render() {
    const { origin, destination } = this.state.now;
    find("#clear").disabled = !origin && !destination;
    find("#unserved").textContent = [origin?.remark, destination?.remark].filter(Boolean).join(" ");
    for (const [end, input] of Object.entries(ENDS)) {
      const place = this.state.now[end];
      const point = place && this.state.now.show === "times" && this.places.point(place);
      write(find(input), place?.words ?? "");
      if (!point) this.pins[end].remove();
      else if (this.dragged !== end) this.pins[end].setLatLng(point).addTo(this.map.map);
    }
  }
}
