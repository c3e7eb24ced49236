/* The list of edits, and saving, opening and downloading. */

import { download, element, find } from "../../maps/assets/dom.js";
import { ask, attempt, say } from "./client.js";
import { listed, without } from "./edits.js";
import { EMPTY } from "./state.js";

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
    this.state = state;
    this.offer(scenarios);
    find("#undo").onclick = () => state.step("past", "future");
    find("#redo").onclick = () => state.step("future", "past");
    find("#save").onsubmit = (event) => {
      event.preventDefault();
      attempt(() => this.save(find("#name").value.trim()));
    };
    find("#open").onchange = ({ target }) => attempt(() => this.open(target.value));
    find("#open").onfocus = () =>
      attempt(async () => this.offer((await ask("scenarios", {})).scenarios));
    for (const button of find("#downloads").children) {
      button.onclick = () => attempt(() => this.download(button.value));
    }
  }

  offer(names) {
    if (JSON.stringify(names) === this.offered) return;
    this.offered = JSON.stringify(names);
    const option = (words, value = words) => Object.assign(element("option", words), { value });
    const first = [option("Choose…", ""), option("None: start again", "base")];
    find("#open").replaceChildren(...first, ...names.map((name) => option(name)));
  }

  async save(name) {
    const { stored, sketch } = this.state.now;
    const previous = stored?.name === name ? stored.text : null;
    const saved = await ask(
      "save",
      { name, scenario: sketch.scenario, previous },
      { kind: Symbol() },
    );
    say("");
    this.offer(saved.scenarios);
    this.state.set({ stored: { name, text: saved.text, scenario: sketch.scenario } });
  }

  /* Opening is a step like any other, so Undo brings back what was there. */
  async open(name) {
    find("#open").value = "";
    if (name === "base") this.state.edit(EMPTY, { stored: null });
    else if (name) {
      const { text, scenario } = await ask("open", { name });
      this.state.edit({ ...EMPTY, scenario }, { stored: { name, text, scenario }, show: "change" });
    }
  }

  async download(what) {
    const { study, measure, now } = this.state;
    const isChange = now.show === "change" && study.scenario;
    const question = { ...study, ...measure, what, origin: isChange ? null : now.origin?.at };
    const read = async (reply) => {
      const about = JSON.parse(reply.headers.get("x-download"));
      return { ...about, blob: await reply.blob() };
    };
    const { blob, name, command } = await ask("download", question, { kind: what, read });
    say("");
    download(blob, name);
    if (command) find("#commands div").append(commandElement(command));
    find("#commands").hidden &&= !command;
  }

  render(routes) {
    const { state } = this;
    const { sketch, past, future, stored } = state.now;
    const item = ({ words, action, edits }) => {
      const remove = Object.assign(element("button", "×"), {
        type: "button",
        ariaLabel: `Remove: ${words}`,
      });
      remove.onclick = () => state.edit(without(state.now.sketch, edits));
      return element(`li.${action}`, element("span", words), remove);
    };
    const { base, params } = sketch.scenario;
    const rest = [
      base && `On top of the scenario ${base}`,
      params && `Set ${Object.keys(params).join(", ")}`,
    ];
    const fixed = rest.filter(Boolean).map((words) => element("li", words));
    find("#edits").replaceChildren(...fixed, ...listed(sketch, routes).map(item));
    find("#undo").disabled = !past.length;
    find("#redo").disabled = !future.length;
    find("#save button").disabled = find("#downloads [value=scenario]").disabled = !state.scenario;
    find("#saved").textContent = state.isSaved
      ? `Saved in the project as “${stored.name}”.`
      : state.scenario
        ? "Not saved yet."
        : "";
    if (stored?.name !== this.named) find("#name").value = stored?.name ?? "";
    this.named = stored?.name;
  }
}
