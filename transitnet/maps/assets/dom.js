/* Elements and the wording of numbers. */

export const find = (selector) => document.querySelector(selector);

/* An element such as "div.bar.none". Its text may be a user's, and is never read as HTML. */
export function element(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  made.append(...children);
  return made;
}

export const option = (words, value = words) => Object.assign(element("option", words), { value });

export const button = (tag, words, onclick) =>
  Object.assign(element(tag, words), { type: "button", onclick });

const written = new WeakMap();

/* Put a value in a field, unless it is the one put there last: someone may be typing over that. */
export function write(field, value, always = false) {
  if (!always && written.get(field) === value) return;
  written.set(field, value);
  field[field.type === "checkbox" ? "checked" : "value"] = value;
}

export function figure(value, digits = 2) {
  const maximumFractionDigits = Math.abs(value) >= 1000 ? 0 : digits;
  return value.toLocaleString("en", { maximumFractionDigits }).replace("-", "−");
}

export const signed = (value, digits) => `${value > 0 ? "+" : ""}${figure(value, digits)}`;

export const plural = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/* Hand the reader a file. */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
