/* One neighbourhood's figures before and after, and a journey from it. */

import { chartElement } from "../chart.js";
import { capitalised, element, figure, signed } from "../dom.js";
import { tableElement } from "../panel.js";
import { worded } from "../tip.js";

const HEAD = ["", "Before", "After", "Change"];

function compared(title, before, after) {
  const shown = (value) => (value === null ? "no journey" : figure(value, 1));
  const change = before === null || after === null ? null : after - before;
  const size = Math.abs(change) < 1e-6 ? "none" : signed(change, Math.abs(change) < 0.1 ? 3 : 1);
  return [title, shown(before), shown(after), change === null ? "" : size];
}

/* A row for each view of the zones. One of a change takes the place of the one that it changes. */
export function figuresOf({ views }, zone) {
  const ofZones = views.filter((view) => !view.marks);
  const changes = ofZones.filter((view) => view.before);
  const rows = changes.map(({ measure, before, values }) => {
    if (values[zone] === null) return [measure, "–", "–", ""];
    return compared(measure, before[zone], before[zone] + values[zone]);
  });
  const others = ofZones
    .filter((view) => !view.before && !changes.some(({ measure }) => measure === view.title))
    .map((view) => [view.title, worded(view, zone)]);
  const table = (head, own) => own.length && tableElement({ title: "", head, rows: own, note: "" });
  return [table(HEAD, rows), table([], others)].filter(Boolean);
}

/* `charted` is the destination itself if it has a chart, or else the nearest that has one. */
export async function journeyOf(
  { map: sheet, skim, curves },
  matrices,
  origin,
  destination,
  charted,
) {
  const { before } = skim;
  const matrix = skim.matrices.find(({ name }) => name === skim.journey);
  const cell = async (of) => (await matrices.row(of, origin))[destination];
  const title = matrix.title + (matrix.unit ? `, ${matrix.unit}` : "");
  const after = await cell(matrix);
  const row = before
    ? compared(title, await cell(before), after)
    : [title, after === null ? "no journey" : figure(after, 1)];
  const table = {
    title: "",
    head: before ? HEAD : [],
    rows: [row],
  };
  const parts = [
    tableElement({ ...table, note: `Rounded to ${figure(Math.max(matrix.step, 0.1))}.` }),
  ];
  if (!curves) return parts;
  const [minutes, at] = [curves.chart.x.length, curves.to.indexOf(charted)];
  const line = async (id) => {
    const codes = await matrices.codes(id, origin, curves.to.length * minutes);
    return Array.from(codes.subarray(at * minutes, (at + 1) * minutes), (code) =>
      code ? code - 1 : null,
    );
  };
  const [y, earlier] = await Promise.all(curves.ids.map(line));
  if (charted !== destination) {
    const few = `This page charts journeys to ${curves.to.length} places.`;
    parts.push(
      element("p.help", `${few} ${capitalised(sheet.zonePlaces[charted])} is the nearest.`),
    );
  }
  const any = [...y, ...(earlier ?? [])].some((value) => value !== null);
  const none = element("p.help", "No minute of the period has a journey.");
  return [...parts, any ? chartElement({ ...curves.chart, y, before: earlier }) : none];
}
