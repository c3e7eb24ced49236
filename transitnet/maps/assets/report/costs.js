/* The view of one row of a matrix. views/costs.py makes the same one for a picture. */

import { figure, plural } from "../dom.js";

export async function costsView({ map: sheet, skim, window }, matrices, at, origin) {
  const { zoneLabels, zoneWord } = sheet;
  const matrix = skim.matrices[at];
  const values = await matrices.row(matrix, origin);
  const others = values.filter((value, zone) => value !== null && zone !== origin);
  others.sort((a, b) => a - b);
  const median = (others[others.length >> 1] + others[(others.length - 1) >> 1]) / 2;
  const digits = others.at(-1) >= 10 ? 1 : 2;
  const rough = figure(Number(median.toPrecision(median >= 100 ? 3 : 2)));
  const what = matrix.title.toLowerCase();
  const amount = matrix.unit ? `${rough} ${matrix.unit}` : `a ${what} of ${rough}`;
  const start = sheet.zonePlaces[origin];
  const hints = [
    !others.length &&
      matrix.name !== "fare" &&
      "The network check says why no journey starts here.",
    `Choose a ${zoneWord} to start from it.`,
    skim.origins < zoneLabels.length && `${figure(skim.origins)} of them are origins here.`,
    `Values are rounded to ${figure(matrix.step, 9)}.`,
  ];
  const times = window?.times[origin];
  return {
    ...matrix,
    chart: times && { ...window.chart, y: times },
    values,
    digits: 6,
    title: `${matrix.title} from ${start}`,
    headline: others.length
      ? `Half the ${zoneWord}s reached from ${start} are within ${amount}.`
      : `No journey from ${start} has a ${what}.`,
    noValue: matrix.name === "fare" ? "no journey, or no fare" : "no journey",
    facts: [
      [others.length ? figure(median, digits) : "–", `median ${matrix.unit}`],
      [others.length ? figure(others.at(-1), digits) : "–", "the highest"],
      [figure(others.length), `of ${plural(zoneLabels.length - 1, `other ${zoneWord}`)} reached`],
    ],
    hint: hints.filter(Boolean).join(" "),
  };
}
