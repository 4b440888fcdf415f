// The work that version 1.1 kept in a tab's session storage.
import { byEnds, lastNumber, withIdsOf } from "../model/ids.js";
import { keepResult } from "../model/results.js";
import { fromStored } from "../model/scan.js";
import { move, newState, take, workOf } from "../model/state.js";

/**
 * A work for each network in its history, in order, and which of them was open.
 * Their networks keep `format_version` 1 until the server has found their coordinate system.
 * @param {Spec} saved
 */
export function takenOver({ lists, past, present, future, scan, show, look }) {
  const all = [...past, present, ...future];
  const items = withIds(lists, all);
  /** @param {Spec} net @param {string} unit @returns {Network} */
  const whole = (net, unit) => {
    const [places, roads, trips] = [net.places, net.roads, net.trips].map((index) => items[index]);
    return /** @type {Network} */ ({
      ...net,
      places,
      roads,
      trips,
      ...(unit && { time_unit: unit }),
    });
  };
  const openings = [...new Set(all.map(({ opening }) => opening))];
  const works = openings.map((opening) => {
    const [state, steps] = [newState(), all.filter((step) => step.opening === opening)];
    for (const { net, before, ...rest } of steps) {
      const earlier = before && { ...before, net: whole(before.net, rest.unit) };
      take(state, { ...rest, net: whole(net, rest.unit), before: earlier, isOwn: !rest.example });
    }
    if (opening !== present.opening) return workOf(state);
    for (const _ of steps.slice(steps.indexOf(present) + 1)) move(state, "undo");
    if (scan) keepResult(state, "scan", state.step, fromStored(scan), { options: "road" });
    return { ...workOf(state), show, look };
  });
  return { works, at: openings.indexOf(present.opening) };
}

/** Its roads had no ids, and no other directions. @param {unknown[]} saved @param {Spec[]} steps */
function withIds(saved, steps) {
  /** @type {Spec} */
  const lists = [...saved];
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
  return lists;
}
