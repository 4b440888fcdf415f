// What the user has made and chosen, with its history. Nothing here touches the page.
import { applied, difference } from "./difference.js";
import { drivingDigest } from "./digest.js";
import { BLANK } from "./edits.js";
import { relinked } from "./ids.js";

/**
 * @typedef {object} State
 * @property {NetworkStep} step the present one
 * @property {{past: Entry[], future: Entry[]}} history each in the order of time
 * @property {boolean} started
 * @property {string | undefined} gesture that made the present step; more of it is no new step
 * @property {string} show the view
 * @property {string} tool
 * @property {boolean} both whether new roads go both ways
 * @property {string | null} first the place that waits for a second one
 * @property {Look | null} look null while the whole network is in view
 * @property {{frame: Frame, step: NetworkStep, show: string} | null} answer the latest
 * @property {Result[]} results oldest first
 * @property {string} by what a closure shuts, if the user has chosen
 * @property {string} list the one that the card of findings shows
 */

/** @typedef {{state: State, given: Given, changed: () => void}} App */

export const VIEWS = ["flow", "congestion", "closure", "edits", "optimum", "marginal"];
/** @type {Chosen} */
export const NOTHING = { roads: [] };

const EDITED = "Some of the trips were then edited.";
const DEPTH = 100;
const SMALL = 60; // roads, up to which every edit is scanned
/** As `seconds_in` in network/_model/units.py. */
const UNITS = {
  seconds: /^(s|secs?|seconds?)$/i,
  minutes: /^(mins?|minutes?)$/i,
  hours: /^(h|hrs?|hours?)$/i,
};

/** @returns {State} */
export function newState() {
  return {
    step: openingStep(BLANK),
    history: { past: [], future: [] },
    started: false,
    gesture: undefined,
    show: "flow",
    tool: "select",
    both: false,
    first: null,
    look: null,
    answer: null,
    results: [],
    by: "",
    list: "scan",
  };
}

/** @param {Network} net @param {Partial<NetworkStep>} more @returns {NetworkStep} */
export function openingStep(net, more = {}) {
  const plain = { scale: 1, tolls: false, chosen: NOTHING, before: null, isOwn: false };
  return { net, ...plain, unit: "", example: "", about: "", opening: Math.random(), ...more };
}

/** The unit that the page's sentences name. @param {Network} net */
export function unitOf({ time_unit = "" }) {
  const name = time_unit.trim().slice(0, 20);
  return Object.entries(UNITS).find(([, names]) => names.test(name))?.[0] ?? name;
}

/** @param {Network} net */
export function isSmall({ roads }) {
  return roads.length <= SMALL;
}

/** False until the first network has come. @param {State} state */
export function hasStarted(state) {
  return state.started;
}

/** @param {State} state @param {NetworkStep} step @param {string} [gesture] */
export function take(state, step, gesture) {
  const past = [...state.history.past];
  const last = gesture !== undefined && gesture === state.gesture && past.pop();
  if (state.started) past.push(entryOf(last ? stepOf(last, state.step) : state.step, step));
  state.history = { past: past.slice(-DEPTH), future: [] };
  Object.assign(state, { gesture, started: true });
  arrive(state, step);
  const openings = new Set([step, ...state.history.past].map(({ opening }) => opening));
  if (state.results.some(({ opening }) => !openings.has(opening)))
    state.results = state.results.filter(({ opening }) => openings.has(opening));
}

/** @param {State} state @param {Partial<NetworkStep>} changes @param {string} [gesture] */
export function edit(state, changes, gesture) {
  const { step } = state;
  const { net, scale, tolls, before } = { ...step, ...changes };
  if (net === step.net && scale === step.scale && tolls === step.tolls && before === step.before) {
    return choose(state, changes.chosen ?? step.chosen);
  }
  const origin = net === step.net ? {} : { example: "", about: "", isOwn: true };
  const earlier = step.before ?? trafficOf(step);
  const whole =
    net.roads === step.net.roads ? net : relinked(net, step.net.roads, earlier.net.roads);
  const edited = { ...origin, before: earlier, ...changes, net: marked(whole, step.net) };
  take(state, { ...step, ...edited }, gesture);
}

/** An estimate's assumptions must own up to an edit of its trips. @param {Network} net @param {Network} old */
function marked(net, old) {
  const { estimate, trips } = net;
  if (!estimate || estimate !== old.estimate || estimate.assumptions.includes(EDITED)) return net;
  const isSame = (/** @type {Trip} */ trip, /** @type {number} */ i) => trip[2] === old.trips[i][2];
  if (trips === old.trips || (trips.length === old.trips.length && trips.every(isSame))) return net;
  return { ...net, estimate: { ...estimate, assumptions: [...estimate.assumptions, EDITED] } };
}

