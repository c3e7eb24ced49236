/* A field that finds stops, routes, streets and zones by any part of a name, or of a zone's texts. */

import { capitalised, element, figure } from "./dom.js";

const MOST_LISTED = 30;
const PLAIN = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };

/* Without capitals, accents or punctuation. */
const fold = (words) =>
  words
    .toLowerCase()
    .normalize("NFKD")
    .replace(/\p{M}|['’]/gu, "")
    .replace(/[ßæœøłđı]/g, (letter) => PLAIN[letter])
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

/* All that a sheet names. Each is { kind, name, detail, id, point }, and `zone` if it is one. */
export function entriesOf(sheet) {
  const { places, zoneIds, zoneLabels, zonePlaces, zonePoints, zoneTexts, zoneWord } = sheet;
  const entries = places.map(([kind, name, detail, id, point]) => ({
    kind,
    name,
    detail,
    id,
    point,
  }));
  const nodes = entries.filter(({ kind }) => kind === zoneWord);
  const node = new Map(nodes.map((entry) => [entry.id, entry]));
  zoneIds.forEach((id, zone) => {
    if (node.has(id)) node.get(id).zone = zone;
    else {
      const [name, point] = [zoneLabels[zone], zonePoints[zone]];
      const near = zonePlaces[zone] === name ? "" : zonePlaces[zone];
      const detail = [near, zoneTexts[zone]].filter(Boolean).join(" · ");
      entries.push({ kind: zoneWord, name, detail, id, point, zone, texts: fold(zoneTexts[zone]) });
    }
  });
  for (const entry of entries) entry.folded = fold(entry.name);
  return entries;
}

/* Those that hold every word typed. `exact` has the whole name or id, and comes first. */
function matching(entries, text) {
  const wanted = fold(text);
  const words = wanted.split(" ");
  const isExact = ({ folded, id }) => (wanted && folded === wanted) || id === text.trim();
  const rank = (entry) => (isExact(entry) ? 0 : entry.folded.startsWith(wanted) ? 1 : 2);
  const holds = ({ folded }) => wanted && words.every((word) => folded.includes(word));
  const isNamed = (entry) => isExact(entry) || holds(entry);
  const named = entries.filter(isNamed).sort((a, b) => rank(a) - rank(b));
  const described = entries.filter(
    (entry) => entry.texts && !isNamed(entry) && holds({ folded: entry.texts }),
  );
  return { all: [...named, ...described], exact: named.filter(isExact) };
}

export class Search {
  /* `choose` gets an entry. `otherwise` gets words that match none, and says if it could use them. */
  constructor(input, entries, choose, otherwise = () => false) {
    Object.assign(this, { input, entries, choose, otherwise, found: [], active: -1 });
    const id = `${input.id}-found`;
    document.getElementById(id)?.remove();
    this.list = Object.assign(element("ul.found"), { id, role: "listbox", hidden: true });
    this.list.tabIndex = -1;
    input.parentElement.after(this.list);
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
    input.setAttribute("aria-controls", id);
    input.oninput = () => this.offer();
    input.onfocus = () => input.select();
    input.onblur = () => this.close();
    input.onkeydown = (event) => this.press(event);
    // A tap on the list must not take the focus, which would close it first.
    this.list.onmousedown = (event) => event.preventDefault();
    this.close();
  }

  offer(note) {
    const text = this.input.value.trim();
    if (!text) return this.close();
    const { all } = matching(this.entries, text);
    this.found = all.slice(0, MOST_LISTED);
    const items = this.found.map((entry, at) => {
      const detail = [capitalised(entry.kind), entry.detail].filter(Boolean).join(" · ");
      return Object.assign(element("li", element("b", entry.name), detail), {
        id: `${this.list.id}-${at}`,
        role: "option",
        onclick: () => this.take(entry),
      });
    });
    const more = all.length - items.length;
    const said = note ?? (more ? `And ${figure(more)} more: type more of the name.` : "");
    if (said)
      items[note ? "unshift" : "push"](Object.assign(element("li.note", said), { role: "alert" }));
    this.list.replaceChildren(...items);
    this.show(items.length > 0);
  }

  show(open) {
    this.list.hidden = !open;
    this.input.ariaExpanded = open;
    this.activate(-1);
  }

  close() {
    this.show(false);
  }

  activate(at) {
    this.active = at;
    const items = this.list.querySelectorAll("[role=option]");
    items.forEach((item, own) => {
      item.ariaSelected = own === at;
    });
    items[at]?.scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", items[at]?.id ?? "");
  }

  press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      if (this.list.hidden) this.offer();
      this.activate(Math.max(0, Math.min(this.active + step, this.found.length - 1)));
    } else if (event.key === "Enter") this.enter();
    else if (event.key === "Escape" && !this.list.hidden) this.close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /* Take what the words name. Where they name several, the reader must say which. */
  enter() {
    const text = this.input.value.trim();
    const { all, exact } = matching(this.entries, text);
    const likely = exact.length ? exact : all;
    if (this.found[this.active]) this.take(this.found[this.active]);
    else if (!exact.length && this.otherwise(text)) this.close();
    else if (likely.length === 1) this.take(likely[0]);
    else if (!likely.length) this.offer(`Nothing here is named “${text}”.`);
    else this.offer(`${figure(likely.length)} places match. Choose one.`);
  }

  take(entry) {
    this.input.value = entry.name;
    this.input.select();
    this.close();
    this.choose(entry);
  }
}
