/* The map as it is on screen, with its headline and key, as a PNG. */

import { download } from "./dom.js";
import { classesOf } from "./scale.js";
import { INK } from "./shapes.js";

const [EDGE, COLUMN, LINE, SOFT] = [24, 270, 19, "#5d6877"];

class Paper {
  constructor(width, height) {
    const sharpness = Math.max(2, devicePixelRatio);
    this.canvas = new OffscreenCanvas(width * sharpness, height * sharpness);
    this.pen = this.canvas.getContext("2d");
    this.pen.scale(sharpness, sharpness);
    this.box("#fff", 0, 0, width, height);
  }

  box(colour, ...place) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(...place);
  }

  /* Wrapped text. Returns where the next line goes. */
  write(words, x, y, width, { size = 13, weight = 400, colour = INK, halo } = {}) {
    const { pen } = this;
    pen.font = `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    pen.textBaseline = "top";
    const lines = [];
    for (const word of words.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    lines.forEach((line, at) => {
      if (halo) pen.strokeText(line, x, y + 1.4 * size * at);
      pen.fillText(line, x, y + 1.4 * size * at);
    });
    return y + 1.4 * size * lines.length;
  }
}

function copyMap(paper, container, top) {
  const { pen } = paper;
  const frame = container.getBoundingClientRect();
  const placeOf = (part) => {
    const { x, y, width, height } = part.getBoundingClientRect();
    return [x - frame.x + EDGE, y - frame.y + top, width, height];
  };
  pen.save();
  pen.beginPath();
  pen.rect(...placeOf(container));
  pen.clip();
  for (const canvas of container.querySelectorAll("canvas")) {
    pen.filter = getComputedStyle(canvas.parentElement).filter;
    pen.drawImage(canvas, ...placeOf(canvas));
  }
  pen.filter = "none";
  for (const pin of container.querySelectorAll(".pin")) {
    const [x, y, width] = placeOf(pin);
    pen.beginPath();
    pen.arc(x + width / 2, y + width / 2, 7, 0, 7);
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 4 });
    pen.fill();
    pen.stroke();
  }
  for (const name of container.querySelectorAll(".place span, .rank span")) {
    const [x, y] = placeOf(name);
    paper.write(name.textContent, x, y + 2, Infinity, { size: 11, weight: 600, halo: true });
  }
  for (const bar of container.querySelectorAll(".leaflet-control-scale-line")) {
    const [x, y, width, height] = placeOf(bar);
    paper.box(INK, x, y + height - 2, width, 2);
    paper.write(bar.textContent, x, y, Infinity, { size: 11, halo: true });
  }
  pen.restore();
}

/* By look: how thick its sample is, and the pieces of it as [start, length]. */
const SAMPLES = {
  line: [4, [0, 26]],
  faint: [1, [0, 26]],
  dashed: [4, [0, 6], [10, 6], [20, 6]],
  dot: [4, [10, 5]],
  area: [LINE - 2, [0, 26]],
};

function writeKey(paper, items, x, top) {
  let y = top;
  for (const { colour, words, look } of items.slice(0, 12)) {
    const [thick, ...pieces] = SAMPLES[look];
    for (const [from, length] of pieces)
      paper.box(colour, x + from, y + 7 - thick / 2, length, thick);
    y = paper.write(words, x + 34, y, COLUMN - 34);
  }
  return y;
}

function writeColumn(paper, view, key, x, top) {
  let y = paper.write(view.title, x, top, COLUMN, { weight: 700 });
  if (view.values) {
    y = writeKey(
      paper,
      classesOf(view),
      x,
      paper.write(view.unit, x, y, COLUMN, { colour: SOFT }) + 4,
    );
  }
  y = writeKey(paper, key, x, y + LINE);
  view.ranking?.rows.forEach(([name, value], at) => {
    y = paper.write(`${at + 1}. ${name}: ${value}`, x, y + (at ? 2 : LINE), COLUMN, { size: 11 });
  });
}

export async function savePicture({ map, sheet, view }, subtitle, key) {
  const { x: width, y: height } = map.getSize();
  const whole = width + COLUMN + EDGE;
  const heading = (paper) =>
    paper.write(view.headline || view.title, EDGE, EDGE, whole, { size: 24, weight: 700 });
  const top = heading(new Paper(1, 1)) + 34;
  const paper = new Paper(whole + 2 * EDGE, top + height + 34);
  const soft = { size: 15, colour: SOFT };
  paper.write(`${sheet.title} · ${subtitle}`, EDGE, heading(paper), whole, soft);
  copyMap(paper, map.getContainer(), top);
  writeColumn(paper, view, key, width + 2 * EDGE, top);
  paper.write(sheet.footer, EDGE, top + height + 12, whole, { ...soft, size: 11 });
  download(await paper.canvas.convertToBlob(), `${view.name ?? "map"}.png`);
}
