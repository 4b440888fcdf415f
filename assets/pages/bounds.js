// The Bounds page: the atlas's figures, and a search that outlasts Stop and visits to other pages.
import { publishPlace } from "../shared/address.js";
import { callback } from "../shared/callbacks.js";
import { byId, setAttribute, setBusy, setText } from "../shared/dom.js";
import { lane } from "../shared/lanes.js";
import { setCard } from "../shared/paint.js";
import { tabStore } from "../shared/storage.js";
import { linkHasSize, openOnClick, readSize, showSizeError, sizeKey } from "./sizes.js";

const BUSY_WAIT_MS = 1500;
const GRIDS_KEPT = 20;

/** @typedef {import("./sizes.js").Size} Size */

/**
 * @typedef {object} Job
 * @property {string} m
 * @property {string} n
 * @property {boolean} run or only ask how far the search has come
 * @property {number} seconds since Search was pressed
 */

/**
 * @typedef {object} Saved
 * @property {Texts} bookmarks by grid, the oldest first
 * @property {Job | null} running
 */

const saved = tabStore("search", 1, () => {
  return /** @type {Saved} */ ({ bookmarks: {}, running: null });
});

/** What to ask for next. @type {Job | null} */
let job = null;
/** The grid that the link names. @type {Size | null} */
let size = null;
/** Says that a new size ended a search, until the next one. */
let cutShort = "";

const drawAtlas = lane(callback("atlas"), {
  ask: () => ({}),
  answer(_, looks) {
    for (const name of ["size", "worst", "limit", "gap", "decline"]) setCard(name, "ready", looks);
  },
});

const takeSlice = lane(/** @type {Send<SearchData>} */ (callback("search")), {
  ask() {
    const { bookmarks } = saved.get();
    return job && { ...job, bookmark: bookmarks[gridOf(job)] };
  },
  answer(data, request) {
    if (data.bookmark) keepBookmark(gridOf(request), data.bookmark);
    if (!isWanted(request)) return;
    showSizeError(null);
    setText("search-status", `${cutShort} ${data.status}`.trim());
    setBusy("found", false);
    bar().value = data.progress;
    ask(data.seconds === null ? null : { ...request, seconds: data.seconds });
  },
  refuse(refusal, request) {
    if (!isWanted(request)) return;
    const waiting = refusal.busy ? " Waiting for a turn…" : "";
    setText("search-status", showSizeError(refusal) ? "" : refusal.message + waiting);
    if (refusal.busy) setTimeout(takeSlice, BUSY_WAIT_MS);
    else ask(null);
  },
  fail: () => setText("search-status", "The search was interrupted. Its work so far is kept."),
});

/** @returns {Page} */
export function startBounds() {
  openOnClick("worst-figure");
  drawAtlas();
  if (linkHasSize()) size = readSize();
  resume();
  addEventListener("pageshow", ({ persisted }) => persisted && resume());
  return { redraw: drawAtlas, typed, publish, actions: { search, stop } };
}

/** Carry on a search that was running on the link's grid, or show how far it came. */
function resume() {
  const { running } = saved.get();
  if (size && running && gridOf(running) === gridOf(size)) ask(running);
  else if (size) ask({ ...size, run: false, seconds: 0 });
  else showStop();
}

/**
 * The text is always about the grid in the boxes, so a new size ends a search.
 * @param {string} _key @param {boolean} entered
 */
function typed(_key, entered) {
  if (entered) return search();
  if (job?.run) {
    if (gridOf(job) === gridOf(readSize())) return;
    cutShort = `The new size stopped the search of ${gridOf(job)}. Its work is kept.`;
  }
  begin(false);
}

function search() {
  cutShort = "";
  begin(true);
  setText("search-status", "Searching…");
}

function stop() {
  if (!job?.run) return;
  setText("search-status", "Stopped.");
  ask({ ...job, run: false });
}

/** @param {boolean} run */
function begin(run) {
  if (!size || gridOf(size) !== gridOf(readSize())) {
    setText("search-status", "");
    setBusy("found", true);
    bar().value = 0;
  }
  size = readSize();
  publish();
  ask({ ...size, run, seconds: 0 });
}

/** @param {Job | null} next */
function ask(next) {
  job = next && { m: next.m, n: next.n, run: next.run, seconds: next.seconds };
  saved.set({ ...saved.get(), running: job?.run ? job : null });
  showStop();
  takeSlice();
}

function showStop() {
  setAttribute(byId("stop"), "aria-disabled", String(!job?.run));
}

function publish() {
  publishPlace(size ? sizeKey(size) : {}, size ? "#searcher" : "");
}

/** @param {Job} request */
function isWanted(request) {
  return job !== null && job.run === request.run && gridOf(job) === gridOf(request);
}

/** @param {string} grid @param {string} bookmark */
function keepBookmark(grid, bookmark) {
  const { bookmarks, ...rest } = saved.get();
  const others = Object.entries(bookmarks).filter(([key]) => key !== grid);
  const kept = [...others, [grid, bookmark]].slice(-GRIDS_KEPT);
  saved.set({ ...rest, bookmarks: Object.fromEntries(kept) });
}

/** @param {Size} size */
function gridOf({ m, n }) {
  return `${m}×${n}`;
}

function bar() {
  return /** @type {HTMLProgressElement} */ (byId("search-progress"));
}
