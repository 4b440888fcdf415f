// Saving as the user works: one write at a time, and then the latest.
import { read, write } from "../../shared/storage.js";
import { summary } from "../model/words.js";
import { deleteWork, readHeads, readWork, revisionOf, writeWork } from "./database.js";
import { packHistory, packResult, unpack } from "./saved.js";

/**
 * Where one of this tab's networks is saved.
 * @typedef {object} Home
 * @property {string} id
 * @property {string} writer this tab's name, for this network
 * @property {number} count of this tab's edits
 * @property {string} seen the revision that this tab started from
 * @property {Network} base
 * @property {Work | null} saved
 */

const UNSAVED = "unsaved-"; // in local storage, before a writer's name
const DRAFTS = 30; // examples and links that were only looked at, and are kept for a reload

/** @param {() => void} settled called when a write has ended, well or badly */
export function startSaver(settled) {
  /** By opening. @type {Map<number, Home>} */
  const homes = new Map();
  /** What is yet to be saved. @type {Map<number, Work>} */
  const waiting = new Map();
  /** @type {Promise<void> | null} */
  let writing = null;
  /** @type {unknown} */
  let failure = null;

  /** @param {NetworkStep} step */
  function homeOf({ opening, net }) {
    const fresh = () => ({ id: token(), writer: token(), count: 0, seen: "", saved: null });
    const home = homes.get(opening) ?? { ...fresh(), base: net };
    homes.set(opening, home);
    return home;
  }

  /** Note what is to be saved. `flush` does it. @param {Work} work */
  function note(work) {
    const [{ opening }, { saved }] = [work.step, homeOf(work.step)];
    const known = waiting.get(opening) ?? saved;
    if (!known || !areSame(allOf(known), allOf(work))) waiting.set(opening, work);
  }

  function flush() {
    if (waiting.size) writing ??= writeAll();
    return writing;
  }

  async function writeAll() {
    /** A town that does not fit must not hold up a small network. @type {Set<Work>} */
    const refused = new Set();
    const next = () => [...waiting.values()].find((work) => !refused.has(work));
    for (let work = next(); work; work = next()) {
      const [home, { opening }, { results }] = [homeOf(work.step), work.step, work];
      try {
        const whole = () => ({
          base: JSON.stringify(home.base),
          results: results.map((result) => packResult(home.base, result)),
        });
        const change = writeOf(home, work);
        const id = await writeWork(change, whole);
        removeUnsaved(home.writer);
        // A second version has taken the writer's name as its id, so a third would need another.
        if (id !== home.id)
          Object.assign(home, { id, seen: revisionOf(change.head), writer: token() });
        home.saved = work;
        if (waiting.get(opening) === work) waiting.delete(opening);
      } catch (error) {
        failure = error ?? new Error("The write was given up.");
        refused.add(work);
      }
    }
    if (!refused.size) failure = null;
    writing = null;
    settled();
  }

  /** A page that is closing cannot wait for IndexedDB, so the next page finishes its writes. */
  function leave() {
    for (const work of failure ? [] : waiting.values()) {
      const home = homeOf(work.step);
      const value = { ...writeOf(home, work), results: [] };
      const base = home.saved ? undefined : JSON.stringify(home.base);
      if (
        value.isEdit &&
        write("localStorage", UNSAVED + home.writer, { version: 1, value, base })
      ) {
        // Back may bring this page back whole, and it must not write the same again.
        home.saved = { ...work, results: home.saved?.results ?? [] };
        waiting.delete(work.step.opening);
      }
    }
  }

  /** Null if it is not there. @param {string} id */
  async function load(id) {
    await flush();
    const stored = await readWork(id);
    if (!stored) return null;
    const [opening = Math.random(), home] = [...homes].find(([, each]) => each.id === id) ?? [];
    const seen = revisionOf(stored.head);
    // This tab's own work may be ahead of a full store.
    const ours = waiting.get(opening) ?? (stored.head.writer === home?.writer && home.saved);
    if (ours) return ours;
    const base = JSON.parse(stored.base);
    const saved = unpack(base, opening, stored);
    homes.set(opening, { id, writer: token(), count: 0, seen, base, saved });
    return saved;
  }

  /** Returns its opening, if this tab has it. @param {string} id */
  async function remove(id) {
    await writing;
    await deleteWork(id);
    const [opening] = [...homes].find(([, home]) => home.id === id) ?? [];
    if (opening !== undefined) release(opening);
    return opening;
  }

  /** @param {number} opening */
  function release(opening) {
    homes.delete(opening);
    waiting.delete(opening);
  }

  return {
    homeOf,
    note,
    flush,
    leave,
    load,
    remove,
    /** Let go of saved networks that Undo no longer reaches. @param {Set<number>} openings */
    keepOnly(openings) {
      for (const each of homes.keys()) if (!openings.has(each) && !waiting.has(each)) release(each);
    },
    /** Why the network's latest write failed, if it did. @param {NetworkStep} step */
    failureOf: ({ opening }) => (waiting.has(opening) ? failure : null),
    /** What closing the page would lose. */
    atRisk: () => [...waiting.values()].filter(({ step }) => failure || !homeOf(step).saved),
  };
}

