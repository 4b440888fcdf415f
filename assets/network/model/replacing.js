// Other roads in place of a network's own, from a paste or a corrected file: what stays, and what goes.
import { BLANK } from "./edits.js";
import { byEnds, withIdsOf } from "./ids.js";
import { counted } from "./numbers.js";

/** Whether most roads of each join the same places as roads of the other. @param {Network} old @param {Network} net */
export function areAlike(old, net) {
  const count = Math.max(old.roads.length, net.roads.length);
  return count > 0 && 2 * survivors(old, net) >= count;
}

/** Which of its trips and positions the old network could lend. @param {Network} old @param {Network} net */
export function lacking(old, net) {
  return [
    old.trips.length > 0 && !net.trips.length && "trips",
    hasPositions(old) && !hasPositions(net) && "positions",
  ].filter(Boolean);
}

/** The roads of `fresh`, with whatever else only the old network has. @param {Network} old @param {Network} fresh @returns {Network} */
export function withRoads(old, fresh) {
  const places = new Map(old.places.map((place) => [place.id, place]));
  for (const place of fresh.places) places.set(place.id, { ...places.get(place.id), ...place });
  const { trips, estimate, crs, time_unit, length_unit } = fresh;
  return {
    ...old,
    ...(trips.length > 0 && { trips, estimate }),
    ...(hasPositions(fresh) && { crs }),
    ...(time_unit && { time_unit }),
    ...(length_unit && { length_unit }),
    roads: withIdsOf(fresh.roads, old.roads),
    places: [...places.values()],
  };
}

/**
 * Drop the places that have lost all their roads, and their trips. If little of the old network is
 * left, or it was an example, its title and units go too. The notes say what went.
 * @param {NetworkStep} step @param {Network} net
 */
export function withoutLeftovers({ net: old, example }, net) {
  const [had, has] = [old, net].map(({ roads }) => new Set(roads.flatMap((x) => [x.from, x.to])));
  const stays = (/** @type {string} */ id) => has.has(id) || !had.has(id);
  const places = net.places.filter(({ id }) => stays(id));
  const trips = net.trips.filter(([from, to]) => stays(from) && stays(to));
  const [gone, pairs] = [net.places.length - places.length, net.trips.length - trips.length];
  const andTrips = pairs ? `, and the trips of ${counted(pairs, "pair")}` : "";
  const notes = gone ? [`Left out: ${counted(gone, "place")} with no roads now${andTrips}.`] : [];
  const kept = gone ? { ...net, places, trips } : net;
  if ((example ? 1 : 2) * survivors(old, net) >= old.roads.length) return { net: kept, notes };
  const names = new Set(example ? old.roads.map(({ name }) => name) : []);
  const roads = kept.roads.map(({ name, ...road }) =>
    name && !names.has(name) ? { ...road, name } : road,
  );
  const other = {
    ...BLANK,
    ...(kept.crs !== undefined && { crs: kept.crs }),
    roads,
    places,
    trips,
  };
  if (old.name) notes.push("These are other roads, so the old title and units are gone.");
  const weights = { toll_weight: net.toll_weight, length_weight: net.length_weight };
  const marks = { ...(trips.length > 0 && { estimate: net.estimate }), credit: net.credit };
  return { net: { ...other, ...weights, ...marks }, notes };
}

/** @param {Network} net */
function hasPositions({ places }) {
  return places.some(({ x }) => x !== undefined);
}

/** How many of the old roads still have one between the same places. @param {Network} old @param {Network} net */
function survivors(old, net) {
  const free = byEnds(net.roads);
  return old.roads.filter(({ from, to }) => free.get(`${from}\n${to}`)?.pop()).length;
}
