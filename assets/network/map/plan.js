// The network on the ground: all that its picture needs, and that no pan, zoom or flow changes.
import { distance } from "../../shared/view.js";
import { median } from "../model/numbers.js";
import { stretchOf } from "./camera.js";
import { boxOf, gapTo, lengthOf } from "./lines.js";

export const FEW_PLACES = 12; // are drawn as discs with their names inside
export const MAP_ROADS = 60; // or fewer are always a diagram
const MOST_CHECKS = 500000; // of a long road against a place that it may run through
/** How wide a class is drawn, against a residential street. @type {Record<string, number>} */
const WEIGHTS = { motorway: 2.2, trunk: 2.2, primary: 1.9, secondary: 1.6, tertiary: 1.3 };
const DRAWN = /** @type {const} */ (["from", "to", "shape", "name", "reverse", "road_class"]);

/**
 * @param {Network} net @param {Map<string, Point>} positions
 * @param {Plan} [earlier] is returned if it still holds, as after a change to a road's time
 * @returns {Plan}
 */
export function planOf(net, positions, earlier) {
  const { roads, crs = "" } = net;
  if (earlier?.positions === positions && earlier.crs === crs && lookAlike(earlier.roads, roads)) {
    return earlier;
  }
  const [, , south, north] = boxOf([...positions.values()]);
  const stretch = stretchOf(crs, (south + north) / 2);
  /** @param {Point} point @returns {Point} */
  const level = (point) => [point[0] * stretch, point[1]];
  const unplaced = new Set(net.places.filter(({ x }) => x === undefined).map(({ id }) => id));

  const lines = roads.map(({ from, to, shape }) => {
    const [start, end] = [positions.get(from), positions.get(to)];
    if (!start || !end) return null;
    // A shape's ends follow its places, which may have been moved.
    const isShaped = shape && !unplaced.has(from) && !unplaced.has(to);
    return isShaped ? [start, ...shape.slice(1, -1), end] : [start, end];
  });
  const lengths = lines.map((line) => (line ? lengthOf(line.map(level)) : 0));
  const typical = median(lengths);
  const streets = roads.filter(({ shape, road_class }) => shape || road_class).length;
  const isMap = roads.length > MAP_ROADS && 2 * streets > roads.length;

  const mayCross = (/** @type {number} */ length) =>
    length > 1.5 * typical || positions.size <= FEW_PLACES;
  const isChecked = !isMap && lengths.filter(mayCross).length * positions.size <= MOST_CHECKS;
  const obstacles = isChecked ? [...positions.values()].map(level) : [];
  const bends = fanned(roads, lines);
  const indices = new Map(roads.map(({ id }, index) => [id, index]));

  const courses = lines.map((points, index) => {
    if (!points) return null;
    const [{ reverse, road_class = "" }, length] = [roads[index], lengths[index]];
    const isStraight = !bends[index] && points.length === 2 && mayCross(length);
    const isHidden = isStraight && runsThrough(level(points[0]), level(points[1]), obstacles);
    const bend = isHidden ? 0.22 : bends[index];
    const [box, bulge] = [boxOf(points), (Math.abs(bend) * length) / stretch];
    for (const side of [0, 1, 2, 3]) box[side] += side % 2 ? bulge : -bulge;
    const back = reverse ? (indices.get(reverse) ?? -1) : -1;
    const weight = Object.hasOwn(WEIGHTS, road_class) ? WEIGHTS[road_class] : 1;
    return { points, box, length, bend, back, weight };
  });
  const linked = new Set();
  for (const { from, to } of roads) linked.add(from).add(to);
  return { roads, positions, crs, courses, typical, isMap, linked };
}

/** @param {Road[]} one @param {Road[]} other */
function lookAlike(one, other) {
  const isAlike = (/** @type {Road} */ road, /** @type {number} */ index) =>
    road === other[index] || DRAWN.every((field) => road[field] === other[index][field]);
  return one === other || (one.length === other.length && one.every(isAlike));
}

/**
 * Each road's bend. Straight lines with the same ends fan out, and the two directions of a road
 * share one line.
 * @param {Road[]} roads @param {(Point[] | null)[]} lines
 */
function fanned(roads, lines) {
  /** For each two places, a road for each line between them. @type {Map<string, Road[]>} */
  const groups = new Map();
  const placed = roads.map((road, index) => {
    if (lines[index]?.length !== 2) return null;
    const key = road.from < road.to ? `${road.from}\n${road.to}` : `${road.to}\n${road.from}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    const shared = road.reverse ? group.findIndex(({ id }) => id === road.reverse) : -1;
    return { group, rank: shared < 0 ? group.push(road) - 1 : shared };
  });
  return placed.map((found, index) => {
    if (!found) return 0;
    const [{ group, rank }, { from, to }] = [found, roads[index]];
    // A bend is to the road's own right, so it changes sign with the road's direction.
    const side = from === group[0].from ? 1 : -1;
    const offset = from === to ? rank : side * (rank - (group.length - 1) / 2);
    return offset * Math.min(0.6, 1.2 / group.length);
  });
}

/** Whether a straight road would hide behind other places' roads. @param {Point} start @param {Point} end @param {Point[]} places */
function runsThrough(start, end, places) {
  // Among many places only an exact fit counts: a street that passes a junction stays straight.
  const near = distance(start, end) * (places.length <= FEW_PLACES ? 0.02 : 1e-9);
  return places.some(
    (at) =>
      gapTo(start, end, at) < near && Math.min(distance(at, start), distance(at, end)) > 5 * near,
  );
}
