/* The tool that searches for better headways, and adds them to the sketch. */

import { find } from "../../maps/assets/dom.js";
import { ask, attempt, cancel, Problem, say } from "./client.js";
import { withMore } from "./edits.js";

export class Optimise {
  constructor(state) {
    this.state = state;
    find("#search").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => this.run());
    };
    find("#cancel").onclick = () => this.escape();
  }

  async run() {
    const { budget, trips } = find("#search").elements;
    const { study, now } = this.state;
    this.asked = JSON.stringify([study.options, study.scenario]);
    this.show(true, "Searching…");
    let said = "";
    try {
      const demand = (await trips.files[0]?.text()) ?? null;
      const question = { ...study, to: now.measure.to, budget: budget.valueAsNumber / 100, demand };
      const found = await ask("optimise", question);
      say("");
      this.asked = null;
      if (found.edits.length) this.state.edit(withMore(this.state.now.sketch, found.edits));
      this.asked = JSON.stringify([study.options, this.state.scenario]);
      said = found.words;
    } catch (error) {
      if (!(error instanceof Problem)) said = "Stopped. Your changes are as they were.";
      throw error;
    } finally {
      this.show(false, said);
    }
  }

  show(running, words) {
    find("#start").hidden = running;
    find("#cancel").hidden = !running;
    find("#optimised").textContent = words;
  }

  escape() {
    cancel("optimise");
  }

  /* A search, and what it found, hold only for the plan and options that it began with. */
  render() {
    const { options, scenario } = this.state.study;
    if (!this.asked || this.asked === JSON.stringify([options, scenario])) return;
    this.asked = null;
    this.escape();
    find("#optimised").textContent = "";
  }
}
