/* The answers to what the state asks, on the map and beside it. Each is asked for only once. */

import { element, figure, find } from "../../maps/assets/dom.js";
import { keyOf, showKey, showView } from "../../maps/assets/panel.js";
import { INK } from "../../maps/assets/shapes.js";
import { ask, attempt, cancel } from "./client.js";
import { commandElement } from "./files.js";
import { isochroneLayers, JOURNEY_KEY, journeyElements, journeyLayers } from "./overlays.js";

const NO_EDITS = { strokes: [], dots: [], key: [] };
const PROMPTS = {
  times: "Click anywhere on the map to see how far people can get from there.",
  change: "Draw a route, or change what is there, to see who gains and who loses.",
};

export class Answers {
  /* `onStale` is called if the project has changed under the map, and `onAnswer` with each question and its answer. */
  constructor(state, map, onStale, onAnswer) {
    Object.assign(this, { state, map, onStale, onAnswer, asked: {}, held: {}, drawn: {} });
    this.overlays = {
      isochrones: L.layerGroup().addTo(map.map),
      journey: L.layerGroup().addTo(map.map),
    };
  }

  /* By route: the question, or null if there is none. */
  questions() {
    const { study, now } = this.state;
    const { measure } = now;
    const from = now.show === "times" && now.origin && { ...study, origin: now.origin.at };
    const change = study.scenario && { ...study, ...measure };
    return {
      edits: study.scenario && study,
      times: from && { ...from, ...measure },
      change: now.show === "change" && change,
      journey: from && now.destination && { ...from, destination: now.destination.at },
      isochrones: from && this.map.plane.geographic && { ...from, within: measure.within },
    };
  }

  update() {
    // Isochrones take longest, so they wait until the colours are on the map.
    const asked = {};
    for (const [route, question] of Object.entries(this.questions())) {
      const key = JSON.stringify(question || null);
      if (key === (this.asked[route]?.key ?? "null")) continue;
      cancel(route);
      this.asked[route] = { key, pending: Boolean(question) };
      if (!question || route === "isochrones") delete this.held[route];
      if (question)
        asked[route] = this.fetch(route, question, route === "isochrones" && asked.times);
    }
    this.render();
  }

  fetch(route, question, after) {
    const mine = this.asked[route];
    return attempt(async () => {
      let answer;
      try {
        if (after) await after;
        if (this.asked[route] === mine) answer = await ask(route, question);
      } finally {
        if (this.asked[route] === mine) {
          mine.pending = false;
          this.held[route] = answer;
          if (answer && answer.sheet !== this.map.sheet.id) this.onStale();
          else this.render();
          if (answer) this.onAnswer(question, answer);
        }
      }
    });
  }

  stop() {
    for (const route of Object.keys(this.asked)) cancel(route);
    this.asked = {};
    document.body.classList.add("stale");
  }

  /* Draw something, unless it is what is there already. */
  redraw(part, value, draw) {
    if (part in this.drawn && this.drawn[part] === value) return;
    this.drawn[part] = value;
    draw(value);
  }

  get key() {
    const limits = this.held.isochrones?.isochrones.map(({ within }) => figure(within)).join(", ");
    const contours = limits
      ? [{ colour: INK, words: `Reached in ${limits} minutes`, look: "faint" }]
      : [];
    const journey = this.held.journey?.journey.legs.length ? [JOURNEY_KEY] : [];
    return [...journey, ...contours, ...keyOf(this.map, this.held.edits?.edits ?? NO_EDITS)];
  }

  render() {
    const { map, held } = this;
    const { show } = this.state.now;
    const [view, other] = held[show]?.views ?? [];
    const pending = this.asked[show]?.pending;
    document.body.classList.toggle("stale", Boolean(pending));
    find("#journey").classList.toggle("old", Boolean(this.asked.journey?.pending));
    // A question that has been asked and has no answer has failed.
    const failed = !pending && !view && (this.asked[show]?.key ?? "null") !== "null";
    this.redraw("view", view ?? `${show} ${pending} ${failed}`, () => {
      if (!view && pending) return;
      const shown = view ?? {
        headline: failed ? "There is no answer to this." : PROMPTS[show],
        title: "",
        facts: [],
      };
      map.setView(shown);
      showView(shown, map.sheet.zoneWord);
      find("#also").textContent = other ? [other.headline, ...other.remarks].join(" ") : "";
      performance.mark(`${show} drawn`);
    });
    this.redraw("edits", held.edits, () => map.setEdits(held.edits?.edits ?? NO_EDITS));
    this.redraw("isochrones", held.isochrones, (answer) => {
      this.overlay("isochrones", answer ? isochroneLayers(answer.isochrones, map) : []);
      if (answer) performance.mark("isochrones drawn");
    });
    this.redraw("journey", held.journey, (answer) => {
      this.overlay("journey", answer ? journeyLayers(answer.journey, map) : []);
      find("#journey").hidden = !answer;
      find("#journey").replaceChildren(...(answer ? journeyElements(answer.journey) : []));
    });
    showKey(this.key);
    const current = Object.keys(held).filter((route) => held[route] && !this.asked[route]?.pending);
    const answers = [map.sheet, ...current.map((route) => held[route])];
    const all = (part) => [...new Set(answers.flatMap((answer) => answer[part] ?? []))];
    find("#warnings").replaceChildren(...all("warnings").map((words) => element("li", words)));
    find("#commands div").replaceChildren(
      ...all("command")
        .sort()
        .map((words) => commandElement(words)),
    );
    find("#commands p").hidden = !all("command").some((words) => words.includes("sketch.toml"));
    find("#commands").hidden = !all("command").length;
  }

  overlay(name, layers) {
    const group = this.overlays[name].clearLayers();
    for (const layer of layers) layer.addTo(group);
  }
}
