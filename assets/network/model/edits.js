// Edits to a network. Each returns another network, which shares the lists that did not change.
import { Mistake, median } from "./numbers.js";

/** @type {Network} */
export const BLANK = {
  format: "braess-network",
  format_version: 2,
  name: "",
  description: "",
  toll_weight: 1,
  length_weight: 0,
  places: [],
  roads: [],
  trips: [],
};

/** The earliest format that can hold it, as `version_of` in records.py. @param {Network} net */
export function versionOf({ credit, estimate, banned_turns, backdrop, roads, places }) {
  const needs2 =
    credit ||
    estimate ||
    banned_turns?.length ||
    backdrop?.length ||
    roads.some((road) => road.shape || road.road_class || road.street || road.connector) ||
    places.some(({ homes, jobs, gate }) => homes || jobs || gate);
  return needs2 ? 2 : 1;
}

/** A, B, … Z, A2, B2 and so on. @param {Network} net */
export function freeId(net) {
  const used = new Set(net.places.map(({ id }) => id));
  for (let count = 0; ; count++) {
    const id =
      String.fromCharCode(65 + (count % 26)) + (count < 26 ? "" : 1 + Math.floor(count / 26));
    if (!used.has(id)) return id;
  }
}

/** @param {Network} net @param {string} id */
export function placeOf(net, id) {
  return net.places.find((place) => place.id === id);
}

/** @param {Network} net @param {Place} place @returns {Network} */
export function addPlace(net, place) {
  checkNewId(net, place.id);
  return { ...net, places: [...net.places, place] };
}

/** With those of `ids` that it lacks, which have no position. @param {Network} net @param {string[]} ids */
export function withPlaces(net, ids) {
  const known = new Set(net.places.map(({ id }) => id));
  const fresh = [...new Set(ids)].filter((id) => !known.has(id)).map((id) => ({ id }));
  return fresh.length ? { ...net, places: [...net.places, ...fresh] } : net;
}

/** @param {Network} net @param {string} id @param {Partial<Place>} changes @returns {Network} */
export function changePlace(net, id, changes) {
  return {
    ...net,
    places: net.places.map((old) => (old.id === id ? { ...old, ...changes } : old)),
  };
}

/** @param {Network} net @param {string} id @param {string} name @returns {Network} */
export function renamePlace(net, id, name) {
  if (id === name) return net;
  checkNewId(net, name);
  const anew = (/** @type {string} */ end) => (end === id ? name : end);
  return {
    ...changePlace(net, id, { id: name }),
    roads: net.roads.map((road) =>
      road.from === id || road.to === id
        ? { ...road, from: anew(road.from), to: anew(road.to) }
        : road,
    ),
    trips: net.trips.map((trip) =>
      trip[0] === id || trip[1] === id ? [anew(trip[0]), anew(trip[1]), trip[2]] : trip,
    ),
  };
}

/** Its roads and trips go with it. @param {Network} net @param {string} id @returns {Network} */
export function deletePlace(net, id) {
  return {
    ...net,
    places: net.places.filter((place) => place.id !== id),
    roads: net.roads.filter(({ from, to }) => from !== id && to !== id),
    trips: net.trips.filter(([from, to]) => from !== id && to !== id),
  };
}

/** Give places without a position the one at which they are drawn.
 * @param {Network} net @param {Map<string, Point>} drawn @returns {Network} */
export function fixPositions(net, drawn) {
  if (net.places.every(({ x }) => x !== undefined)) return net;
  const places = net.places.map((place) => {
    const at = place.x === undefined && drawn.get(place.id);
    return at ? { ...place, x: at[0], y: at[1] } : place;
  });
  return { ...net, places };
}

/** A new road is like the network's middling one. @param {Network} net @param {Pair} ends @returns {Road} */
export function usualRoad(net, [from, to]) {
  const zones = new Set(net.places.filter(({ zone }) => zone).map(({ id }) => id));
  const streets = net.roads.filter(
    ({ from, to, connector }) => !connector && !zones.has(from) && !zones.has(to),
  );
  if (!streets.length) return { from, to, a: 0.1, b: 10 };
  const slowed = streets.filter(({ a }) => a > 0).sort((one, other) => one.b - other.b);
  const { a = 0, power, capacity } = slowed[slowed.length >> 1] ?? {};
  const b = median(streets.map((road) => road.b));
  return tidy({ from, to, a, b, power, capacity });
}

/** @param {Network} net @param {Road[]} roads @returns {Network} */
export function addRoads(net, roads) {
  const ends = roads.flatMap(({ from, to }) => [from, to]);
  return { ...withPlaces(net, ends), roads: [...net.roads, ...roads] };
}

/** @param {Network} net @param {number[]} indices @param {(road: Road) => Partial<Road>} change */
export function changeRoads(net, indices, change) {
  const roads = [...net.roads];
  for (const index of indices) roads[index] = changedRoad(roads[index], change(roads[index]));
  const isSame = indices.every(
    (i) => JSON.stringify(roads[i]) === JSON.stringify(tidy(net.roads[i])),
  );
  if (isSame) return net;
  const ends = indices.flatMap((index) => [roads[index].from, roads[index].to]);
  return { ...withPlaces(net, ends), roads };
}

/** Its shape turns round with it, and is lost if it leads elsewhere. @param {Road} old @param {Partial<Road>} changes */
export function changedRoad(old, changes) {
  const road = { ...old, ...changes };
  if (!old.shape || (road.from === old.from && road.to === old.to)) return tidy(road);
  const isTurned = road.from === old.to && road.to === old.from;
  return tidy({ ...road, shape: isTurned ? [...old.shape].reverse() : undefined });
}

/** A new road and its other direction. @param {Road} road @param {number} last the highest number in use as an id */
export function bothWays(road, last) {
  const [id, reverse] = [String(last + 1), String(last + 2)];
  return [
    { ...road, id, reverse },
    { ...road, from: road.to, to: road.from, id: reverse, reverse: id },
  ];
}

/** @param {Network} net @param {number[]} indices @returns {Network} */
export function deleteRoads(net, indices) {
  return { ...net, roads: net.roads.filter((_, index) => !indices.includes(index)) };
}

/** The pair's row, or −1. @param {Network} net @param {Pair} pair */
export function tripRow(net, [from, to]) {
  return net.trips.findIndex((trip) => trip[0] === from && trip[1] === to);
}

/** Null removes the pair. @param {Network} net @param {Pair} pair @param {number | null} count */
export function setTrips(net, pair, count) {
  const row = tripRow(net, pair);
  if ((net.trips[row]?.[2] ?? null) === count) return net;
  const trips = [...net.trips];
  if (count === null) trips.splice(row, 1);
  else trips[row < 0 ? trips.length : row] = [...pair, count];
  return { ...net, trips };
}

/** Without the keys that are at their defaults, as the server writes a road. @param {Road} road */
export function tidy({ from, to, a, b, power, ...others }) {
  const given = Object.entries(others).filter(
    ([key, value]) => value || (key === "reverse" && value === ""),
  );
  /** @type {Road} */
  const road = { from, to, a, b, ...((power ?? 1) === 1 ? {} : { power }) };
  return { ...road, ...Object.fromEntries(given) };
}

/** An id as the server will read it. @param {string} name @param {string} text */
export function readId(name, text) {
  const id = text.trim().normalize("NFC");
  if (!id) throw new Mistake(`${name} must name a place.`);
  return id;
}

/** @param {Network} net @param {string} id */
function checkNewId(net, id) {
  if (placeOf(net, id)) throw new Mistake(`There is already a place called ${id}.`);
}
