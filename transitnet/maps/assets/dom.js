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

export function figure(value, digits = 2) {
  const maximumFractionDigits = Math.abs(value) >= 1000 ? 0 : digits;
  return value.toLocaleString("en", { maximumFractionDigits }).replace("-", "−");
}

export const plural = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/* Hand the reader a file. */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
