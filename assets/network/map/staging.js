// Play's stage for a network, with the places and the curves of the canvas. No DOM here.

import { short } from "../model/words.js";
import { homeOf } from "./camera.js";
import { drawingOf } from "./geometry.js";

const SIDE = 560; // pixels: roads curve and keep right as on a canvas of this size
const FEW_NAMES = 12;

/**
 * @param {RoadFilm} film @param {Network} net @param {number} subject the road that opens
 * @param {Map<string, Point>} positions
 * @returns {Film | null} null while some place has no position
 */
export function staged(film, net, subject, positions) {
  if (net.places.some(({ id }) => !positions.has(id))) return null;
  const { middle, span, stretch } = homeOf([...positions.values()], net.crs);
  const scale = SIDE / Math.max(...span);
  /** @type {Map<string, Point>} */
  const pixels = new Map();
  for (const [id, [x, y]] of positions) {
    const [across, up] = [(x - middle[0]) * stretch, y - middle[1]];
    pixels.set(id, [SIDE / 2 + scale * across, SIDE / 2 - scale * up]);
  }
  /** @param {Point} pixel @returns {Point} with y up */
  const flip = ([x, y]) => [x, -y];
  const at = (/** @type {string} */ id) => /** @type {Point} */ (pixels.get(id));
  const { tracks } = drawingOf(net, pixels, null, [SIDE, SIDE]);
  const lines = net.roads.map(({ from, to }, index) =>
    [at(from), ...(tracks[index]?.points ?? []), at(to)].map(flip),
  );
  return {
    ...film,
    roads: lines.filter((_, index) => index !== subject && !net.roads[index].closed),
    newRoad: lines[subject],
    places: named(net).map((id) => ({ name: short(id, 12), at: flip(at(id)) })),
    routes: film.routes.map((roads) => ({
      points: roads.flatMap((index) => lines[index]),
      isNew: roads.includes(subject),
    })),
  };
}

/** All places of a small network, or else those where trips start or end. @param {Network} net */
function named({ places, trips }) {
  if (places.length <= FEW_NAMES) return places.map(({ id }) => id);
  const ends = new Set(trips.flatMap(([from, to, count]) => (count ? [from, to] : [])));
  return ends.size <= FEW_NAMES ? [...ends] : [];
}
