// Play's stage for a network, with the places and the curves of the canvas. No DOM here.

import { short } from "../model/words.js";
import { cameraOf, homeOf } from "./camera.js";
import { drawingOf } from "./geometry.js";
import { planOf } from "./plan.js";

/** Roads curve and keep right as on a canvas of this size. @type {Point} */
const SIZE = [560, 626];
const FEW_NAMES = 12;

/**
 * @param {RoadFilm} film @param {Network} net @param {number} subject the road that opens
 * @param {Map<string, Point>} positions
 * @returns {Film | null} null while some place has no position
 */
export function staged(film, net, subject, positions) {
  if (net.places.some(({ id }) => !positions.has(id))) return null;
  const plan = planOf(net, positions);
  const points = plan.courses.flatMap((course) => course?.points ?? []);
  const lens = cameraOf(homeOf([...positions.values(), ...points], net.crs), null, SIZE, 0);
  /** @param {Point} pixel @returns {Point} with y up */
  const flip = ([x, y]) => [x, -y];
  const at = (/** @type {string} */ id) => lens.toPixels(/** @type {Point} */ (positions.get(id)));
  const { tracks } = drawingOf(net, plan, lens, null, SIZE);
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
