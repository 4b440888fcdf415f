// Where roads and places go on the canvas, in pixels, and what is under a pointer.
import { clamp, distance } from "../../shared/view.js";
import { median } from "../model/numbers.js";

const CURVE_STEPS = 16;
const FEW_PLACES = 12; // are drawn as discs with their names inside
const MOST_CHECKS = 500000; // of a long road against a place that it may run through

/** @type {WeakMap<Road[], {bend: number, paired: boolean}[]>} */
const sharing = new WeakMap();
/** @type {WeakMap<Trip[], Set<string>>} */
const tripEnds = new WeakMap();

/**
 * @param {Network} net @param {Map<string, Point>} pixels of each place that has a position
 * @param {number[] | null} widths from 0 to 1 @param {Point} size @returns {Drawing}
 */
export function drawingOf(net, pixels, widths, size) {
  const ends = net.roads.map(({ from, to }) => [pixels.get(from), pixels.get(to)]);
  const lengths = ends.map(([start, end]) => (start && end ? distance(start, end) : 0));
  const typical = median(lengths) || 200;
  const discs = discsOf(net, pixels, typical);
  const widest = clamp(2.4 + typical * 0.13, 4, 14);
  const shared = sharedEnds(net.roads);
  const long = lengths.filter((length) => length > 1.5 * typical).length;
  const others = long * pixels.size <= MOST_CHECKS ? [...pixels.values()] : [];

  const tracks = net.roads.map((road, index) => {
    const [start, end] = [discs.get(road.from), discs.get(road.to)];
    if (!start || !end) return null;
    let { bend, paired } = shared[index];
    const mayCross = lengths[index] > 1.5 * typical || pixels.size <= FEW_PLACES;
    if (!bend && mayCross && runsThrough(start.at, end.at, others)) bend = 0.22;
    if (isOutside(start.at, end.at, size, 60 + Math.abs(bend) * lengths[index])) return null;
    const most = paired ? 0.72 * widest : widest;
    const thinnest = typical < 16 ? 0.55 : clamp(typical / 60, 0.8, 2);
    const share = road.closed ? 0 : (widths?.[index] ?? 0.25);
    const width = thinnest + share * (most - thinnest);
    const line = lengths[index] < 0.01 ? loop(start, bend) : arc(start.at, end.at, bend);
    const aside = paired ? width / 2 + clamp((typical - 16) / 45, 0, 2.5) : 0;
    const spare = start.radius > 14 ? 3 : 0;
    const points = shifted(trimmed(line, start.radius + spare, end.radius + spare), aside);
    return { points, width, paired, bend };
  });
  return { size, tracks, discs, typical, ends: tripEnds.get(net.trips)?.size ?? 0 };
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

/** The middle of a road, and the unit vector to its right. @param {Track} track */
export function middleOf({ points }) {
  const half = points.length >> 1;
  const [one, other] = [points[half - 1], points[points.length - half]];
  /** @type {Point} */
  const at = points.length % 2 ? points[half] : between(one, other, 0.5);
  return { at, right: rightOf(one, other) };
}

/** A short piece of a road, a share of the way along. @param {Track} track @param {number} share @returns {Track} */
export function pieceOf(track, share) {
  const { points } = track;
  const along = share * (points.length - 1);
  const [one, other] = points.slice(Math.floor(along));
  return { ...track, points: [0, 0.01].map((more) => between(one, other, (along % 1) + more)) };
}

/** @param {Drawing} drawing @param {Point} pixel @param {number} reach @returns {string | null} */
export function placeAt({ discs }, pixel, reach) {
  let [nearest, least] = [/** @type {string | null} */ (null), reach];
  for (const [id, { at, radius }] of discs) {
    const gap = distance(at, pixel) - radius;
    if (gap <= least) [nearest, least] = [id, gap];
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

/** @param {Point[]} points */
export function lengthOf(points) {
  return points.slice(1).reduce((sum, point, index) => sum + distance(points[index], point), 0);
}

/** @param {Network} net @param {Map<string, Point>} pixels @param {number} typical */
function discsOf(net, pixels, typical) {
  const ends = tripEnds.get(net.trips) ?? new Set();
  if (!tripEnds.has(net.trips)) {
    for (const [from, to, count] of net.trips) if (count) ends.add(from).add(to);
    tripEnds.set(net.trips, ends);
  }
  const isSmall = net.places.length <= FEW_PLACES && typical >= 70;
  const isNumbered =
    net.places.length <= 100 && typical >= 36 && net.places.every(({ id }) => id.length <= 2);
  // On a map, roads run into each other unbroken. A place with no road must still show.
  const dot = typical < 36 ? 0 : Math.min(typical * 0.055, 6);
  const linked = new Set(dot ? [] : net.roads.flatMap(({ from, to }) => [from, to]));
  const ring =
    ends.size <= FEW_PLACES
      ? clamp(typical * 0.14, 5, 9)
      : clamp(typical * (ends.size > 100 ? 0.08 : 0.13), 1.4, 8);
  /** @type {Map<string, Disc>} */
  const discs = new Map();
  for (const [id, at] of pixels) {
    const isEnd = ends.has(id);
    discs.set(id, {
      at,
      isEnd,
      radius: isSmall
        ? clamp(typical / 9, 17, 27)
        : isNumbered
          ? clamp(typical / 6, 8.5, 13)
          : isEnd && (ring > 2 || ends.size <= 100)
            ? ring
            : dot || (linked.has(id) ? 0 : 1.5),
      holdsName: isSmall || isNumbered,
    });
  }
  if (isSmall || isNumbered) keepApart([...discs.values()]);
  return discs;
}

/** Close neighbours shrink, so that the road between them shows. @param {Disc[]} discs */
function keepApart(discs) {
  for (const disc of discs) {
    const gaps = discs.map(({ at }) => distance(at, disc.at) || Infinity);
    disc.radius = clamp(0.46 * Math.min(...gaps) - 1, 3, disc.radius);
  }
}

/** The two directions of a road keep right on one line, and lines with the same ends fan out. @param {Road[]} roads */
function sharedEnds(roads) {
  const known = sharing.get(roads);
  if (known) return known;
  /** For each two places, a road for each line between them. @type {Map<string, Road[]>} */
  const groups = new Map();
  const placed = roads.map((road) => {
    const key = road.from < road.to ? `${road.from}\n${road.to}` : `${road.to}\n${road.from}`;
    const lines = groups.get(key) ?? [];
    groups.set(key, lines);
    const shared = road.reverse ? lines.findIndex(({ id }) => id === road.reverse) : -1;
    return { lines, rank: shared < 0 ? lines.push(road) - 1 : shared };
  });
  const found = roads.map(({ from, to, reverse }, index) => {
    const { lines, rank } = placed[index];
    // A bend is to the road's own right, so it changes sign with the road's direction.
    const side = from === lines[0].from ? 1 : -1;
    const offset = from === to ? rank : side * (rank - (lines.length - 1) / 2);
    return { bend: offset * Math.min(0.6, 1.2 / lines.length), paired: Boolean(reverse) };
  });
  sharing.set(roads, found);
  return found;
}

/** Whether a straight road would hide behind other places' roads. @param {Point} start @param {Point} end @param {Point[]} places */
function runsThrough(start, end, places) {
  // On a map only an exact fit counts: a street that happens to pass a junction stays straight.
  const near = distance(start, end) * (places.length <= FEW_PLACES ? 0.02 : 1e-9);
  return places.some(
    (at) =>
      gapTo(start, end, at) < near && Math.min(distance(at, start), distance(at, end)) > 5 * near,
  );
}

/** @param {Point} one @param {Point} other @param {Point} size @param {number} spare */
function isOutside(one, other, size, spare) {
  return [0, 1].some(
    (i) => Math.max(one[i], other[i]) < -spare || Math.min(one[i], other[i]) > size[i] + spare,
  );
}

/** @param {Point} start @param {Point} end @param {number} bend @returns {Point[]} */
function arc(start, end, bend) {
  if (!bend) return [start, end];
  const [[x, y], [dx, dy]] = [between(start, end, 0.5), rightOf(start, end)];
  const out = bend * distance(start, end);
  /** @type {Point} */
  const control = [x + dx * out, y + dy * out];
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const share = step / CURVE_STEPS;
    return between(between(start, control, share), between(control, end, share), share);
  });
}

/** For a road whose ends are at one spot. @param {Disc} disc @param {number} bend @returns {Point[]} */
function loop({ at: [x, y], radius }, bend) {
  const size = (radius + 3) * (1 + bend);
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const turn = (2 * Math.PI * step) / CURVE_STEPS;
    return [x + size * Math.sin(turn), y - size * (1 - Math.cos(turn))];
  });
}

