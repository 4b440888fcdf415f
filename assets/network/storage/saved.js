// The work as this tab stores it. docs/network-page.md has the format.
import { byEnds, lastNumber, withIdsOf } from "../model/ids.js";
import { move, take, trafficKey } from "../model/state.js";

/** @typedef {import("../model/state.js").State} State */

export const VERSION = 2;
const LISTS = /** @type {const} */ (["places", "roads", "trips", "banned_turns", "backdrop"]);

/** @type {WeakMap<object, number>} */
const sizes = new WeakMap();

/**
 * The present step, and as many round it as fit. Steps name their lists by index, to share them.
 * @param {State} state @param {number} room characters for the steps other than the present
 */
export function pack(state, room) {
  /** @type {object[]} */
  const lists = [];
  let used = 0;

  /** @param {Network} net */
  function packNetwork(net) {
    const indices = LISTS.map((name) => {
      const list = net[name];
      if (!list) return [name, undefined];
      if (!lists.includes(list)) {
        if (!sizes.has(list)) sizes.set(list, JSON.stringify(list).length);
        used += sizes.get(list) ?? 0;
        lists.push(list);
      }
      return [name, lists.indexOf(list)];
    });
    return { ...net, ...Object.fromEntries(indices) };
  }

  /** @param {NetworkStep} step */
  function packStep({ net, before, ...rest }) {
    const packed = before && room ? { ...before, net: packNetwork(before.net) } : null;
    return { ...rest, net: packNetwork(net), before: packed };
  }

  /** @param {string[]} keys nearest first */
  function packSome(keys) {
    const packed = [];
    for (const key of room ? keys : []) {
      const count = lists.length;
      const step = packStep(/** @type {NetworkStep} */ (state.steps.get(key)));
      if (used > room) {
        lists.length = count;
        break;
      }
      packed.push(step);
    }
    return packed;
  }

  const present = packStep(state.step);
  used = 0;
  const past = packSome([...state.history.past].reverse()).reverse();
  const future = packSome(state.history.future);
  const scan = (room && state.scans.get(trafficKey(state.step))) || null;
  return { lists, past, present, future, scan, show: state.show, look: state.look };
}

/** @param {State} state @param {ReturnType<typeof pack>} saved */
export function unpack(state, { lists, past, present, future, scan, show, look }) {
  /** @param {Spec} net @returns {Network} */
  const whole = (net) =>
    Object.assign({}, net, ...LISTS.map((name) => name in net && { [name]: lists[net[name]] }));
  Object.assign(state, { history: { past: [], present: null, future: [] }, gesture: undefined });
  for (const { net, before, ...rest } of [...past, present, ...future]) {
    take(state, {
      ...rest,
      net: whole(net),
      before: before && { ...before, net: whole(before.net) },
    });
  }
  for (const _ of future) move(state, "undo");
  if (scan) state.scans.set(trafficKey(state.step), scan);
  Object.assign(state, { show, look });
}

/**
 * Work that version 1 stored, with the ids, other directions and unit that its networks lacked.
 * They keep `format_version` 1 until the server has found their coordinate system.
 * @param {Spec} saved @returns {Spec}
 */
export function fromVersion1(saved) {
  const lists = [...saved.lists];
  const steps = [...saved.past, saved.present, ...saved.future];
  const indices = new Set(
    steps.flatMap(({ before, net }) => [(before?.net ?? net).roads, net.roads]),
  );
  let [earlier, last] = [/** @type {Road[]} */ ([]), 0];
  for (const index of indices) {
    earlier = lists[index] = withIdsOf(lists[index], earlier, last);
    last = Math.max(last, lastNumber(earlier));
    const waiting = byEnds(earlier);
    for (const road of earlier.filter(({ from, to }) => from < to)) {
      const other = waiting.get(`${road.to}\n${road.from}`)?.shift();
      if (other) [road.reverse, other.reverse] = [other.id, road.id];
    }
  }
  for (const { net, unit } of steps) if (unit) net.time_unit = unit;
  return { ...saved, lists };
}
