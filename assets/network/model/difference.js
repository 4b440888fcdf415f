// What turns one network into another. The server is sent it, and Undo and storage keep it.
// tests/data/differences.json holds cases for this and for web/_pages/network/difference.py.

const LISTS = ["places", "roads", "trips", "banned_turns", "backdrop"];

/** @param {Network} old @param {Network} net @returns {Difference} */
export function difference(old, net) {
  /** @type {Difference} */
  const found = { set: {}, splice: {} };
  const [before, after] = /** @type {Spec[]} */ ([old, net]);
  for (const key of Object.keys({ ...old, ...net })) {
    if (before[key] === after[key]) continue;
    if (LISTS.includes(key) && before[key] && after[key]) {
      const splices = splicesOf(before[key], after[key]);
      if (splices.length) found.splice[key] = splices;
    } else if (!areEqual(before[key], after[key])) found.set[key] = after[key] ?? null;
  }
  return found;
}

/** It shares all that did not change. @param {Network} old @param {Difference} change */
export function applied(old, { set, splice }) {
  if (!Object.keys({ ...set, ...splice }).length) return old;
  /** @type {Spec} */
  const net = { ...old, ...set };
  for (const [key, value] of Object.entries(set)) if (value === null) delete net[key];
  for (const [key, splices] of Object.entries(splice)) {
    const pieces = [];
    let next = 0;
    for (const [at, count, items] of splices) {
      pieces.push(net[key].slice(next, at), items);
      next = at + count;
    }
    net[key] = [...pieces, net[key].slice(next)].flat();
  }
  return /** @type {Network} */ (net);
}

/** How many places, roads, pairs and the like it touches. @param {Difference} change */
export function sizeOf({ set, splice }) {
  const sizes = [
    ...Object.values(set).map((value) => (Array.isArray(value) ? value.length : 0)),
    ...Object.values(splice).flatMap((all) => all.map(([, n, new_]) => Math.max(n, new_.length))),
  ];
  return sizes.reduce((sum, size) => sum + size, 0);
}

/**
 * One pass, which is always right, and is short when an edit kept the other items as they were.
 * @param {unknown[]} old @param {unknown[]} list
 */
function splicesOf(old, list) {
  let [start, oldEnd, end] = [0, old.length, list.length];
  while (start < Math.min(oldEnd, end) && areEqual(old[start], list[start])) start++;
  while (start < Math.min(oldEnd, end) && areEqual(old[oldEnd - 1], list[end - 1])) {
    oldEnd--;
    end--;
  }
  const [had, has] = [new Set(old.slice(start, oldEnd)), new Set(list.slice(start, end))];
  /** @type {Splice[]} */
  const splices = [];
  for (let [i, j] = [start, start]; i < oldEnd || j < end; ) {
    const areBoth = i < oldEnd && j < end;
    if (areBoth && areEqual(old[i], list[j])) {
      i++;
      j++;
      continue;
    }
    const isRemoval = areBoth ? !has.has(old[i]) && had.has(list[j]) : i < oldEnd;
    const isInsertion = areBoth ? has.has(old[i]) && !had.has(list[j]) : j < end;
    let last = splices.at(-1);
    if (!last || last[0] + last[1] < i) {
      last = [i, 0, []];
      splices.push(last);
    }
    if (!isRemoval) last[2].push(list[j++]);
    if (!isInsertion) last[1] = ++i - last[0];
  }
  return splices;
}

/** @param {unknown} one @param {unknown} other @returns {boolean} */
function areEqual(one, other) {
  if (one === other) return true;
  if (!one || !other || typeof one !== "object" || typeof other !== "object") return false;
  const [a, b] = /** @type {Spec[]} */ ([one, other]);
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => areEqual(a[key], b[key]));
}
