// Saved networks in IndexedDB. docs/architecture.md has the format.

/** @typedef {import("./saved.js").Packed} Packed */

/**
 * A row of the list. `writer` and `count` together name the revision.
 * @typedef {object} Head
 * @property {string} id
 * @property {string} name
 * @property {string} summary
 * @property {number} time of the last edit
 * @property {boolean} listed false for an example or a link that was only looked at
 * @property {Spec} view
 * @property {string} writer
 * @property {number} count
 * @property {boolean} [forked]
 */

/**
 * @typedef {object} Write
 * @property {Head} head
 * @property {string} seen the revision that the writer started from
 * @property {boolean} isEdit whether the history has changed
 * @property {Packed | null} history null if only the view has changed
 * @property {Spec[]} results that are new
 * @property {string[]} dropped the names of results
 */

const VERSION = 1;
const STORES = ["heads", "bases", "histories", "results"];
const OPEN_MS = 10000; // some browsers never answer when storage is blocked

/** @type {Promise<IDBDatabase> | null} */
let connection = null;

/** @param {Head} head */
export function revisionOf({ writer, count }) {
  return `${writer} ${count}`;
}

/** Latest first. @returns {Promise<Head[]>} */
export async function readHeads() {
  const heads = await transact("readonly", ({ heads }) => answer(heads.getAll()));
  return heads.sort((one, other) => other.time - one.time);
}

/** @param {string} id */
export function readWork(id) {
  return transact("readonly", async ({ heads, bases, histories, results }) => {
    /** @type {[Head | undefined, string, Packed, Spec[]]} */
    const [head, base, history, found] = await Promise.all([
      answer(heads.get(id)),
      answer(bases.get(id)),
      answer(histories.get(id)),
      answer(results.getAll(resultsOf(id))),
    ]);
    return head ? { head, base, history, results: found } : null;
  });
}

/**
 * Returns the id that it was saved under. If another tab has edited the network meanwhile, that
 * is the writer's own name, and so both versions are kept.
 * @param {Write} write
 * @param {() => {base?: string, results: Spec[]}} whole for a network that is not there yet
 */
export function writeWork({ head, seen, isEdit, history, results, dropped }, whole) {
  return transact("readwrite", async (stores) => {
    /** @type {Head | undefined} */
    const stored =
      (await answer(stores.heads.get(head.writer))) ?? (await answer(stores.heads.get(head.id)));
    const isOurs = stored?.writer === head.writer;
    if (isOurs && stored.count > head.count) return stored.id;
    if (!stored && !history) return head.id; // another tab has deleted it
    const isFree = isOurs || (stored && revisionOf(stored) === seen);
    const isNew = !stored || (isEdit && !isFree);
    const forkId = stored?.id === head.writer ? `${head.writer}${head.count}` : head.writer;
    const id = stored ? (isNew ? forkId : stored.id) : head.id;
    const listed = head.listed || Boolean(stored?.listed);
    if (isNew || isEdit) {
      stores.heads.put({ ...head, id, listed, forked: stored && (isNew || stored.forked) }, id);
      stores.histories.put(history, id);
    } else stores.heads.put({ ...stored, listed, view: isFree ? head.view : stored.view }, id);
    const all = isNew ? whole() : null;
    if (all) {
      const base = all.base ?? (await answer(stores.bases.get(head.id)));
      if (!base) throw new DOMException("Its network has been deleted.", "NotFoundError");
      stores.bases.put(base, id);
    }
    for (const name of dropped) stores.results.delete([id, name]);
    for (const result of all?.results ?? results) {
      // Two tabs may work on the same result, and the one that is further on stays.
      const other = isFree ? null : await answer(stores.results.get([id, result.name]));
      if (!(other?.progress > result.progress)) stores.results.put(result, [id, result.name]);
    }
    return id;
  });
}

/** @param {string} id */
export function deleteWork(id) {
  return transact("readwrite", async ({ results, ...others }) => {
    for (const store of Object.values(others)) store.delete(id);
    results.delete(resultsOf(id));
  });
}

/** @param {string} id */
function resultsOf(id) {
  return IDBKeyRange.bound([id], [id, []]);
}

/**
 * All of `work` happens, or none of it.
 * @template Value
 * @param {IDBTransactionMode} mode
 * @param {(stores: Record<string, IDBObjectStore>) => Promise<Value>} work
 */
async function transact(mode, work) {
  connection ??= connect();
  try {
    const transaction = (await connection).transaction(STORES, mode);
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)]));
    const done = work(stores).catch((error) => {
      if (!transaction.error) queueMicrotask(() => abort(transaction));
      throw error;
    });
    return (await Promise.all([done, ended]))[0];
  } catch (error) {
    // The browser may have closed it, so the next try starts afresh.
    connection?.then((database) => database.close()).catch(() => {});
    connection = null;
    throw error;
  }
}

/** @param {IDBTransaction} transaction */
function abort(transaction) {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}

/** @returns {Promise<IDBDatabase>} */
async function connect() {
  const request = indexedDB.open("braess-networks", VERSION);
  request.onupgradeneeded = () => {
    for (const name of STORES) request.result.createObjectStore(name);
  };
  const late = new Promise((_, reject) => setTimeout(reject, OPEN_MS, new Error("No answer.")));
  const database = /** @type {IDBDatabase} */ (await Promise.race([answer(request), late]));
  database.onversionchange = () => database.close(); // for a later release, in another tab
  return database;
}

/** @template Value @param {IDBRequest<Value>} request @returns {Promise<Value>} */
function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