/** Selecting is no step of its own. @param {State} state @param {Chosen} chosen */
export function choose(state, chosen) {
  state.step = { ...state.step, chosen };
}

/** Whether there was a step to go to. @param {State} state @param {"undo" | "redo"} way */
export function move(state, way) {
  const [past, future] = [[...state.history.past], [...state.history.future]];
  const entry = way === "undo" ? past.pop() : future.shift();
  if (!entry) return false;
  const step = stepOf(entry, state.step);
  if (way === "undo") future.unshift(entryOf(state.step, step));
  else past.push(entryOf(state.step, step));
  Object.assign(state, { history: { past, future }, gesture: undefined, first: null });
  arrive(state, step);
  return true;
}

/** The open network with all that belongs to it, less the tab's other networks. @param {State} state @returns {Work} */
export function workOf({ step, history, results, show, look }) {
  const isOfIt = (/** @type {{opening: number}} */ { opening }) => opening === step.opening;
  const [past, future] = [history.past.filter(isOfIt), history.future.filter(isOfIt)];
  const lasting = results.filter((result) => result.lasts && isOfIt(result));
  return { step, past, future, results: lasting, show, look };
}

/** Go on with saved work. Undo leads through its steps, and then back here. @param {State} state @param {Work} work */
export function resume(state, { step, past, future, results, show, look }) {
  take(state, step);
  forget(state, step.opening);
  state.history = { past: [...state.history.past, ...past].slice(-DEPTH), future };
  Object.assign(state, { results: [...state.results, ...results], show, look, tool: "select" });
}

/** Drop a network's other steps and its results. @param {State} state @param {number} opening */
export function forget(state, opening) {
  const isOther = (/** @type {{opening: number}} */ each) => each.opening !== opening;
  const { past, future } = state.history;
  state.history = { past: past.filter(isOther), future: future.filter(isOther) };
  state.results = state.results.filter(isOther);
}

/** @param {Traffic} traffic @returns {Traffic} */
export function trafficOf({ net, scale, tolls }) {
  return { net, scale, tolls };
}

/** The same whenever the equilibrium is, however the network came to be so. @param {Traffic} traffic */
export function trafficKey({ net, scale, tolls }) {
  return `${drivingDigest(net)} ${scale} ${tolls}`;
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

/** The studies that the user asked for, of the open network. @param {State} state */
function studies({ results, step }) {
  return results.filter((x) => x.kind === "scan" && x.lasts && x.opening === step.opening);
}

/** Whether the tools of a study are offered. A small network is spared them until it is studied. @param {State} state */
export function isStudied(state) {
  return !isSmall(state.step.net) || studies(state).length > 0;
}

/** What a closure shuts, as `by` in a scan. @param {State} state */
export function wayOf(state) {
  if (isSmall(state.step.net)) return "road";
  return state.by || studies(state).at(-1)?.options || "two_way";
}

/** The scan of the present traffic. @param {State} state @returns {Scan | undefined} */
export function scanOf(state) {
  return resultFor(state, "scan", wayOf(state))?.value;
}

/** The roads of each finding so far, in the order of the list. @param {State} state */
export function harmfulRoads(state) {
  return scanOf(state)?.findings.map(({ roads }) => roads) ?? [];
}

/**
 * The result that was made for a step's traffic.
 * @param {State} state @param {string} kind @param {string} options @param {NetworkStep} step
 */
export function resultFor(state, kind, options = "", step = state.step) {
  const name = resultName(kind, options, step);
  return state.results.find((each) => each.name === name && each.opening === step.opening);
}

/** @param {string} kind @param {string} options @param {Traffic} traffic */
export function resultName(kind, options, traffic) {
  return `${kind} ${trafficKey(traffic)} ${options}`;
}

/** @param {State} state @param {NetworkStep} step */
function arrive(state, step) {
  if (step.opening !== state.step.opening)
    Object.assign(state, { look: null, first: null, by: "", list: "scan" });
  state.step = step;
}

/** @param {NetworkStep} step @param {NetworkStep} next its neighbour, towards the present @returns {Entry} */
function entryOf({ net, ...rest }, next) {
  return rest.opening === next.opening
    ? { ...rest, change: difference(next.net, net) }
    : { ...rest, net };
}

/** @param {Entry} entry @param {NetworkStep} next @returns {NetworkStep} */
function stepOf({ net, change, ...rest }, next) {
  return { ...rest, net: net ?? applied(next.net, /** @type {Difference} */ (change)) };
}
