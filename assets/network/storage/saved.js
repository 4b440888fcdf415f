// Work as plain data. A network is saved whole once, as the base, and all else as differences.
import { applied, difference } from "../model/difference.js";

/**
 * @typedef {object} Packed
 * @property {Spec[]} steps in the order of time. Each names what Edits compares it with by index.
 * @property {number} at the present one, whose change is from the base
 * @property {Spec[]} befores
 */

/** @param {Network} base @param {Work} work @returns {Packed} */
export function packHistory(base, { past, step: { net, ...present }, future }) {
  const entries = [...past, { ...present, change: difference(base, net) }, ...future];
  const befores = [...new Set(entries.flatMap(({ before }) => before ?? []))];
  return {
    steps: entries.map(({ opening, before, ...rest }) => ({
      ...rest,
      before: before && befores.indexOf(before),
    })),
    at: past.length,
    befores: befores.map((traffic) => packTraffic(base, traffic)),
  };
}

/** @param {Network} base @param {Result} result */
export function packResult(base, { opening, traffic, ...rest }) {
  return { ...rest, traffic: packTraffic(base, traffic) };
}

/**
 * @param {Network} base @param {number} opening
 * @param {{head: {view: Spec}, history: Packed, results: Spec[]}} saved @returns {Work}
 */
export function unpack(base, opening, { head: { view }, history, results }) {
  const befores = history.befores.map((traffic) => unpackTraffic(base, traffic));
  const entries = history.steps.map(
    (step) => /** @type {Entry} */ ({ ...step, opening, before: befores[step.before] ?? null }),
  );
  const { change, ...present } = entries[history.at];
  const net = applied(base, /** @type {Difference} */ (change));
  const found = results.map(
    (x) => /** @type {Result} */ ({ ...x, opening, traffic: unpackTraffic(base, x.traffic) }),
  );
  return {
    past: entries.slice(0, history.at),
    step: { ...present, net, chosen: view.chosen },
    future: entries.slice(history.at + 1),
    results: found.sort((one, other) => one.time - other.time),
    show: view.show,
    look: view.look,
  };
}

/** @param {Network} base @param {Traffic} traffic */
function packTraffic(base, { net, scale, tolls }) {
  return { change: difference(base, net), scale, tolls };
}

/** @param {Network} base @param {Spec} traffic @returns {Traffic} */
function unpackTraffic(base, { change, scale, tolls }) {
  return { net: applied(base, change), scale, tolls };
}
