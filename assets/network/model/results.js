// What long work has found, such as a scan. Each result keeps the network that it was made for.
// A new kind needs nothing but a name: storage takes any value that the browser can clone.
import { changeRoads, deleteRoads } from "./edits.js";
import { relinked } from "./ids.js";
import { resultFor, resultName, trafficOf } from "./state.js";

/** @typedef {import("./state.js").State} State */

const MOST_OF_A_KIND = 12; // for one network, of those that last and again of those that do not

/**
 * Keep a result, in place of one of the same kind, options and traffic.
 * @param {State} state @param {string} kind @param {NetworkStep} step that it was made for
 * @param {unknown} value which must never change
 * @param {Partial<Pick<Result, "options" | "progress" | "lasts">>} [more]
 */
export function keepResult(state, kind, step, value, more = {}) {
  const { options = "", progress = 0, lasts = true } = more;
  const [name, { opening }] = [resultName(kind, options, step), step];
  const others = state.results.filter((each) => each.name !== name || each.opening !== opening);
  const alike = others.filter((x) => x.kind === kind && x.opening === opening && x.lasts === lasts);
  const dropped = alike.slice(0, 1 - MOST_OF_A_KIND);
  const about = { name, kind, options, opening, progress, lasts, time: Date.now() };
  state.results = [
    ...others.filter((each) => !dropped.includes(each)),
    { ...about, traffic: trafficOf(step), value },
  ];
}

/**
 * The result for the present traffic, or else the latest that this network had before an edit.
 * @param {State} state @param {string} kind @param {string} [options] any, if left out
 * @returns {Result & {isCurrent: boolean} | null}
 */
export function latestResult(state, kind, options) {
  const alike = state.results.filter(
    (x) =>
      x.kind === kind && x.opening === state.step.opening && x.options === (options ?? x.options),
  );
  const current = alike.filter((x) => x === resultFor(state, kind, x.options)).at(-1);
  const found = current ?? alike.filter(({ lasts }) => lasts).at(-1);
  return found ? { ...found, isCurrent: Boolean(current) } : null;
}

/** Where each of a result's roads is now, or −1. @param {Result} result @param {Network} net @param {number[]} roads */
export function roadsNow({ traffic }, net, roads) {
  return roads.map((index) => {
    const { id } = traffic.net.roads[index];
    return net.roads[index]?.id === id ? index : net.roads.findIndex((road) => road.id === id);
  });
}

/** The roads of the network that the edits are compared with. @type {WeakMap<Road[], Map<string | undefined, Road>>} */
const earlier = new WeakMap();

/** @param {Road[]} roads */
function byRoadId(roads) {
  const known = earlier.get(roads) ?? new Map(roads.map((road) => [road.id, road]));
  earlier.set(roads, known);
  return known;
}

/** Whether the user added all the selected roads to a network that they started from. @param {NetworkStep} step */
export function areNew({ net, before, chosen: { roads } }) {
  if (!before?.net.roads.length || !roads.length) return false;
  return roads.every((road) => !byRoadId(before.net.roads).has(net.roads[road].id));
}

/** The roads closed and built since the start. @param {NetworkStep} step */
export function planOf({ net, before }) {
  const plan = { closed: /** @type {number[]} */ ([]), built: /** @type {number[]} */ ([]) };
  if (!before?.net.roads.length) return plan;
  const known = byRoadId(before.net.roads);
  for (const [index, { id, closed }] of net.roads.entries()) {
    const was = known.get(id);
    if (was ? closed && !was.closed : !closed) plan[was ? "closed" : "built"].push(index);
  }
  return plan;
}

/** All other edits stay, so that the plan is not charged with them. @param {NetworkStep} step @returns {Traffic} */
export function withoutPlan(step) {
  const { closed, built } = planOf(step);
  const reopened = changeRoads(step.net, closed, () => ({ closed: false }));
  const net = relinked(deleteRoads(reopened, built), step.net.roads);
  return { ...trafficOf(step), net };
}
