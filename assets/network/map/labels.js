// Text on the canvas. A label for which there is no room is left out.
import { distance } from "../../shared/view.js";
import { amount, counted } from "../model/numbers.js";
import { formula, short, signed, timeText } from "../model/words.js";
import { lengthOf, middleOf } from "./lines.js";
import { LETTER, SIDEWAYS } from "./room.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {ReturnType<typeof import("./room.js").labelSheet>} Sheet */

const MOST_PLACES = 130;
const MOST_ROADS = 120;
const FEW_ROADS = 16; // have room for sentences. More get a bare number each.
const MOST_NAMES = 20;
const ALONG = [0.42, 0.58, 0.34, 0.66, 0.26, 0.74]; // where else a long road's name may go
const ONE_LINE = 12; // letters of a place's name

/** @param {Scene} scene @param {Sheet} sheet */
export function labelPlaces({ drawing, plan, colors, step, first }, sheet) {
  const [width, height] = drawing.size;
  const picked = [first, step.chosen.place, ...(step.chosen.pair ?? [])];
  /** @type {[string, Disc][]} */
  const inView = [];
  drawing.discs.forEach((disc, id) => {
    const [x, y] = disc.at;
    // A map's junctions have numbers that mean nothing to a reader.
    const isNamed = !plan.isMap || picked.includes(id) || (disc.radius > 2 && !/^-?\d+$/.test(id));
    if (isNamed && x > 0 && x < width && y > 0 && y < height) inView.push([id, disc]);
  });
  const ends = inView.filter(([, { isEnd }]) => isEnd).length;
  const showsAll =
    inView.length <= MOST_PLACES && drawing.typical >= (inView.length > 20 ? 130 : 75);
  const shown = inView.filter(
    ([id, { isEnd, holdsName }]) =>
      showsAll || holdsName || (isEnd && ends <= MOST_PLACES * 0.6) || picked.includes(id),
  );
  const rank = (/** @type {[string, Disc]} */ [id, disc]) => 2 * +picked.includes(id) + +disc.isEnd;
  for (const [, { at, radius }] of shown) sheet.reserve(at, [0.7 * radius, 0.7 * radius]);
  for (const [id, { at, radius, isEnd, holdsName }] of shown.sort(
    (one, other) => rank(other) - rank(one),
  )) {
    const inside = Math.min(16, 1.1 * radius, (1.65 * radius) / (LETTER * id.length));
    if (holdsName && inside >= 9) {
      const color = isEnd && drawing.ends <= 12 ? colors.surface : colors.text;
      sheet.labels.push({ at, lines: [id], size: inside, color, bold: true, bare: true });
      continue;
    }
    const isMain = holdsName || (isEnd && drawing.ends <= 12) || picked.includes(id);
    const [size, color] = isMain
      ? [width < 500 ? 11 : 13, colors.text]
      : [10.5, isEnd ? colors.text : colors.muted];
    const [outX, outY] = [at[0] < width / 2 ? -0.7 : 0.7, at[1] < height / 2 ? -0.7 : 0.7];
    /** @type {Point[]} */
    const ways = [
      [Math.sign(outX), 0],
      [0, Math.sign(outY)],
      [outX, outY],
      [-outX, outY],
      [outX, -outY],
      [-outX, -outY],
      [0, -Math.sign(outY)],
    ];
    sheet.beside(
      { at, lines: folded(short(id)), size, color, bold: isMain },
      isMain ? ways : ways.slice(2),
      radius + (isMain ? 4 : 3),
    );
  }
}

/** A long name in two lines, parted at the space nearest its middle. @param {string} name */
function folded(name) {
  const spaces = [...name.matchAll(/ /g)].map(({ index }) => index);
  if (name.length <= ONE_LINE || !spaces.length) return [name];
  const off = (/** @type {number} */ index) => Math.abs(index - name.length / 2);
  const [at] = spaces.sort((one, other) => off(one) - off(other));
  return [name.slice(0, at), name.slice(at + 1)];
}

