// What the user has made and chosen, with its history. Nothing here touches the page.
import * as history from "../../shared/history.js";
import { BLANK } from "./edits.js";
import { relinked } from "./ids.js";

/**
 * @typedef {object} State
 * @property {NetworkStep} step the present one
 * @property {history.History} history of keys of `steps`
 * @property {Map<string, NetworkStep>} steps
 * @property {string | undefined} gesture that made the present step; more of it is no new step
 * @property {string} show the view
 * @property {string} tool
 * @property {boolean} both whether new roads go both ways
 * @property {string | null} first the place that waits for a second one
 * @property {Look | null} look null while the whole network is in view
 * @property {{frame: Frame, step: NetworkStep, show: string} | null} answer the latest
 * @property {Map<string, Scan>} scans by the key of their traffic
 */

/** @typedef {{state: State, given: Given, changed: () => void}} App */

export const VIEWS = ["flow", "congestion", "closure", "edits", "optimum", "marginal"];
/** @type {Chosen} */
export const NOTHING = { roads: [] };

/** @type {WeakMap<object, string>} */
const keys = new WeakMap();
/** Lists of roads that differ only in names and shapes share one. @type {WeakMap<Road[], string>} */
const roadKeys = new WeakMap();
const DRIVEN = /** @type {const} */ ([
  "id",
  "from",
  "to",
  "a",
  "b",
  "power",
  "capacity",
  "toll",
  "length",
  "closed",
]);
let serial = 0;

/** @returns {State} */
export function newState() {
  return {
    step: openingStep(BLANK),
    history: history.NO_HISTORY,
    steps: new Map(),
    gesture: undefined,
    show: "flow",
    tool: "select",
    both: false,
    first: null,
    look: null,
    answer: null,
    scans: new Map(),
  };
}

/** @param {Network} net @param {Partial<NetworkStep>} more @returns {NetworkStep} */
export function openingStep(net, more = {}) {
  const plain = { scale: 1, tolls: false, chosen: NOTHING, before: null };
  return { net, ...plain, unit: "", example: "", about: "", opening: Math.random(), ...more };
}

/** False until the first network has come. @param {State} state */
export function hasStarted(state) {
  return state.history.present !== null;
}

/** @param {State} state @param {NetworkStep} step @param {string} [gesture] */
export function take(state, step, gesture) {
  const goesOn = gesture !== undefined && gesture === state.gesture;
  const key = goesOn ? String(state.history.present) : `step ${++serial}`;
  state.history = history.record(state.history, key);
  state.steps.set(key, step);
  state.gesture = gesture;
  const { past, future } = state.history;
  const kept = new Set([...past, key, ...future]);
  for (const old of state.steps.keys()) if (!kept.has(old)) state.steps.delete(old);
  arrive(state, step);
}

/** @param {State} state @param {Partial<NetworkStep>} changes @param {string} [gesture] */
export function edit(state, changes, gesture) {
  const { step } = state;
  const { net, scale, tolls, before } = { ...step, ...changes };
  if (net === step.net && scale === step.scale && tolls === step.tolls && before === step.before) {
    return choose(state, changes.chosen ?? step.chosen);
  }
  const origin = net === step.net ? {} : { example: "", about: "" };
  const earlier = step.before ?? trafficOf(step);
  const whole =
    net.roads === step.net.roads ? net : relinked(net, step.net.roads, earlier.net.roads);
  if (drivesAlike(step.net.roads, whole.roads)) roadKeys.set(whole.roads, roadKey(step.net.roads));
  take(state, { ...step, ...origin, before: earlier, ...changes, net: whole }, gesture);
}

/** Selecting is no step of its own. @param {State} state @param {Chosen} chosen */
export function choose(state, chosen) {
  state.step = { ...state.step, chosen };
  if (state.history.present) state.steps.set(state.history.present, state.step);
}

/** Whether there was a step to go to. @param {State} state @param {"undo" | "redo"} way */
export function move(state, way) {
  const moved = (way === "undo" ? history.undo : history.redo)(state.history);
  const step = moved && state.steps.get(String(moved.present));
  if (!step) return false;
  Object.assign(state, { history: moved, gesture: undefined, first: null });
  arrive(state, step);
  return true;
}

/** @param {Traffic} traffic @returns {Traffic} */
export function trafficOf({ net, scale, tolls }) {
  return { net, scale, tolls };
}

/** The same while the equilibrium is: positions, names and shapes play no part. @param {Traffic} traffic */
export function trafficKey({ net, scale, tolls }) {
  return `${roadKey(net.roads)} ${scale} ${tolls} ${restKey(net)}`;
}

/** As `trafficKey`, for all but the roads. @param {Network} net */
export function restKey({ places, trips, toll_weight, length_weight, banned_turns }) {
  if (!keys.has(places))
    keys.set(places, JSON.stringify(places.map(({ id, zone }) => [id, !!zone])));
  const turns = banned_turns && listKey(banned_turns);
  return `${listKey(trips)} ${turns} ${toll_weight} ${length_weight} ${keys.get(places)}`;
}

/** The same while the selected roads are. @param {NetworkStep} step */
export function subjectOf({ opening, chosen }) {
  return `${opening} ${chosen.roads}`;
}

/** The latest answer, if its roads are still those of the network. @param {State} state */
export function frameOnScreen({ answer, step }) {
  const [then, now] = [answer?.step.net.roads, step.net.roads];
  if (!answer || !then || answer.step.opening !== step.opening || then.length !== now.length) {
    return null;
  }
  const fits = then === now || then.every((x, i) => x.from === now[i].from && x.to === now[i].to);
  return fits ? answer.frame : null;
}

/** Those found so far, worst first. @param {State} state */
export function harmfulRows(state) {
  const rows = state.scans.get(trafficKey(state.step))?.rows ?? [];
  const harmful = rows.filter(({ verdict }) => verdict === "harms");
  return harmful.sort((one, other) => Number(one.change) - Number(other.change));
}

/** @param {State} state @param {NetworkStep} step */
function arrive(state, step) {
  if (step.opening !== state.step.opening) Object.assign(state, { look: null, first: null });
  state.step = step;
}

/** @param {Road[]} one @param {Road[]} other */
function drivesAlike(one, other) {
  const isAlike = (/** @type {Road} */ road, /** @type {number} */ index) =>
    road === other[index] || DRIVEN.every((field) => road[field] === other[index][field]);
  return one.length === other.length && one.every(isAlike);
}

/** @param {Road[]} roads */
function roadKey(roads) {
  return roadKeys.get(roads) ?? listKey(roads);
}

/** The same while the list is the same object. @param {object} list */
export function listKey(list) {
  if (!keys.has(list)) keys.set(list, String(++serial));
  return String(keys.get(list));
}
