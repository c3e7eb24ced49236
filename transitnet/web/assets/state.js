/* All that the planner has chosen. It belongs to this tab alone, and outlasts a reload. */

const MOST_UNDONE = 200;

export const EMPTY = { scenario: { edit: [] }, drawing: null };

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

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
      /* The part of the map in view, and the layers that were turned on or off. */
      frame: null,
      layers: {},
      /* The scenario, and the route whose stops are being drawn. */
      sketch: EMPTY,
      past: [],
      future: [],
      /* The stored scenario that the sketch began as or was saved to: name, text and scenario.
         It is `outdated` once the project holds something else under that name. */
      stored: null,
      /* Unsaved sketches that were put aside to open another, each with the four above. */
      aside: [],
      ...JSON.parse(sessionStorage.getItem(this.key)),
    };
    this.onChange = () => {};
  }

  /* Keep something that needs no redrawing. */
  keep(changes) {
    this.now = { ...this.now, ...changes };
    try {
      sessionStorage.setItem(this.key, JSON.stringify(this.now));
    } catch {
      // The browser's store is full. The edits matter more than the steps that led to them.
      const brief = (work) => ({ ...work, past: [], future: [] });
      const kept = { ...brief(this.now), aside: this.now.aside.map(brief) };
      sessionStorage.setItem(this.key, JSON.stringify(kept));
    }
  }

  set(changes) {
    this.keep(changes);
    this.onChange();
  }

  /* A step that can be undone. */
  edit(changes) {
    const { sketch, past } = this.now;
    const next = { ...sketch, ...changes };
    const history = { past: [...past, sketch].slice(-MOST_UNDONE), future: [] };
    this.set({ sketch: next, ...history, ...(next.scenario.edit.length && { show: "change" }) });
  }

  /* Undo is step("past", "future"), and redo the reverse. */
  step(from, to) {
    const taken = this.now[from].at(-1);
    if (!taken) return;
    const history = {
      [from]: this.now[from].slice(0, -1),
      [to]: [...this.now[to], this.now.sketch],
    };
    this.set({ sketch: taken, ...history });
  }

  /* Turn to another piece of work. Each has its own steps, so Undo never crosses between two. */
  open(work) {
    const { sketch, past, future, stored } = this.now;
    const aside = this.now.aside.filter((each) => each !== work);
    if (this.scenario && !this.isSaved) aside.push({ sketch, past, future, stored });
    const blank = { sketch: EMPTY, past: [], future: [], stored: null };
    this.set({ ...blank, ...work, aside, ...(work.sketch && { show: "change" }) });
  }

  /* The scenario as the server takes it, or null if it changes nothing. */
  get scenario() {
    const { scenario } = this.now.sketch;
    return scenario.edit.length || scenario.base || scenario.params ? scenario : null;
  }

  get isSaved() {
    const { stored, sketch } = this.now;
    return !stored?.outdated && same(stored?.scenario, sketch.scenario);
  }

  /* What every question begins with. */
  get study() {
    const name = this.isSaved ? this.now.stored.name : null;
    return { options: this.now.options, scenario: this.scenario, name };
  }
}
