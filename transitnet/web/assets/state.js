/* All that the planner has chosen. It belongs to this tab alone, and outlasts a reload. */

const MOST_UNDONE = 200;

export const EMPTY = { scenario: { edit: [] }, drawing: null, names: {} };

export class State {
  constructor(project) {
    this.key = `transitnet ${project.name}`;
    this.now = {
      options: {},
      measure: { to: project.to },
      tool: "explore",
      show: "times",
      origin: null,
      destination: null,
      /* The scenario, the route that is being drawn, and what to call the links that it edits. */
      sketch: EMPTY,
      past: [],
      future: [],
      /* The stored scenario that the sketch began as or was saved to: name, text and scenario. */
      stored: null,
      ...JSON.parse(sessionStorage.getItem(this.key)),
    };
    this.onChange = () => {};
  }

  set(changes) {
    this.now = { ...this.now, ...changes };
    try {
      sessionStorage.setItem(this.key, JSON.stringify(this.now));
    } catch {
      // The browser's store is full. The edits matter more than the steps that led to them.
      sessionStorage.setItem(this.key, JSON.stringify({ ...this.now, past: [], future: [] }));
    }
    this.onChange();
  }

  /* A step that can be undone. */
  edit(changes, more = {}) {
    const { sketch, past, stored } = this.now;
    const next = { ...sketch, ...changes };
    const history = { past: [...past, { sketch, stored }].slice(-MOST_UNDONE), future: [] };
    this.set({
      sketch: next,
      ...history,
      ...(next.scenario.edit.length && { show: "change" }),
      ...more,
    });
  }

  /* Undo is step("past", "future"), and redo the reverse. */
  step(from, to) {
    const { sketch, stored } = this.now;
    const taken = this.now[from].at(-1);
    if (!taken) return;
    const history = {
      [from]: this.now[from].slice(0, -1),
      [to]: [...this.now[to], { sketch, stored }],
    };
    // A scenario that has been saved since stays saved: the next save must know its text.
    const same = !taken.stored || taken.stored.name === stored?.name;
    this.set({ sketch: taken.sketch, stored: same ? stored : taken.stored, ...history });
  }

  /* The scenario as the server takes it, or null if it changes nothing. */
  get scenario() {
    const { scenario } = this.now.sketch;
    return scenario.edit.length || scenario.base || scenario.params ? scenario : null;
  }

  /* What to count, and within what time. Until the planner says, the map suggests the time. */
  get measure() {
    return { within: this.usualLimit, ...this.now.measure };
  }

  get isSaved() {
    return JSON.stringify(this.now.stored?.scenario) === JSON.stringify(this.now.sketch.scenario);
  }

  /* What every question begins with. */
  get study() {
    const name = this.isSaved ? this.now.stored.name : null;
    return { options: this.now.options, scenario: this.scenario, name };
  }
}
