/* The classes of views/scales.py. The last is for no value. */

export function classOf(scale, value) {
  if (value === null) return scale.colours.length - 1;
  const at = scale.breaks.findIndex((limit) => value <= limit);
  return at < 0 ? scale.breaks.length : at;
}

/* How many of a view's values each class has. */
export function countsOf({ scale, values, counts }) {
  if (!values) return counts;
  const found = scale.colours.map(() => 0);
  for (const value of values) found[classOf(scale, value)]++;
  return found;
}

/* Each class in words. */
export function rangesOf({ names, labels }) {
  if (names) return names;
  const between = labels.slice(1).map((high, at) => `${labels[at]} to ${high}`);
  return [`${labels[0]} or less`, ...between, `over ${labels.at(-1)}`];
}
