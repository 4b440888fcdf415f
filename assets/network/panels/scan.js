// Find harmful roads. The browser keeps the rows, and asks for one slice of the rest at a time.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { announce, notify } from "../../shared/messages.js";
import { amount } from "../model/numbers.js";
import { harmfulRows, trafficKey } from "../model/state.js";
import { roadTitle, scanNote } from "../model/words.js";
import { follower } from "../server/follower.js";
import { showRows } from "./lists.js";
import { CALM_MS } from "./results.js";

const LIVE = 60; // roads, up to which every edit is scanned
const SLICE = 400; // roads offered in one request; the server takes what fits
const REMEMBERED = 6;
const OUTDATED =
  "The network has changed since the last search. Search again, or go back to see it.";

/** @typedef {{plan: number[] | null, total: number, rows: ScanRow[]}} Slice */

/** @param {import("../model/state.js").App} app @param {() => boolean} isSolved */
export function startScan({ state, given, changed }, isSolved) {
  /** The traffic that the user asked to have scanned, and until when. */
  let run = { key: "", until: 0 };
  let trouble = { key: "", text: "" };
  /** Of the network whose scan is in the list. */
  let opening = 0;
  /** Of the network that was last searched, whatever its traffic was then. */
  let searched = 0;

  const present = () => state.scans.get(trafficKey(state.step));
  const isLive = () => state.step.net.roads.length <= LIVE;
  const isDone = () => present()?.todo.length === 0;

  function isRunning() {
    const key = trafficKey(state.step);
    return !isDone() && trouble.key !== key && (isLive() || run.key === key);
  }

  /** @param {boolean} live @returns {ReturnType<typeof follower<Slice>>} */
  const slices = (live) =>
    follower(state, "scan", {
      key() {
        if (live !== isLive() || !isRunning() || !isSolved()) return null;
        return `${present()?.rows.length} ${run.until} ${trafficKey(state.step)}`;
      },
      request: () => ({ roads: present()?.todo.slice(0, SLICE) ?? [] }),
      answer(slice, step) {
        keep(state.scans, trafficKey(step), slice);
        if (!live && performance.now() > run.until && isRunning()) {
          stop(`It reached this server's limit of ${given.scanSeconds} seconds at a time.`);
        }
        changed();
        if (!live && isDone()) announce(byId("scan-note").textContent ?? "");
      },
      refuse(message) {
        stop(message);
        changed();
      },
      calmMs: live ? CALM_MS : 0,
    });
  const followers = [slices(true), slices(false)];

  /** @param {string} text */
  function stop(text) {
    trouble = { key: trafficKey(state.step), text };
  }

  function press() {
    const key = trafficKey(state.step);
    if (state.answer && !state.answer.frame.flows) return notify(state.answer.frame.texts.verdict);
    if (isRunning() && !isLive()) run = { key: "", until: 0 };
    else {
      run = { key, until: performance.now() + 1000 * given.scanSeconds };
      trouble = { key: "", text: "" };
      if (isDone()) notify(`Harmful roads: ${byId("scan-note").textContent}`);
      byId("scan-card").scrollIntoView({ block: "nearest" });
    }
    changed();
  }

  function follow() {
    const { net, chosen } = state.step;
    const [scan, running, key] = [present(), isRunning(), trafficKey(state.step)];
    for (const each of followers) each.check();
    if (isDone()) for (const each of followers) each.forget();
    const isOn = running && !isLive();
    setText(
      "find",
      isOn ? "Stop" : scan?.todo.length && !running ? "Resume the search" : "Find harmful roads",
    );
    const bar = /** @type {HTMLProgressElement} */ (byId("scan-progress"));
    setAttribute(bar, "hidden", isOn || (scan?.todo.length && !running) ? null : "");
    setAttribute(bar, "value", scan ? String(scan.rows.length / (net.roads.length || 1)) : null);
    const isUnsolvable = state.answer !== null && !state.answer.frame.flows;
    // While a live scan catches up, the last one stays in place, faded.
    const isBehind = isLive() && running && !isUnsolvable && opening === state.step.opening;
    setAttribute(byId("scan-card"), "data-old", isBehind ? "" : null);
    if (isBehind) return;
    opening = scan ? state.step.opening : 0;
    const offer = `Find harmful roads closes each of the ${amount(net.roads.length)} roads in turn, and ranks those whose closing saves time.`;
    if (scan) searched = state.step.opening;
    let note = searched === state.step.opening ? OUTDATED : offer;
    if (running) note = "Starting…";
    if (scan) note = scanNote(scan, net.roads.length, running);
    if (isUnsolvable) note = "There is nothing to find until there are trips, each with a route.";
    setText("scan-note", trouble.key === key ? `${scan ? note : ""} ${trouble.text}` : note);
    const rows = harmfulRows(state).map(({ road, change }, rank) => ({
      cells: [
        roadTitle(net.roads[road]),
        amount(-Number(change)),
        `${amount((-100 * Number(change)) / (scan?.total ?? 1), 3)}%`,
      ],
      data: { action: "harmful", road: String(road) },
      rank: rank + 1,
      isChosen: chosen.roads.includes(road),
    }));
    showRows("scan", rows);
  }

  return { follow, present, actions: { scan: press } };
}

/** @param {Map<string, Scan>} scans @param {string} key @param {Slice} slice */
function keep(scans, key, { plan, total, rows }) {
  const earlier = plan ? { rows: [], todo: plan } : scans.get(key);
  if (!earlier) return;
  const done = new Set(rows.map(({ road }) => road));
  const others = earlier.rows.filter(({ road }) => !done.has(road));
  scans.delete(key);
  scans.set(key, {
    rows: [...others, ...rows],
    todo: earlier.todo.filter((x) => !done.has(x)),
    total,
  });
  // A long scan outlives any number of quick ones.
  const small = [...scans].filter(([, scan]) => scan.rows.length + scan.todo.length <= LIVE);
  for (const [old] of small.slice(0, -REMEMBERED)) scans.delete(old);
  for (const old of [...scans.keys()].slice(0, -3 * REMEMBERED)) scans.delete(old);
}
