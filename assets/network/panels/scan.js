// Find harmful roads. The browser keeps the rows, and asks for one slice of the rest at a time.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { announce, notify } from "../../shared/messages.js";
import { amount } from "../model/numbers.js";
import { keepResult, latestResult, roadsNow } from "../model/results.js";
import { harmfulRows, resultFor, scanOf, trafficKey } from "../model/state.js";
import { roadTitle, scanNote } from "../model/words.js";
import { follower } from "../server/follower.js";
import { showRows } from "./lists.js";
import { CALM_MS } from "./results.js";

const LIVE = 60; // roads, up to which every edit is scanned
const SLICE = 400; // roads offered in one request; the server takes what fits
const OUTDATED = "The network has changed since this search, so its savings may no longer hold.";

/** @typedef {{plan: number[] | null, total: number, rows: ScanRow[]}} Slice */

/** @param {import("../model/state.js").App} app @param {() => boolean} isSolved */
export function startScan({ state, given, changed }, isSolved) {
  /** The traffic that the user asked to have scanned, and until when. */
  let run = { key: "", until: 0 };
  let trouble = { key: "", text: "" };
  /** Of the network whose scan is in the list. */
  let opening = 0;

  const present = () => scanOf(state);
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
        keep(state, step, slice, !live);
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
    const shown = running && !scan ? null : latestResult(state, "scan");
    let note = offer;
    if (shown) note = `${OUTDATED} ${scanNote(shown.value, shown.traffic.net.roads.length, false)}`;
    if (running) note = "Starting…";
    if (scan) note = scanNote(scan, net.roads.length, running);
    if (isUnsolvable && !shown)
      note = "There is nothing to find until there are trips, each with a route.";
    setText("scan-note", trouble.key === key ? `${scan ? note : ""} ${trouble.text}` : note);
    const harmful = harmfulRows(state, shown?.value);
    const then = harmful.map(({ road }) => road);
    const now = shown ? roadsNow(shown, net, then) : [];
    const rows = harmful.map(({ road, change }, rank) => ({
      cells: [
        titleNow(net.roads[now[rank]], /** @type {Result} */ (shown).traffic.net.roads[road]),
        amount(-Number(change)),
        `${amount((-100 * Number(change)) / shown?.value.total, 3)}%`,
      ],
      data: { action: "harmful", road: String(now[rank]) },
      rank: rank + 1,
      isChosen: chosen.roads.includes(now[rank]),
    }));
    showRows("scan", rows);
  }

  return { follow, actions: { scan: press } };
}

/** @param {Road | undefined} road @param {Road} was when it was scanned */
function titleNow(road, was) {
  if (!road) return `${roadTitle(was)}, now deleted`;
  return roadTitle(road) + (road.closed && !was.closed ? ", now closed" : "");
}

/** @param {import("../model/state.js").State} state @param {NetworkStep} step @param {Slice} slice @param {boolean} lasts */
function keep(state, step, { plan, total, rows }, lasts) {
  /** @type {Scan | undefined} */
  const earlier = plan
    ? { rows: [], todo: plan, total }
    : resultFor(state, "scan", "", step)?.value;
  if (!earlier) return;
  const done = new Set(rows.map(({ road }) => road));
  const all = [...earlier.rows.filter(({ road }) => !done.has(road)), ...rows];
  const scan = { rows: all, todo: earlier.todo.filter((x) => !done.has(x)), total };
  keepResult(state, "scan", step, scan, { progress: all.length, lasts });
}
