// Short names for what a network holds. They are the same on every visit, so storage can use them.
// A page on plain HTTP has no crypto.subtle, and that could not answer at once anyway.

/** 64 bits, by multiplying and rotating. It guards against chance only. @param {string} text */
export function digest(text) {
  let [one, other] = [0x811c9dc5, text.length];
  for (let at = 0; at < text.length; at++) {
    one = Math.imul(one ^ text.charCodeAt(at), 0x9e3779b1);
    one = (one << 13) | (one >>> 19);
    other = Math.imul(other ^ one, 0x85ebca6b);
    other = (other << 17) | (other >>> 15);
  }
  return [one ^ other, other].map((half) => (half >>> 0).toString(36).padStart(7, "0")).join("");
}

/**
 * @template {object} Key
 * @param {(key: Key) => string} compute @returns {(key: Key) => string}
 */
function remembered(compute) {
  /** @type {WeakMap<Key, string>} */
  const known = new WeakMap();
  return (key) => {
    const value = known.get(key) ?? compute(key);
    known.set(key, value);
    return value;
  };
}

/**
 * An edit to a town reads only the items that it changed.
 * @template {object} Item
 * @param {(item: Item) => unknown} part that counts
 */
function byItem(part) {
  const ofItem = remembered((/** @type {Item} */ item) => digest(JSON.stringify(part(item))));
  return remembered((/** @type {Item[]} */ list) => digest(list.map(ofItem).join("")));
}

const whole = remembered((/** @type {object} */ list) => digest(JSON.stringify(list)));
const everyField = byItem((/** @type {object} */ item) => item);
const zones = remembered((/** @type {Place[]} */ places) =>
  digest(JSON.stringify(places.filter(({ zone }) => zone).map(({ id }) => id))),
);
const driven = byItem((/** @type {Road} */ road) => [
  ...[road.id, road.from, road.to, road.a, road.b, road.power ?? 1],
  ...[road.capacity, road.toll, road.length, road.closed].map((value) => value || 0),
]);

/** Of all that steers drivers. Positions, names and shapes play no part. */
export const drivingDigest = remembered((/** @type {Network} */ net) => {
  const turns = net.banned_turns?.length ? whole(net.banned_turns) : "";
  const lists = [driven(net.roads), zones(net.places), whole(net.trips), turns];
  return digest(`${lists} ${net.toll_weight} ${net.length_weight}`);
});

/** Of every field of the roads. @param {Road[]} roads */
export function roadsDigest(roads) {
  return everyField(roads);
}

/** Of all that the network's file holds. */
export const fileDigest = remembered((/** @type {Network} */ net) => {
  const { places, roads, trips, banned_turns, backdrop, ...rest } = net;
  const others = [trips, banned_turns, backdrop].map((list) => list && whole(list));
  return digest(`${everyField(places)} ${everyField(roads)} ${others} ${JSON.stringify(rest)}`);
});
