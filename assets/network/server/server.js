// The way to web/_pages/network/routes.py.

import { causeOf, PREFIX, patientFetch } from "../../shared/connection.js";
import { isRefusal } from "../../shared/gate.js";
import { sleep } from "../../shared/time.js";
import { describe, latestId, packed } from "./sources.js";

/**
 * @typedef {object} Ask
 * @property {Traffic} [network]
 * @property {Traffic | null} [before]
 * @property {File[]} [files]
 * @property {AbortSignal} [signal] gives the request up
 */

export const BUSY_MS = 1500;
export const BUSY = "The server is busy with other networks. Waiting for a turn…";

/** Longer than the server may work on one request. */
let patienceMs = 60000;

/** @param {Given} given */
export function expectServer({ seconds }) {
  patienceMs = 1000 * (seconds + 30);
}

/**
 * @template Data
 * @param {string} task @param {Ask & Record<string, unknown>} request
 * @returns {Promise<Data | {refused: Refusal}>} a Blob for a download
 */
export async function ask(task, { network, before, files = [], signal, ...rest }) {
  const similar = latestId();
  const wanted = Object.entries({ network, before }).flatMap(([name, traffic]) =>
    traffic ? [{ name, traffic, ...describe(traffic.net) }] : [],
  );
  for (const again of [false, true]) {
    const sent = [...new Set(wanted.map(({ base }) => base))].filter(({ id }) => again || !id);
    const sources = wanted.map(({ name, traffic: { scale, tolls }, base, edit }) => {
      const where = sent.includes(base) ? { part: sent.indexOf(base) } : { id: base.id };
      return [name, { ...where, edit, scale, tolls }];
    });
    const form = new FormData();
    form.set("question", JSON.stringify({ ...rest, similar, ...Object.fromEntries(sources) }));
    for (const base of sent) form.append("file", await packed(base), "network");
    for (const file of files) form.append("file", file);
    const response = await post(task, form, signal);
    if (response.status === 413) {
      return { refused: { field: null, message: await causeOf(response), busy: false } };
    }
    if (!response.ok) throw new Error(await causeOf(response));
    if (response.headers.get("Content-Type") === "application/octet-stream") {
      return /** @type {Data} */ (await response.blob());
    }
    const reply = await response.json().catch(() => ({ missing: true }));
    if (reply.refused) return reply;
    if (reply.missing) continue;
    for (const [index, { base }] of wanted.entries()) base.id = reply.ids[index];
    return reply.data;
  }
  throw new Error("Something other than the server answered. A reload may help.");
}

/**
 * As `ask`, but it waits for a server whose workers are all taken.
 * @template Data
 * @param {string} task @param {Ask & Record<string, unknown>} request @param {() => void} waits
 * @returns {Promise<Data | {refused: Refusal}>}
 */
export async function askInTurn(task, request, waits) {
  for (;;) {
    /** @type {Data | {refused: Refusal}} */
    const reply = await ask(task, request);
    if (!isRefusal(reply) || !reply.refused.busy) return reply;
    waits();
    await sleep(BUSY_MS);
  }
}

/** A city takes longer than the usual wait. @param {string} task @param {FormData} body @param {AbortSignal} [signal] */
async function post(task, body, signal) {
  for (;;) {
    signal?.throwIfAborted();
    const attempt = new AbortController();
    const end = () => attempt.abort();
    const timer = setTimeout(end, patienceMs);
    signal?.addEventListener("abort", end);
    try {
      const init = { method: "POST", body, signal: attempt.signal };
      return await patientFetch(`${PREFIX}_live/network/${task}`, init);
    } catch (error) {
      if (!attempt.signal.aborted) throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
    }
  }
}
