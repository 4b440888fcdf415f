// Where the roads and places in view go on the canvas, in pixels, and what is under a pointer.
import { clamp, distance, holds } from "../../shared/view.js";
import { between, boxOf, gapTo, lengthOf, overlap, rightOf, shifted, trimmed } from "./lines.js";
import { FEW_PLACES } from "./plan.js";

/** @typedef {import("./camera.js").Lens} Lens */

const CURVE_STEPS = 16;
const BEYOND_PX = 40; // what lies this near the view may reach into it
const FINEST_PX = 2; // between the points of a shape

/** @type {WeakMap<Trip[], Set<string>>} */
const tripEnds = new WeakMap();

/**
 * @param {Network} net @param {Plan} plan @param {Lens} lens
 * @param {number[] | null} widths from 0 to 1 @param {Point} size @returns {Drawing}
 */
export function drawingOf(net, plan, lens, widths, size) {
  const { isMap } = plan;
  const typical = plan.typical * lens.scale || 200;
  const view = boxOf([
    lens.toPoint([-BEYOND_PX, -BEYOND_PX]),
    lens.toPoint([size[0] + BEYOND_PX, size[1] + BEYOND_PX]),
  ]);
  const ends = endsOf(net.trips);
  const discs = discsOf(plan, lens, view, ends, typical);
  const widthOf = isMap ? streetWidths(typical) : arrowWidths(typical);
  const median = isMap ? 0 : clamp((typical - 16) / 45, 0, 2.5);

  /** @type {number[]} */
  const inView = [];
  const tracks = plan.courses.map((course, index) => {
    if (!course || !overlap(course.box, view)) return null;
    inView.push(index);
    const road = net.roads[index];
    const { bend } = course;
    const paired = course.back >= 0;
    const width = widthOf(course, road.closed ? 0 : (widths?.[index] ?? (isMap ? 0 : 0.25)));
    let points = projected(course.points, lens);
    const first = isMap ? 0 : (discs.get(road.from)?.radius ?? 0);
    if (!course.length) points = loop(points[0], first, bend);
    else if (bend) points = arc(points[0], points[1], bend);
    if (!isMap) {
      const spare = first > 14 ? 3 : 0;
      points = trimmed(points, first + spare, (discs.get(road.to)?.radius ?? 0) + spare);
    }
    return { points: shifted(points, paired ? width / 2 + median : 0), width, paired, bend };
  });
  return { size, view, tracks, inView, discs, typical, ends: ends.size };
}

/** Without the points that the eye could not tell from the one before. @param {Point[]} points @param {Lens} lens */
export function projected(points, { toPixels }) {
  let last = toPixels(points[0]);
  const kept = [last];
  for (let i = 1; i < points.length; i++) {
    const at = toPixels(points[i]);
    const isApart = Math.abs(at[0] - last[0]) + Math.abs(at[1] - last[1]) > FINEST_PX;
    if (!isApart && i < points.length - 1) continue;
    kept.push(at);
    last = at;
  }
  return kept;
}

/** The outline of a road, with an arrowhead if there is room. @param {Track} track @param {boolean} headed */
export function outline({ points, width, paired }, headed) {
  const length = lengthOf(points);
  const head = headed && length > 12 ? Math.min(1.25 * width + 4, 0.4 * length) : 0;
  const body = head ? trimmed(points, 0, head) : points;
  const [right, left] = [shifted(body, width / 2), shifted(body, -width / 2).reverse()];
  if (!head) return [...right, ...left];
  const reach = width / 2 + Math.min(0.4 * width + 1.6, 0.4 * head);
  // Beside a road the other way there is room for half an arrowhead.
  const tip = paired
    ? [last(shifted(points, -width / 2))]
    : [last(points), last(shifted(body, -reach))];
  return [...right, last(shifted(body, reach)), ...tip, ...left];
}

/**
 * @param {Drawing} drawing @param {Point} pixel @param {number} reach
 * @param {number} least the radius of the smallest disc that counts @returns {string | null}
 */
export function placeAt({ discs }, pixel, reach, least = 0) {
  let [nearest, best] = [/** @type {string | null} */ (null), reach];
  for (const [id, { at, radius }] of discs) {
    const gap = distance(at, pixel) - radius;
    if (gap <= best && radius >= least) [nearest, best] = [id, gap];
  }
  return nearest;
}

