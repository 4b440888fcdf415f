// One request in flight at a time, and then the latest. Dash by itself sends every move of a drag,
// and drops each reply that a later move overtakes.
import { sleep } from "./time.js";

/**
 * @template {object} Request
 * @template Answer
 * @typedef {object} Handlers
 * @property {() => Request | null} ask the next request; called only when it can go at once
 * @property {(answer: Answer, request: Request) => unknown} answer
 * @property {(refusal: Refusal, request: Request) => void} refuse
 * @property {(error: unknown, request: Request) => void} fail nothing more goes until a wake
 * @property {number} [restMs] between requests, for what need not keep up with a hand
 */

/**
 * Returns `wake`, to call whenever `ask` may have something new.
 * @template {object} Request
 * @template Answer
 * @param {Send<Answer>} send
 * @param {Handlers<Request, Answer>} handlers
 */
export function gate(send, { ask, answer, refuse, fail, restMs = 0 }) {
  let busy = false;
  let wanted = false;

  /** @param {Request} request */
  async function exchange(request) {
    let reply;
    try {
      reply = await send(request);
    } catch (error) {
      return fail(error, request);
    }
    if (isRefusal(reply)) return refuse(reply.refused, request);
    await answer(reply, request);
    if (restMs) await sleep(restMs);
  }

  return async function wake() {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        const request = ask();
        if (request) await exchange(request);
      }
    } finally {
      busy = false;
    }
  };
}

/** @template Data @param {Data | {refused: Refusal}} reply @returns {reply is {refused: Refusal}} */
export function isRefusal(reply) {
  return typeof reply === "object" && reply !== null && "refused" in reply;
}
