// Looking up streets and places by what a user types. No DOM here.

/** @typedef {{name: string, roads: number[], place?: string}} Found */

/** @type {WeakMap<Plan, (Found & {key: string})[]>} */
const indexes = new WeakMap();
/** Letters that Unicode does not take apart into a plain one and an accent. @type {Texts} */
const PLAIN = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe" };

/**
 * Those whose names hold every word, whatever the accents or the case. The closest come first.
 * @param {Plan} plan @param {string} text @returns {Found[]}
 */
export function lookUp(plan, text) {
  const wanted = plain(text);
  if (!wanted) return [];
  const words = wanted.split(" ");
  /** @param {{key: string}} entry */
  const closeness = ({ key }) =>
    [key === wanted, key.startsWith(wanted), key.includes(` ${wanted}`)].reduce(
      (sum, is) => 2 * sum + +is,
      0,
    );
  return indexOf(plan)
    .filter(({ key, place }) =>
      // A town's junctions have long numbers, of which a part means nothing.
      place && /^\d+$/.test(key) ? key === wanted : words.every((word) => key.includes(word)),
    )
    .sort(
      (one, other) => closeness(other) - closeness(one) || other.roads.length - one.roads.length,
    );
}

/** @param {Plan} plan @returns {(Found & {key: string})[]} */
function indexOf(plan) {
  const known = indexes.get(plan);
  if (known) return known;
  /** @type {Map<string, number[]>} */
  const streets = new Map();
  plan.roads.forEach(({ name }, index) => {
    if (name && !streets.get(name)?.push(index)) streets.set(name, [index]);
  });
  const index = [
    ...[...streets].map(([name, roads]) => ({ name, roads })),
    ...[...plan.positions.keys()].map((id) => ({ name: id, roads: [], place: id })),
  ].map((found) => ({ ...found, key: plain(found.name) }));
  indexes.set(plan, index);
  return index;
}

/** @param {string} text */
function plain(text) {
  return text
    .toLowerCase()
    .normalize("NFKD")
    .replace(/[\p{Mn}'’]/gu, "")
    .replace(/[ßøłđıæœ]/g, (letter) => PLAIN[letter])
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, " ")
    .trim();
}
