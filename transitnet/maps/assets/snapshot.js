/* The map as it is on screen, with its headline and key, as a PNG. */

import { download, element } from "./dom.js";
import { classesOf } from "./scale.js";
import { INK } from "./shapes.js";

const [EDGE, COLUMN, LINE, SOFT] = [24, 270, 19, "#5d6877"];

class Paper {
  constructor(width, height) {
    const sharpness = Math.max(2, devicePixelRatio);
    this.canvas = Object.assign(element("canvas"), {
      width: width * sharpness,
      height: height * sharpness,
    });
    // That keeps it in plain memory, from which a browser can print it at once.
    this.pen = this.canvas.getContext("2d", { willReadFrequently: true });
    this.pen.scale(sharpness, sharpness);
    this.box("#fff", 0, 0, width, height);
  }

  box(colour, ...place) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(...place);
  }

  /* A word in the middle of a coloured tag, which is round unless it is long. */
  tag(words, colour, x, y, width, height) {
    const { pen } = this;
    pen.save();
    pen.beginPath();
    pen.roundRect(x, y, width, height, width > height ? 4 : height);
    Object.assign(pen, {
      fillStyle: colour,
      strokeStyle: "#fff",
      lineWidth: 3,
      textAlign: "center",
    });
    pen.stroke();
    pen.fill();
    this.write(words, x + width / 2, y + height / 2 - 5, Infinity, {
      size: 10,
      weight: 700,
      colour: "#fff",
    });
    pen.restore();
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

function copyMap(paper, container, left, top) {
  const { pen } = paper;
  const frame = container.getBoundingClientRect();
  const placeOf = (part) => {
    const { x, y, width, height } = part.getBoundingClientRect();
    return [x - frame.x + left, y - frame.y + top, width, height];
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
  for (const name of container.querySelectorAll(".place span")) {
    const [x, y, width, height] = placeOf(name);
    pen.save();
    pen.translate(x + width / 2, y + height / 2);
    pen.rotate(((Number.parseFloat(name.style.rotate) || 0) * Math.PI) / 180);
    pen.textAlign = "center";
    paper.write(name.textContent, 0, -5, Infinity, { size: 11, weight: 600, halo: true });
    pen.restore();
  }
  for (const tag of container.querySelectorAll(".rank span, .contour span, .pin span")) {
    paper.tag(tag.textContent, getComputedStyle(tag).backgroundColor, ...placeOf(tag));
  }
  for (const bar of container.querySelectorAll(".leaflet-control-scale-line")) {
    const [x, y, width, height] = placeOf(bar);
    paper.box(INK, x, y + height - 2, width, 2);
    paper.write(bar.textContent, x, y, Infinity, { size: 11, halo: true });
  }
  pen.restore();
}

/* The map alone, as a canvas. */
export function stillOf({ map }) {
  const paper = new Paper(map.getSize().x, map.getSize().y);
  copyMap(paper, map.getContainer(), 0, 0);
  return paper.canvas;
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
  for (const { colour, words, look, letter } of items.slice(0, 16)) {
    const [thick, ...pieces] = SAMPLES[look] ?? [];
    if (letter) paper.tag(letter, colour, x + 5, y - 1, 16, 16);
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
  const rows = view.ranking?.rows.map(([name, value], at) => `${at + 1}. ${name}: ${value}`) ?? [];
  y += LINE;
  for (const words of rows) y = paper.write(words, x, y + 2, COLUMN, { size: 11 });
  return y;
}

/* `key` has the lines that show, and each pin as { colour, words, letter }. */
export function savePicture({ map, sheet, view }, subtitle, key) {
  const { x: width, y: mapHeight } = map.getSize();
  const whole = width + COLUMN + EDGE;
  const heading = (paper) =>
    paper.write(view.headline || view.title, EDGE, EDGE, whole, { size: 24, weight: 700 });
  const below = (paper, y) =>
    paper.write(`${sheet.title} · ${subtitle}`, EDGE, y, whole, { size: 15, colour: SOFT });
  const trial = new Paper(1, 1);
  const top = below(trial, heading(trial)) + 13;
  const bottom = Math.max(top + mapHeight, writeColumn(trial, view, key, 0, top));
  const paper = new Paper(whole + 2 * EDGE, bottom + 34);
  below(paper, heading(paper));
  copyMap(paper, map.getContainer(), EDGE, top);
  writeColumn(paper, view, key, width + 2 * EDGE, top);
  paper.write(sheet.footer, EDGE, bottom + 12, whole, { size: 11, colour: SOFT });
  paper.canvas.toBlob((blob) => download(blob, `${view.name ?? "map"}.png`));
}

/* The pins that are on the map, as items of a picture's key. */
export const pinsKey = (pins) =>
  pins
    .filter(([pin]) => pin.getElement())
    .map(([pin, words]) => {
      const tag = pin.getElement().firstChild;
      return { colour: getComputedStyle(tag).backgroundColor, letter: tag.textContent, words };
    });
