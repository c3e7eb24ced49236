/* The list of edits, and saving, opening and downloading. */

import {
  button,
  capitalised,
  download,
  element,
  find,
  option,
  plural,
  write,
} from "../../maps/assets/dom.js";
import { ask, attempt, say } from "./client.js";
import { listed, without } from "./edits.js";
import { EMPTY, same } from "./state.js";

/* A line may break between words, but not at the hyphens of a flag or a date. */
export const commandElement = (command) =>
  element(
    "code",
    ...command
      .split(/( )/)
      .map((word) => (word.includes("-") && word.length < 24 ? element("span", word) : word)),
  );

export class Files {
  constructor(state, scenarios) {
    Object.assign(this, { state, scenarios, sentences: new Map() });
    find("#undo").onclick = () => state.step("past", "future");
    find("#redo").onclick = () => state.step("future", "past");
    find("#name").oninput = () => this.render();
    find("#save").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => this.save(find("#name").value.trim()));
    };
    find("#opening").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => this.open(find("#open").value));
    };
    // Someone may have stored, changed or dropped a scenario while the planner looked elsewhere.
    find("#open").onfocus = window.onfocus = () => attempt(() => this.refresh());
    for (const each of find("#downloads").children) {
      each.onclick = () => attempt(() => this.download(each.value));
    }
  }

  async refresh() {
    const { name, scenario } = this.state.study;
    const answer = await ask("scenarios", name ? { name, scenario } : {});
    this.scenarios = answer.scenarios;
    this.learn({ name, scenario }, answer);
  }

  /* What an answer says of the scenario that it was asked about. */
  learn({ name, scenario }, { sentences, saved }) {
    sentences?.forEach((words, at) => {
      this.sentences.set(JSON.stringify(scenario.edit[at]), words);
    });
    const { stored } = this.state.now;
    const outdated =
      saved === false && !this.saving && stored?.name === name && same(stored.scenario, scenario);
    if (outdated) this.state.set({ stored: { ...stored, outdated } });
    else this.render();
  }

  /* The old text goes along, so that its comments are kept. */
  async save(name) {
    if (this.saving || (this.state.isSaved && this.state.now.stored.name === name)) return;
    const { stored, sketch } = this.state.now;
    const { scenario } = sketch;
    const isSame = stored?.name === name && this.scenarios.includes(name);
    const question = { name, scenario, previous: isSame ? stored.text : null, like: stored?.text };
    this.saving = true;
    try {
      const { text, scenarios } = await ask("save", question);
      say("");
      this.scenarios = scenarios;
      this.state.set({ stored: { name, text, scenario } });
    } finally {
      this.saving = false;
    }
  }

  /* The values are "new", "aside:NUMBER" and "stored:NAME". */
  async open(value) {
    if (this.saving) return;
    const [, kind, name] = value.match(/^(\w+):?(.*)$/s);
    if (kind === "stored") {
      const { text, scenario } = await ask("open", { name });
      if (!this.saving)
        this.state.open({ sketch: { ...EMPTY, scenario }, stored: { name, text, scenario } });
    } else this.state.open(kind === "new" ? {} : this.state.now.aside[name]);
    write(find("#name"), this.state.now.stored?.name ?? "", true);
    this.render();
  }

  async download(what) {
    const { study, now } = this.state;
    const isChange = now.show === "change" && study.scenario;
    const origin = isChange ? null : now.origin?.at;
    const question = { ...study, ...now.measure, what, origin, like: now.stored?.text };
    const read = async (reply) => {
      const about = JSON.parse(reply.headers.get("x-download"));
      return { ...about, blob: await reply.blob() };
    };
    const { blob, name, command, remarks } = await ask("download", question, { kind: what, read });
    say("");
    download(blob, name);
    find("#downloaded").replaceChildren(
      remarks.join(" "),
      ...(command ? [commandElement(command)] : []),
    );
  }

  renderList() {
    const { state } = this;
    const { sketch } = state.now;
    const item = ({ words, action, edits }) => {
      const said = words ?? `${capitalised(action)}…`;
      const remove = button("button", "×", () => state.edit(without(state.now.sketch, edits)));
      remove.ariaLabel = `Remove: ${said}`;
      return element(`li.${action}`, element("span", said), remove);
    };
    const { base, params } = sketch.scenario;
    const rest = [base && `On top of the scenario ${base}`, params && "With its own parameters"];
    const lines = listed(sketch, (edit) => this.sentences.get(JSON.stringify(edit)));
    // An answer that arrives must not take the focus from a button of the list.
    const shown = JSON.stringify([rest, lines]);
    if (shown === this.listed && sketch.scenario === this.scenario) return;
    [this.listed, this.scenario] = [shown, sketch.scenario];
    const fixed = rest.filter(Boolean).map((words) => element("li", words));
    find("#edits").replaceChildren(...fixed, ...lines.map(item));
  }

  renderOpen() {
    const unsaved = ({ sketch, stored }, at) => [
      `Unsaved: ${stored?.name ?? "sketch"}, ${plural(sketch.scenario.edit.length, "change")}`,
      `aside:${at}`,
    ];
    const choices = [
      ...this.scenarios.map((name) => [name, `stored:${name}`]),
      ...this.state.now.aside.map(unsaved),
      ["A new sketch", "new"],
    ];
    if (JSON.stringify(choices) === this.offered) return;
    this.offered = JSON.stringify(choices);
    const { value } = find("#open");
    find("#open").replaceChildren(...choices.map((each) => option(...each)));
    find("#open").selectedIndex = Math.max(
      0,
      choices.findIndex((each) => each[1] === value),
    );
  }

  render() {
    const { state } = this;
    const { past, future, stored, aside } = state.now;
    this.renderList();
    this.renderOpen();
    write(find("#name"), stored?.name ?? "");
    find("#undo").disabled = !past.length;
    find("#redo").disabled = !future.length;
    find("#save button").disabled = find("#downloads [value=scenario]").disabled = !state.scenario;
    const isSaved = state.isSaved && find("#name").value.trim() === stored.name;
    const other = stored?.outdated
      ? ` The project’s “${stored.name}” has been changed or dropped.`
      : "";
    const unsaved = state.scenario
      ? `Not saved${state.isSaved ? " under this name" : ""} yet.${other}`
      : "";
    find("#saved").textContent = isSaved ? `Saved in the project as “${stored.name}”.` : unsaved;
    find("#aside").hidden = !aside.length;
  }
}
