// A part of the page that asks the server again whenever what it depends on has changed.
import { lane } from "../../shared/lanes.js";
import { sleep } from "../../shared/time.js";
import { ask, BUSY_MS } from "./server.js";

/** @typedef {import("../model/state.js").State} State */

/**
 * @template Data
 * @typedef {object} Part
 * @property {() => string | null} key of all that it depends on, or null if it wants nothing now
 * @property {() => Spec} request
 * @property {(data: Data, step: NetworkStep, request: Spec & Looks) => unknown} answer
 * @property {(message: string) => void} refuse
 * @property {() => void} [waits] for a server whose workers are all taken
 * @property {number} [calmMs] for which the key must stand still before a request goes
 */

/**
 * @template Data
 * @param {State} state @param {string} task @param {Part<Data>} part
 */
export function follower(state, task, { key, request, answer, refuse, waits, calmMs = 0 }) {
  /** @type {string | null} */
  let shown = null;
  /** @type {string | null} */
  let seen = null;
  let timer = 0;
  let flight = { opening: 0, control: new AbortController() };

  /** @type {Send<{data: Data} | null>} */
  async function send(asked) {
    const { key: _, step, ...rest } = /** @type {Spec} */ (asked);
    const { signal } = flight.control;
    try {
      const reply = /** @type {Spec} */ (await ask(task, { network: step, ...rest, signal }));
      return reply.refused ? { refused: reply.refused } : { data: /** @type {Data} */ (reply) };
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    }
  }

  const wake = lane(send, {
    ask() {
      const wanted = key();
      if (timer || wanted === null || wanted === shown) return null;
      flight = { opening: state.step.opening, control: new AbortController() };
      return { ...request(), key: wanted, step: state.step };
    },
    async answer(reply, asked) {
      if (reply) {
        shown = asked.key;
        await answer(reply.data, asked.step, asked);
      }
      wake();
    },
    refuse({ message, busy }, asked) {
      if (busy) {
        waits?.();
        return void sleep(BUSY_MS).then(wake);
      }
      if (asked.key !== key()) return void wake();
      shown = asked.key;
      refuse(message);
    },
  });

  function check() {
    // A city's long solve must not hold up the network that has replaced it.
    if (flight.opening !== state.step.opening) flight.control.abort();
    const wanted = key();
    if (calmMs && wanted !== seen) {
      clearTimeout(timer);
      timer = setTimeout(() => {
        timer = 0;
        wake();
      }, calmMs);
    }
    seen = wanted;
    wake();
  }

  /** Ask again, even for what was refused. */
  function forget() {
    shown = null;
  }

  return { check, forget, isCurrent: () => shown !== null && shown === key() };
}