/** Cuts a length off each end of a line, and leaves at least a fifth of the line. @param {Point[]} points @param {number} first @param {number} second */
function trimmed(points, first, second) {
  const share = Math.min((0.8 * lengthOf(points)) / (first + second || 1), 1);
  return cut(cut(points, first * share).reverse(), second * share).reverse();
}

/** @param {Point[]} points @param {number} length @returns {Point[]} */
function cut(points, length) {
  const step = distance(points[0], points[1]);
  if (step <= length && points.length > 2) return cut(points.slice(1), length - step);
  return [between(points[0], points[1], length / (step || 1)), ...points.slice(1)];
}

/** To the right, as the traffic goes. @param {Point[]} points @param {number} by @returns {Point[]} */
function shifted(points, by) {
  return points.map(([x, y], index) => {
    const [dx, dy] = rightOf(
      points[index - 1] ?? points[index],
      points[index + 1] ?? points[index],
    );
    return [x + dx * by, y + dy * by];
  });
}

/** Pixels count downwards. @param {Point} from @param {Point} to @returns {Point} */
function rightOf(from, to) {
  const length = distance(from, to) || 1;
  return [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
}

/** @param {Point} one @param {Point} other @param {number} share @returns {Point} */
function between(one, other, share) {
  return [one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])];
}

/** @param {Point} start @param {Point} end @param {Point} point */
function gapTo(start, end, point) {
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const along =
    ((point[0] - start[0]) * dx + (point[1] - start[1]) * dy) / (dx * dx + dy * dy || 1);
  const share = clamp(along, 0, 1);
  return Math.hypot(start[0] + share * dx - point[0], start[1] + share * dy - point[1]);
}

/** @param {Point[]} points */
function last(points) {
  return points[points.length - 1];
}