/** @param {Drawing} drawing @param {Point} pixel @param {number} reach @returns {number | null} */
export function roadAt({ tracks }, pixel, reach) {
  let [nearest, least] = [/** @type {number | null} */ (null), reach];
  tracks.forEach((track, index) => {
    if (!track) return;
    for (let step = 1; step < track.points.length; step++) {
      const gap = gapTo(track.points[step - 1], track.points[step], pixel) - track.width / 2;
      if (gap < least) [nearest, least] = [index, gap];
    }
  });
  return nearest;
}

/** On a diagram, width is the value alone. @param {number} typical */
function arrowWidths(typical) {
  const widest = clamp(2.4 + typical * 0.13, 4, 14);
  const thinnest = typical < 16 ? 0.55 : clamp(typical / 60, 0.8, 2);
  return (/** @type {Course} */ { back }, /** @type {number} */ share) =>
    thinnest + share * ((back < 0 ? widest : 0.72 * widest) - thinnest);
}

/** On a map, a road with little to show is as wide as its class. @param {number} typical */
function streetWidths(typical) {
  const lane = clamp(Math.min(0.15 + typical * 0.07, 0.4 + typical * 0.024), 0.25, 2.4);
  const widest = clamp(2.6 + typical * 0.09, 3, 9);
  return (/** @type {Course} */ { back, weight }, /** @type {number} */ share) =>
    share ? lane + share * (widest - lane) : lane * weight * (back < 0 ? 1.3 : 1);
}

/** The places where trips start or end. @param {Trip[]} trips */
function endsOf(trips) {
  const ends = tripEnds.get(trips) ?? new Set();
  if (!tripEnds.has(trips)) {
    for (const [from, to, count] of trips) if (count) ends.add(from).add(to);
    tripEnds.set(trips, ends);
  }
  return ends;
}

/** @param {Plan} plan @param {Lens} lens @param {View} view @param {Set<string>} ends @param {number} typical */
function discsOf({ positions, linked, isMap }, lens, view, ends, typical) {
  const isSmall = !isMap && positions.size <= FEW_PLACES && typical >= 70;
  const mayNumber = !isMap && positions.size <= 100 && typical >= 36;
  const holdsName = isSmall || (mayNumber && [...positions.keys()].every((id) => id.length <= 2));
  const named = isSmall ? clamp(typical / 9, 17, 27) : clamp(typical / 6, 8.5, 13);
  // From afar, roads run into each other unbroken.
  const dot = isMap ? (typical < 110 ? 0 : 2) : typical < 36 ? 0 : Math.min(typical * 0.055, 6);
  const crowded = clamp(typical * (ends.size > 100 ? 0.08 : 0.13), 1.4, isMap ? 3.5 : 8);
  const ring = ends.size <= FEW_PLACES ? clamp(typical * 0.14, 5, 9) : crowded;
  const hasRings = ring > 2 || (ends.size <= 100 && !isMap);
  /** @type {Map<string, Disc>} */
  const discs = new Map();
  positions.forEach((point, id) => {
    if (!holdsName && !holds(view, point)) return;
    const isEnd = ends.has(id);
    // A place with no road must still show.
    const plain = isEnd && hasRings ? ring : dot || (linked.has(id) ? 0 : isMap ? 3 : 1.5);
    discs.set(id, {
      at: lens.toPixels(point),
      isEnd,
      radius: holdsName ? named : plain,
      holdsName,
    });
  });
  if (holdsName) keepApart([...discs.values()]);
  return discs;
}

/** Close neighbours shrink, so that the road between them shows. @param {Disc[]} discs */
function keepApart(discs) {
  for (const disc of discs) {
    const gaps = discs.map(({ at }) => distance(at, disc.at) || Infinity);
    disc.radius = clamp(0.46 * Math.min(...gaps) - 1, 3, disc.radius);
  }
}

/** @param {Point} start @param {Point} end @param {number} bend @returns {Point[]} */
function arc(start, end, bend) {
  const [[x, y], [dx, dy]] = [between(start, end, 0.5), rightOf(start, end)];
  const out = bend * distance(start, end);
  /** @type {Point} */
  const control = [x + dx * out, y + dy * out];
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const share = step / CURVE_STEPS;
    return between(between(start, control, share), between(control, end, share), share);
  });
}

/** For a road whose ends are at one spot. @param {Point} at @param {number} radius @param {number} bend @returns {Point[]} */
function loop([x, y], radius, bend) {
  const size = (radius + 3) * (1 + bend);
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const turn = (2 * Math.PI * step) / CURVE_STEPS;
    return [x + size * Math.sin(turn), y - size * (1 - Math.cos(turn))];
  });
}

/** @param {Point[]} points */
function last(points) {
  return points[points.length - 1];
}
