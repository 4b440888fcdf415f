// The roads as marks: arrows on a diagram, and plain lines on a map or from afar.
import { clamp } from "../../shared/view.js";
import { outline, projected } from "./geometry.js";
import { lengthOf, middleOf } from "./lines.js";
import { cross, filled, stroked } from "./marks.js";
import { MAP_ROADS } from "./plan.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** The roads of one colour: lines by their width, and polygons. @typedef {{color: string, lines: Map<number, Point[][]>, polygons: Point[][]}} Ink */

export const DOTTED = { dash: [2, 3], opacity: 0.5 };
export const CLOSED = { dash: [5, 4] };
export const PROPOSED = { dash: [8, 5] };

/** The zones whose roads are dotted, since on a map they are no real streets. @param {Network} net */
export function dottedZones({ places, roads }) {
  const zones = roads.length > MAP_ROADS ? places.filter(({ zone }) => zone) : [];
  return new Set(zones.map(({ id }) => id));
}

/** @param {Scene} scene */
export function roads({ step, plan, drawing, frame, colors, theme, toned }) {
  const { isMap, courses } = plan;
  const { typical, tracks } = drawing;
  const view = frame?.view;
  const zones = dottedZones(step.net);
  const chosen = new Set(step.chosen.roads);
  // Arrowheads clutter a city until it is zoomed in. A lattice has room for them sooner.
  const headed = typical >= (zones.size || isMap ? 42 : 17);
  /** @param {string} color @returns {Ink} */
  const inkOf = (color) => ({ color, lines: new Map(), polygons: [] });
  const shaded = (view?.colors[theme] ?? []).map(inkOf);
  const [idle, harms, helps] = [view ? colors.idle : colors.street, colors.harms, colors.helps].map(
    inkOf,
  );
  /** @type {Record<string, Point[][]>} */
  const others = { closed: [], cross: [], connector: [] };

  for (const index of drawing.inView) {
    const track = /** @type {Track} */ (tracks[index]);
    const road = step.net.roads[index];
    // In a view with two sides, colour is the data: there a verdict keeps to the halo.
    const tone = view?.palette === "ramp" && toned.get(index);
    if (road.closed) {
      others.closed.push(track.points);
      others.cross.push(...cross(middleOf(track).at, clamp(lengthOf(track.points) / 8, 3.5, 8)));
      continue;
    }
    if (!tone && (road.connector || (zones.size && (zones.has(road.from) || zones.has(road.to))))) {
      others.connector.push(track.points);
      continue;
    }
    const plain = shaded[view?.shades[index] ?? -1] ?? idle;
    const ink = tone ? (tone === colors.harms ? harms : helps) : plain;
    // A selected road shows its direction, however faint or crowded it is.
    const isChosen = chosen.has(index);
    const least = tone || isChosen ? (lengthOf(track.points) > 80 ? 4 : 2.6) : 0;
    const width = Math.max(track.width, least);
    if (!isMap && (headed || isChosen)) {
      const hasHead = isChosen || plain !== idle || typical >= 60 || !track.paired;
      ink.polygons.push(outline({ ...track, width }, hasHead));
      continue;
    }
    addLine(ink, track.points, width);
    const isOneWay = courses[index]?.back === -1;
    const isPointed = isChosen || (headed && (isOneWay || plain !== idle));
    if (isPointed && lengthOf(track.points) > (isChosen ? 14 : 44)) {
      ink.polygons.push(pointer(track, width));
    }
  }
  // The strongest go on top, and in a view with two sides those are at both ends.
  const middle = view?.palette === "ramp" ? 0 : shaded.length >> 1;
  const order = [...shaded.keys()].sort((i, j) => Math.abs(i - middle) - Math.abs(j - middle));
  return [
    stroked(others.connector, colors.muted, 0.8, DOTTED),
    ...[idle, ...order.map((shade) => shaded[shade]), helps, harms].flatMap(marksOf),
    stroked(others.closed, colors.muted, 1.6, CLOSED),
    stroked(others.cross, colors.text, 2.2),
  ];
}

/** Roads that are not in the network. @param {Scene} scene */
export function proposals({ proposed, plan, lens, colors }) {
  const lines = proposed.flatMap(({ from, to, shape }) => {
    const [start, end] = [plan.positions.get(from), plan.positions.get(to)];
    const points = shape ?? (start && end && [start, end]);
    return points ? [projected(points, lens)] : [];
  });
  return [
    stroked(lines, colors.surface, 6, { round: true }),
    stroked(lines, colors.proposed, 3, PROPOSED),
  ];
}

/** Widths go in steps, so that a city is a few dozen marks. @param {Ink} ink @param {Point[]} points @param {number} width */
function addLine({ lines }, points, width) {
  const steps = Math.round(5 * width) || 1;
  const alike = lines.get(steps);
  if (alike) alike.push(points);
  else lines.set(steps, [points]);
}

/** @param {Ink} ink */
function marksOf({ color, lines, polygons }) {
  return [
    // Round ends close the gaps at corners. On a thin line they cost much and do not show.
    ...[...lines].map(([steps, shapes]) => stroked(shapes, color, steps / 5, { round: steps > 9 })),
    filled(polygons, color),
  ];
}

/** An arrowhead halfway along a street. @param {Track} track @param {number} width @returns {Point[]} */
function pointer(track, width) {
  const { at, right } = middleOf(track);
  const reach = width / 2 + 2.6;
  /** @param {number} ahead @param {number} aside @returns {Point} */
  const corner = (ahead, aside) => [
    at[0] + ahead * right[1] + aside * right[0],
    at[1] - ahead * right[0] + aside * right[1],
  ];
  return [corner(1.6 * reach, 0), corner(-reach, reach), corner(-reach, track.paired ? 0 : -reach)];
}
