// The time of a drawn road, from its length. No DOM here.
import { tidy, usualRoad } from "../model/edits.js";
import { amount, median } from "../model/numbers.js";
import { unitOf } from "../model/state.js";
import { timeText } from "../model/words.js";
import { isDegrees, KM_PER_DEGREE, stretchOf } from "./camera.js";

/** A row of `STREET_DEFAULTS`, with the capacity of all its lanes. @typedef {{name: string, speed: number, capacity: number}} RoadClass */

// The curve of the US Bureau of Public Roads, which an extract's streets have too.
const [ALPHA, POWER] = [0.15, 4];
/** @type {Map<string | undefined, number>} */
const PER_HOUR = new Map(Object.entries({ hours: 1, minutes: 60, seconds: 3600 }));
/** @type {Map<string | undefined, number>} */
const PER_KM = new Map(Object.entries({ kilometres: 1, metres: 1000, miles: 1 / 1.609344 }));

/** Whether a speed in km/h means anything here. @param {Network} net */
export function takesClasses({ crs, places, roads, time_unit }) {
  const isOnEarth = isDegrees(crs, places[0]?.y ?? Infinity);
  return isOnEarth && PER_HOUR.has(time_unit) && roads.some((road) => road.road_class);
}

/**
 * A straight road, and a sentence on what was assumed. In a town it has the speed of its class.
 * Where roads have lengths, it has their usual speed. On a mere diagram it is the middling road.
 * @param {Network} net @param {Pair} ends @param {RoadClass} kind @returns {{road: Road, note: string}}
 */
export function drawnRoad(net, ends, kind) {
  const places = new Map(net.places.map((place) => [place.id, place]));
  /** @param {{from: string, to: string}} road */
  function span({ from, to }) {
    const [{ x: x0 = 0, y: y0 = 0 } = {}, { x: x1 = 0, y: y1 = 0 } = {}] = [from, to].map((id) =>
      places.get(id),
    );
    return Math.hypot((x1 - x0) * stretchOf(net.crs, (y0 + y1) / 2), y1 - y0);
  }
  const isZone = (/** @type {string} */ id) => places.get(id)?.zone;
  const usual = usualRoad(net, ends);
  const streets = net.roads.filter(
    (x) => !x.connector && !isZone(x.from) && !isZone(x.to) && span(x),
  );
  const isOnEarth = isDegrees(net.crs, places.get(ends[0])?.y ?? Infinity);
  const km = span(usual) * KM_PER_DEGREE;
  const perKm = isOnEarth && PER_KM.get(net.length_unit);
  const measured = median(streets.map((road) => (road.length ?? 0) / span(road)));
  const length = rounded(perKm ? km * perKm : span(usual) * measured);
  const size = isOnEarth ? `${amount(km, 3)} km long` : `of length ${amount(length, 3)}`;
  const zones = ends.filter(isZone);
  const warning = zones.length
    ? `No route passes through a zone, so only trips that start or end at ${zones.join(" or ")} can use it.`
    : "";
  /** @param {Partial<Road>} fields @param {string} how */
  const timed = (fields, how) => ({
    road: tidy({ ...usual, length, ...fields }),
    note: `The new road is ${size}, and takes ${timeText(Number(fields.b), unitOf(net), 3)} ${how}. ${warning}`.trim(),
  });

  if (takesClasses(net)) {
    const b = rounded((km / kind.speed) * Number(PER_HOUR.get(net.time_unit)));
    const fields = { a: rounded(ALPHA * b), b, power: POWER, capacity: kind.capacity };
    return timed({ ...fields, road_class: kind.name }, `at ${kind.speed} km/h`);
  }
  const pace = measured
    ? length * median(streets.map((road) => (road.length ? road.b / road.length : 0)))
    : span(usual) * median(streets.map((road) => road.b / span(road)));
  if (!pace || !(measured || isOnEarth)) return { road: usual, note: warning };
  const b = rounded(pace);
  // It slows with traffic by the same share as the roads of its power and capacity do.
  const alike = streets.filter(
    (x) => x.b && x.power === usual.power && x.capacity === usual.capacity,
  );
  return timed(
    { a: rounded(b * median(alike.map((x) => x.a / x.b))), b },
    "at the usual speed here",
  );
}

/** A drawn line is good to no more digits. @param {number} value */
function rounded(value) {
  return Number(value.toPrecision(4));
}
