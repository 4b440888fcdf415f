// Naming a network to the server: as one that it has been sent, with a few roads changed.
import { restKey } from "../model/state.js";

/** @typedef {{net: Network, id: string | null}} Base */

const MOST_CHANGES = 40;
const REMEMBERED = 4;

/** Latest first. @type {Base[]} */
let bases = [];

/**
 * The network to start from, and the roads that differ. A base without an id has yet to be sent.
 * @param {Network} net @param {boolean} exact whether positions and titles matter too
 */
export function describe(net, exact) {
  for (const base of bases) {
    const roads = exact && base.net !== net ? null : changedRoads(base.net, net);
    if (roads) return { base: remember(base), roads };
  }
  return { base: remember({ net, id: null }), roads: {} };
}

/** The id of the latest network sent, whose equilibrium is a good start for the next. */
export function latestId() {
  return bases.find(({ id }) => id)?.id ?? null;
}

/** @param {Base} base */
function remember(base) {
  bases = [base, ...bases.filter((other) => other !== base)].slice(0, REMEMBERED);
  return base;
}

/** Null if more than a few roads differ. @param {Network} old @param {Network} net */
function changedRoads(old, net) {
  if (old.roads.length !== net.roads.length || restKey(old) !== restKey(net)) return null;
  const changed = [...net.roads.entries()].filter(([index, road]) => road !== old.roads[index]);
  return changed.length > MOST_CHANGES ? null : Object.fromEntries(changed);
}