/** Values beside the roads that have room, and each name once. @param {Scene} scene @param {Sheet} sheet */
export function labelRoads(scene, sheet) {
  const { drawing, plan, colors, step, toned } = scene;
  // From afar, only the selection has a label. On a map, names.js writes the names.
  const isFar = drawing.typical < (plan.isMap ? 80 : 34);
  const indices = isFar ? (plan.isMap ? [] : step.chosen.roads) : drawing.inView;
  const inView = indices.flatMap((index) => {
    const track = drawing.tracks[index];
    return track ? [{ track, index }] : [];
  });
  const isWordy = !plan.isMap && drawing.typical >= (inView.length <= FEW_ROADS ? 105 : 260);
  const isNumbered = inView.length <= MOST_ROADS * (plan.isMap ? 2 : 1) && drawing.typical >= 80;
  const isChosen = (/** @type {number} */ index) => step.chosen.roads.includes(index);
  const written = new Set();
  /** A street's name may go beside any of its roads. @type {Map<string, typeof inView>} */
  const streets = new Map();
  for (const road of inView.sort((one, other) => +isChosen(other.index) - +isChosen(one.index))) {
    const { track, index } = road;
    const { name } = step.net.roads[index];
    if (isWordy && lengthOf(track.points) > 50) {
      const lines = [...(name ? [short(name)] : []), ...roadLines(scene, index)];
      const style = {
        size: drawing.typical > 220 ? 14 : 11.5,
        color: toned.get(index) ?? colors.text,
      };
      const offers = sidesOf(scene, track, index).slice(0, track.paired ? 1 : 2);
      // Short of room, a formula goes before its value does.
      const brief = lines.map((line) => line.replace(/^takes .* = /, "takes "));
      const tries = [lines, brief, lines.slice(0, -1)].filter((each) => each.length);
      if (tries.some((each) => sheet.place({ ...style, lines: each }, offers))) written.add(name);
    } else if (name && !plan.isMap) {
      const others = streets.get(name) ?? [];
      if (!others.length || isChosen(index) === isChosen(others[0].index)) others.push(road);
      streets.set(name, others);
    }
  }
  for (const [name, roads] of [...streets].slice(0, MOST_NAMES)) {
    if (written.has(name)) continue;
    const color = (isChosen(roads[0].index) && toned.get(roads[0].index)) || colors.muted;
    const sides = inner(roads).flatMap(({ track, index }) => {
      const shares = lengthOf(track.points) > 120 ? ALONG : [];
      return [0.5, ...shares].flatMap((share) => sidesOf(scene, track, index, 7, share));
    });
    const offers = [...sides, ...SIDEWAYS.map((way) => ({ ...sides[0], way }))];
    sheet.place({ lines: [short(name)], size: 11.5, color, bold: true }, offers);
  }
  for (const { track, index } of isNumbered && !isWordy ? inView : []) {
    const text = roadNumber(scene, index);
    if (!text || lengthOf(track.points) < 40) continue;
    const label = { lines: [text], size: 11, color: toned.get(index) ?? colors.text };
    const offers = sidesOf(scene, track, index, 4).slice(0, track.paired ? 1 : 2);
    sheet.placeClear(label, offers);
  }
}

/**
 * The half of a street's roads that are nearest its middle. At its end, a name would seem to
 * belong to the street that it meets.
 * @param {{track: Track, index: number}[]} roads
 */
function inner(roads) {
  const middles = roads.map(({ track }) => middleOf(track).at);
  const [x, y] = [0, 1].map((i) => middles.reduce((sum, at) => sum + at[i], 0) / roads.length);
  const gaps = new Map(roads.map((road, i) => [road, distance(middles[i], [x, y])]));
  const sorted = [...gaps].sort((one, other) => one[1] - other[1]);
  return sorted.slice(0, Math.max(roads.length >> 1, 2)).map(([road]) => road);
}

/** The better side first. @param {Scene} scene @param {Track} track @param {number} index */
function sidesOf({ drawing: { size }, toned }, track, index, spare = 7, share = 0.5) {
  const { at, right } = middleOf(track, share);
  const outward = (at[0] - size[0] / 2) * right[0] + (at[1] - size[1] / 2) * right[1];
  const side = Math.sign(track.bend) || (track.paired || outward > 1 ? 1 : -1);
  const gap = track.width / 2 + spare + (toned.has(index) ? 4 : 0);
  return [side, -side].map((sign) => ({
    at,
    way: /** @type {Point} */ ([sign * right[0], sign * right[1]]),
    gap: gap + (track.paired && sign < 0 ? track.width : 0),
  }));
}

/** The value that the legend explains. @param {Scene} scene @param {number} index */
function roadNumber({ frame, show }, index) {
  const { view } = frame ?? {};
  if (!view?.values[index]) return "";
  if (view.palette !== "ramp") return signed(view.values[index], 3);
  return amount(view.values[index], 3) + (show === "congestion" ? "%" : "");
}

/** Most important first. @param {Scene} scene @param {number} index */
export function roadLines({ step, frame, show, drawing }, index) {
  const road = step.net.roads[index];
  const { view, flows, times, tolls } = frame ?? {};
  const [rule, toll] = [formula(road), tolls?.[index] ?? road.toll];
  const charge = toll ? [`toll ${amount(toll)}`] : [];
  if (!view || !flows || !times) return [road.closed ? "closed" : `takes ${rule}`, ...charge];
  const value = view.values[index];
  if (view.palette === "diverging") return [value ? `${signed(value)} trips` : "no change"];
  if (road.closed) return ["closed"];
  if (view.palette === "verdict") return [flows[index] ? signed(value) : "unused"];
  if (show === "congestion") return [flows[index] ? `${amount(value, 3)}% delay` : "unused"];
  const trips = counted(Number(value.toPrecision(4)), "trip");
  if (show === "optimum") return [trips];
  const time = timeText(times[index], step.unit);
  const isPlain = !road.a || road.capacity || drawing.typical < 160;
  return [trips, ...charge, isPlain ? `takes ${time}` : `takes ${rule} = ${time}`];
}