/** Finish the writes that closing pages left, and drop old drafts. */
export async function tidy() {
  for (const writer of unsavedWriters()) {
    const left = /** @type {Spec | null} */ (read("localStorage", UNSAVED + writer));
    if (left?.version !== 1) continue;
    try {
      await writeWork(left.value, () => ({ base: left.base, results: [] }));
    } catch (error) {
      if (/** @type {Error} */ (error)?.name !== "NotFoundError") continue; // there may be room later
    }
    removeUnsaved(writer);
  }
  const drafts = (await readHeads()).filter(({ listed }) => !listed);
  for (const { id } of drafts.slice(DRAFTS)) await deleteWork(id);
}

/** Whether the user has put anything into it. @param {Work} work */
export function isListed({ past, step, future, results }) {
  return results.length > 0 || [...past, step, ...future].some(({ isOwn }) => isOwn);
}

/** @param {Home} home @param {Work} work @returns {import("./database.js").Write} */
function writeOf(home, work) {
  const { id, writer, seen, base, saved } = home;
  const { step, show, look, results } = work;
  const isEdit = !saved || !areSame(editsOf(saved), editsOf(work));
  if (isEdit) home.count++;
  const about = { name: step.net.name, summary: summary(step.net), listed: isListed(work) };
  const view = { show, look, chosen: step.chosen };
  const had = saved?.results ?? [];
  const fresh = results.filter((result) => !had.includes(result));
  return {
    head: { id, ...about, time: Date.now(), view, writer, count: home.count },
    seen,
    isEdit,
    history: isEdit || fresh.length ? packHistory(base, work) : null,
    results: fresh.map((result) => packResult(base, result)),
    dropped: had.map(({ name }) => name).filter((name) => !results.some((x) => x.name === name)),
  };
}

/** @param {Work} work */
function editsOf({ past, step: { net, scale, tolls, before }, future }) {
  return [...past, net, scale, tolls, before, ...future];
}

/** @param {Work} work */
function allOf(work) {
  return [...editsOf(work), work.step.chosen, work.show, work.look, ...work.results];
}

/** @param {unknown[]} one @param {unknown[]} other */
function areSame(one, other) {
  return one.length === other.length && one.every((item, index) => item === other[index]);
}

function token() {
  return [...crypto.getRandomValues(new Uint32Array(2))].map((x) => x.toString(36)).join("");
}

function unsavedWriters() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(`braess-${UNSAVED}`));
    return keys.map((key) => key.slice(`braess-${UNSAVED}`.length));
  } catch {
    return []; // local storage is blocked
  }
}

/** @param {string} writer */
function removeUnsaved(writer) {
  if (unsavedWriters().includes(writer)) localStorage.removeItem(`braess-${UNSAVED}${writer}`);
}
