// Finding room for text on the canvas. A label never covers another, and avoids roads if it can.
import { clamp, distance } from "../../shared/view.js";
import { overlap } from "./lines.js";
import { LINE } from "./marks.js";

/** @typedef {import("./marks.js").Label} Label */
/** A label may go `gap` from the point, in the direction. @typedef {{at: Point, way: Point, gap: number}} Offer */

export const LETTER = 0.58; // of the font's size, on average
/** @type {Point[]} */
export const SIDEWAYS = [
  [1, 0],
  [-1, 0],
];
const CELL = 4; // pixels

/** @param {Point} size of the part of the canvas that may hold labels @param {Drawing["tracks"]} tracks */
export function labelSheet([width, height], tracks) {
  /** @type {Label[]} */
  const labels = [];
  /** @type {View[]} */
  const taken = [];
  /** Made when first needed, which on a map is seldom. @type {ReturnType<typeof inkOf> | undefined} */
  let inkUnder;

  /** @param {Point} at @param {Point} half */
  function reserve([x, y], [across, up]) {
    taken.push([x - across, x + across, y - up, y + up]);
  }

  /**
   * Put a label in the free spot that hides the least road, or the first of several such.
   * @param {Omit<Label, "at">} label @param {Offer[]} offers
   * Then come half of the room that it needs, and the amount of road that is too much to hide.
   */
  function place(label, offers, [across, up] = halfOf(label), tooMuch = Infinity) {
    let [best, least] = [/** @type {Point | null} */ (null), tooMuch];
    for (const { at, way, gap } of offers) {
      // Its nearest corner is `gap` away, or the middle of its side if the way is nearly straight.
      const [x, y] = [across, up].map(
        (half, axis) => at[axis] + way[axis] * gap + half * clamp(2.5 * way[axis], -1, 1),
      );
      const isInside = x >= across && x <= width - across && y >= up && y <= height - up;
      const covers = (/** @type {View} */ [x0, x1, y0, y1]) =>
        x + across > x0 && x - across < x1 && y + up > y0 && y - up < y1;
      if (!isInside || taken.some(covers)) continue;
      inkUnder ??= inkOf([width, height], tracks);
      const ink = inkUnder([x - across, x + across, y - up, y + up]);
      if (ink < least) [best, least] = [[x, y], ink];
      if (!ink) break;
    }
    if (!best) return false;
    reserve(best, [across + 1, up]);
    labels.push({ ...label, at: best });
    return true;
  }

  /** Only where it hides no road. @param {Omit<Label, "at">} label @param {Offer[]} offers */
  function placeClear(label, offers) {
    return place(label, offers, halfOf(label), 1);
  }

  /** @param {Label} label @param {Point[]} ways @param {number} gap @param {Point} [half] */
  function beside(label, ways, gap, half) {
    const offers = ways.map((way) => ({ at: label.at, way, gap }));
    return place(label, offers, half);
  }

  /** At its own spot and angle, or not at all. It takes a row of squares. @param {Label} label */
  function placeTurned(label) {
    const [[across, up], { at, turn = 0 }] = [halfOf(label), label];
    const count = Math.ceil(across / up);
    /** @type {View[]} */
    const squares = [];
    for (let i = 0; i <= count; i++) {
      const out = (across - up / 2) * ((2 * i) / count - 1);
      const [x, y] = [at[0] + out * Math.cos(turn), at[1] + out * Math.sin(turn)];
      /** @type {View} */
      const square = [x - up, x + up, y - up, y + up];
      const isInside = x >= up && x <= width - up && y >= up && y <= height - up;
      if (!isInside || taken.some((other) => overlap(square, other))) return false;
      squares.push(square);
    }
    taken.push(...squares);
    labels.push(label);
    return true;
  }

  return { labels, reserve, place, placeClear, placeTurned, beside };
}

/** @param {Omit<Label, "at">} label @returns {Point} */
function halfOf({ lines, size }) {
  const letters = Math.max(...lines.map((line) => line.length));
  return [(letters * LETTER * size) / 2, (lines.length * LINE * size) / 2];
}

/** Returns the count of cells in a box that a road runs through. @param {Point} size @param {Drawing["tracks"]} tracks */
function inkOf(size, tracks) {
  const [columns, rows] = size.map((pixels) => Math.max(Math.ceil(pixels / CELL) + 1, 0));
  const cells = new Uint8Array(columns * rows);
  for (const { points } of tracks.filter((track) => track !== null)) {
    for (let index = 1; index < points.length; index++) {
      const [from, to] = [points[index - 1], points[index]];
      // Zoomed far in, a road is much longer than the canvas.
      const steps = Math.min(Math.ceil(distance(from, to) / CELL) || 1, columns + rows);
      for (let step = 0; step <= steps; step++) {
        const column = Math.floor((from[0] + ((to[0] - from[0]) * step) / steps) / CELL);
        const row = Math.floor((from[1] + ((to[1] - from[1]) * step) / steps) / CELL);
        if (column >= 0 && column < columns && row >= 0 && row < rows) {
          cells[row * columns + column] = 1;
        }
      }
    }
  }
  return (/** @type {View} */ box) => {
    const [left, right, top, bottom] = box.map((edge) => Math.floor(edge / CELL));
    let count = 0;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) count += cells[row * columns + column];
    }
    return count;
  };
}
