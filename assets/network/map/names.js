// On a map, names run along their streets and rivers, wherever a stretch is straight enough.
import { distance } from "../../shared/view.js";
import { short } from "../model/words.js";
import { projected } from "./geometry.js";
import { between, boxOf, gapTo, lengthOf, middleOf, overlap, partOf, rightOf } from "./lines.js";
import { LETTER, SIDEWAYS } from "./room.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./labels.js").Sheet} Sheet */
/** Roads of one name, end to end. @typedef {{name: string, roads: number[], points: Point[], box: View, length: number, weight: number}} Run */

const PIXELS_TO_A_NAME = 11000; // of the canvas's area
const CROOKED_PX = 5; // the most that a street may stray from under its name
const MOST_LETTERS = 36;
/** @type {Point[]} */
const AROUND = [...SIDEWAYS, [0, -1], [0, 1]];

/** @type {WeakMap<Plan, Run[]>} */
const known = new WeakMap();

/** Those of the selection first, then the main streets. @param {Scene} scene @param {Sheet} sheet */
export function nameStreets({ plan, lens, drawing, step, marked, colors }, sheet) {
  const pointedOut = new Set([...step.chosen.roads, ...marked]);
  const picked = new Set([...pointedOut].map((road) => plan.roads[road]?.name));
  const runs = runsOf(plan).filter(
    ({ name, box, length }) =>
      (picked.has(name) || length * lens.scale > 4 * Math.min(name.length, MOST_LETTERS)) &&
      overlap(box, drawing.view),
  );
  runs.sort((one, other) => +picked.has(other.name) - +picked.has(one.name));
  const written = new Set();
  for (const { name, roads, points, weight } of runs) {
    if (written.size * PIXELS_TO_A_NAME > drawing.size[0] * drawing.size[1]) break;
    const bold = picked.has(name);
    // From afar, the names of side streets would hide the town.
    if (written.has(name) || (weight === 1 && drawing.typical < 9 && !bold)) continue;
    const size = weight > 1 || bold ? 11.5 : 10.5;
    const color = bold || weight > 1.5 ? colors.text : colors.muted;
    const widest = roads.reduce((most, i) => Math.max(most, drawing.tracks[i]?.width ?? 0), 0);
    const gap = widest + (bold ? 4 : 1) + 0.6 * size;
    const label = { lines: [short(name, MOST_LETTERS)], size, color, bold };
    if (write(sheet, label, projected(points, lens), gap, drawing.size)) written.add(name);
    // The street that was asked for gets its name, however short or crooked it is.
    const track = drawing.tracks[roads.find((i) => pointedOut.has(i) && drawing.tracks[i]) ?? -1];
    if (!track || written.has(name)) continue;
    if (sheet.beside({ ...label, at: middleOf(track).at }, AROUND, 16)) written.add(name);
  }
}

/** @param {Scene} scene @param {Sheet} sheet @param {{kind: string, name: string, points: Point[]}[]} features */
export function nameRivers({ colors, drawing }, sheet, features) {
  const written = new Set();
  for (const { kind, name, points } of features) {
    if (!kind.startsWith("water") || !name || written.has(name)) continue;
    const label = { lines: [short(name, MOST_LETTERS)], size: 11, color: colors.waterName };
    // An area is named along its shore.
    if (write(sheet, label, points, kind === "water" ? 7 : 0, drawing.size)) written.add(name);
  }
}

/**
 * The spots on offer are counted from the line's middle, so a name stays put during a pan.
 * @param {Sheet} sheet @param {Omit<import("./marks.js").Label, "at">} label
 * @param {Point[]} points @param {number} gap from the line @param {Point} size
 */
function write(sheet, label, points, gap, size) {
  const [length, needs] = [lengthOf(points), label.lines[0].length * LETTER * label.size];
  // A name may overhang a short street a little.
  const span = Math.min(needs, length);
  if (span < 0.75 * needs) return false;
  const stride = Math.max(needs / 3, length / 200);
  for (let turn = 0; stride * Math.ceil(turn / 2) <= (length - span) / 2; turn++) {
    const middle = length / 2 + stride * Math.ceil(turn / 2) * (turn % 2 ? 1 : -1);
    const part = partOf(points, middle - span / 2, middle + span / 2);
    const [start, end] = [part[0], part[part.length - 1]].sort((one, other) => one[0] - other[0]);
    if (!overlap(boxOf([start, end]), [0, size[0], 0, size[1]])) continue;
    if (distance(start, end) < 0.9 * span) continue;
    if (part.some((point) => gapTo(start, end, point) > CROOKED_PX)) continue;
    const [[x, y], below] = [between(start, end, 0.5), rightOf(start, end)];
    const angle = Math.atan2(end[1] - start[1], end[0] - start[0]);
    const offsets = part.map((at) => (at[0] - x) * below[0] + (at[1] - y) * below[1]);
    // A street's name keeps clear of its bends. A river's lies on the water.
    for (const side of gap ? [Math.min(...offsets) - gap, Math.max(...offsets) + gap] : [0]) {
      /** @type {Point} */
      const at = [x + side * below[0], y + side * below[1]];
      if (sheet.placeTurned({ ...label, at, turn: angle })) return true;
    }
  }
  return false;
}

/** The widest first, and then the longest. @param {Plan} plan */
function runsOf(plan) {
  const runs = known.get(plan) ?? strung(plan);
  known.set(plan, runs);
  return runs;
}

/** @param {Plan} plan @returns {Run[]} */
function strung({ roads, courses }) {
  /** The roads that meet at each place, by name. One direction stands for both. @type {Map<string, number[]>} */
  const meeting = new Map();
  const left = new Set(courses.flatMap((x, i) => (x && roads[i].name && x.back < i ? [i] : [])));
  for (const index of left) {
    const { name, from, to } = roads[index];
    for (const key of [`${name}\n${from}`, `${name}\n${to}`]) {
      meeting.set(key, [...(meeting.get(key) ?? []), index]);
    }
  }
  const courseOf = (/** @type {number} */ index) => /** @type {Course} */ (courses[index]);
  const runs = [];
  for (const first of left) {
    left.delete(first);
    const { name = "", from, to } = roads[first];
    const [members, points] = [[first], [...courseOf(first).points]];
    for (let place of [to, from]) {
      for (;;) {
        const next = meeting.get(`${name}\n${place}`)?.find((index) => left.has(index));
        if (next === undefined) break;
        left.delete(next);
        members.push(next);
        const isOnward = roads[next].from === place;
        const line = courseOf(next).points;
        points.push(...(isOnward ? line : [...line].reverse()).slice(1));
        place = isOnward ? roads[next].to : roads[next].from;
      }
      points.reverse();
    }
    const parts = members.map(courseOf);
    runs.push({
      name,
      roads: [...members, ...parts.map(({ back }) => back)],
      points,
      box: boxOf(points),
      length: parts.reduce((sum, { length }) => sum + length, 0),
      weight: parts.reduce((most, { weight }) => Math.max(most, weight), 1),
    });
  }
  return runs.sort((one, other) => other.weight - one.weight || other.length - one.length);
}
