/* The classes of views/scales.py. The one past the last is for no value. */

const NO_VALUE = "#d9dce1";

export function classOf(scale, value) {
  if (value === null) return scale.colours.length;
  const at = scale.breaks.findIndex((limit) => value <= limit);
  return at < 0 ? scale.breaks.length : at;
}

export const colourOfClass = (scale, at) => scale.colours[at] ?? NO_VALUE;

/* How many of a view's values each class has. */
export function countsOf({ scale, values, shades, counts }) {
  if (!values) return counts;
  const found = Array(scale.colours.length + 1).fill(0);
  for (const value of shades ?? values) found[classOf(scale, value)]++;
  return found;
}

/* A view's classes, as items of a key. */
export function classesOf({ scale, values, shades, noValue }) {
  const all = [...scale.ranges, ...((shades ?? values)?.includes(null) ? [noValue] : [])];
  return all.map((words, at) => ({ colour: colourOfClass(scale, at), words, look: "area" }));
}
