// A study as the browser keeps it, and how far it has come. No DOM here.
import { amount, counted } from "./numbers.js";

/** From web/_pages/network/scan.py. Its lists have only what is new, unless it is fresh.
 * @typedef {Omit<Scan, "isRated" | "saved"> & {isFresh: boolean, saved: SavedStudy}} Slice */

/** @type {Texts} */
const NOUNS = { road: "road", two_way: "closure", street: "street" };
const LEAST = 4; // slices: the first few are uneven
const RECENT = 8; // slices, whose pace gives the time left

/** @param {Scan | undefined} scan */
export function isDone(scan) {
  return Boolean(scan?.saved && scan.steps[0] === scan.steps[1]);
}

/** @param {Scan | undefined} earlier @param {Slice} slice @param {boolean} isRated @returns {Scan} */
export function withSlice(earlier, { isFresh, ...slice }, isRated) {
  if (isFresh || !earlier?.saved) return { ...slice, isRated };
  const saved = {
    ...slice.saved,
    rows: [...earlier.saved.rows, ...slice.saved.rows],
    trials: [...earlier.saved.trials, ...slice.saved.trials],
  };
  return { ...slice, isRated, saved, rows: [...earlier.rows, ...slice.rows] };
}

/**
 * A scan that version 1.1 stored. It can be read and downloaded, but has too little to go on with.
 * @param {{rows: Spec[], todo: number[], total: number}} stored @returns {Scan}
 */
export function fromStored({ rows: stored, todo, total }) {
  const rows = stored
    .filter(({ connector }) => !connector)
    .map(({ road, verdict, change }) => ({ roads: [road], verdict, change }));
  const findings = rows
    .filter(({ verdict }) => verdict === "harms")
    .map(({ roads, change }) => ({ roads, change, label: "", rating: "untested", sure: "" }))
    .sort((one, other) => one.change - other.change);
  const counts = { untried: todo.length, connectors: stored.length - rows.length };
  /** @type {Point} */
  const steps = [stored.length, stored.length + todo.length];
  return { rows, findings, total, steps, ...counts, isRated: false, saved: null, stored };
}

/** What a study has found, so far or in the end. @param {Scan} scan @param {string} by @param {boolean} running */
export function scanNote(scan, by, running) {
  const { rows, untried, findings, connectors, isRated } = scan;
  const all = counted(rows.length + untried, NOUNS[by]);
  if (untried) {
    const tried = `${amount(rows.length)} of ${all} tried`;
    // A long scan waits now and then for tests of its findings, and must not seem stuck.
    const tests = scan.steps[0] - rows.length;
    const tested =
      isRated && tests > 0 ? `, with ${counted(tests, "test")} of how sure that is` : "";
    return `${running ? "Closing each in turn" : "Stopped"}: ${tried}, ${findings.length || "none"} harmful so far${tested}.`;
  }
  const count = (/** @type {string} */ rating) =>
    findings.filter((x) => x.rating === rating).length;
  if (isRated && !isDone(scan)) {
    const tested = `${findings.length - count("untested")} of ${counted(findings.length, "saving")} tested`;
    return `${running ? "Testing how sure each is" : "Stopped"}: ${tested}.`;
  }
  const unsure = rows.filter(({ verdict }) => verdict === "unsure").length;
  const asides = [
    unsure && `${counted(unsure, NOUNS[by])} could not be judged.`,
    connectors && `Left out as no real street: ${counted(connectors, "connector")}.`,
  ];
  const isOne = findings.length === 1;
  const verb =
    by === "two_way" ? `${isOne ? "saves" : "save"} time` : `${isOne ? "does" : "do"} harm`;
  const robust = count("robust");
  const lead = findings.length
    ? [
        `${findings.length} of ${all} ${verb}${isOne ? "" : " alone"}.`,
        isRated && !isOne && `${robust || "None"} ${robust > 1 ? "are" : "is"} robust.`,
      ]
    : [
        `None${unsure ? " was found" : `: closing any one ${by === "street" ? by : "road"} saves no time`}.`,
      ];
  return [...lead, ...asides].filter(Boolean).join(" ");
}

/** @param {Point[]} marks the time in ms and the steps done, at each answer @param {Point} steps done, and known to be needed */
export function timeLeft(marks, [done, needed]) {
  const recent = marks.slice(-RECENT);
  if (recent.length < LEAST) return "";
  const [[start, first], [end, last]] = [recent[0], recent[recent.length - 1]];
  const seconds = (((end - start) / (last - first)) * (needed - done)) / 1000;
  if (!(seconds >= 0 && seconds < Infinity)) return "";
  if (seconds < 55) return `About ${5 * Math.ceil(seconds / 5 || 1)} seconds left.`;
  const minutes = Math.round(seconds / 60);
  return `About ${minutes < 120 ? counted(minutes, "minute") : counted(Math.round(minutes / 60), "hour")} left.`;
}
