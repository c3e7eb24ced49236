/* The tool that sets where a journey starts and ends. */

import { find } from "../../maps/assets/dom.js";
import { NetworkMap } from "../../maps/assets/map.js";
import { attempt, isRunning, say } from "./client.js";

const ENDS = { origin: "#from", destination: "#to" };

export class Explore {
  constructor(state, map, places) {
    Object.assign(this, { state, map, places, pins: {}, dragged: null });
    for (const [end, input] of Object.entries(ENDS)) {
      const options = { draggable: true, keyboard: false, title: `The ${end}` };
      const pin = NetworkMap.pin(end === "origin" ? "pin" : "pin end", options);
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
      find(input).onchange = ({ target: { value } }) =>
        attempt(() => this.move({ [end]: value.trim() ? places.typed(value) : null }));
    }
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

  escape() {
    this.state.set({ origin: null, destination: null });
  }

  render() {
    for (const [end, input] of Object.entries(ENDS)) {
      const place = this.state.now[end];
      const point = place && this.state.now.show === "times" && this.places.point(place);
      find(input).value = place?.words ?? "";
      if (!point) this.pins[end].remove();
      else if (this.dragged !== end) this.pins[end].setLatLng(point).addTo(this.map.map);
    }
  }
}
