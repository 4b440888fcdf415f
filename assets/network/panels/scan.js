// Find harmful roads. The browser keeps the study, and asks for one slice of the rest at a time.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { announce, notify } from "../../shared/messages.js";
import { amount } from "../model/numbers.js";
import { keepResult, latestResult } from "../model/results.js";
import { isDone, scanNote, timeLeft, withSlice } from "../model/scan.js";
import { isSmall, resultFor, scanOf, trafficKey, wayOf } from "../model/state.js";
import { follower } from "../server/follower.js";
import { showFindings } from "./findings.js";
import { CALM_MS } from "./results.js";

const OUTDATED = "The network has changed since this search, so its savings may no longer hold.";
const HELD = "Each holds the tolls as they are.";

/** @param {import("../model/state.js").App} app @param {() => boolean} isSolved */
export function startScan({ state, given, changed }, isSolved) {
  const ways = /** @type {HTMLSelectElement} */ (byId("scan-by"));
  /** The study that the user asked for, until when, and how far it was at each answer. */
  let run = { key: "", until: 0, marks: /** @type {Point[]} */ ([]) };
  let trouble = { key: "", text: "" };
  /** Of the network whose scan is in the list. */
  let opening = 0;

  const present = () => scanOf(state);
  const key = () => `${state.step.opening} ${wayOf(state)} ${trafficKey(state.step)}`;
  const isRunning = () => run.key === key() && trouble.key !== key() && !isDone(present());
  /** A small network is scanned after every edit, but its findings are tested only on request. */
  const isLive = () =>
    isSmall(state.step.net) && !present() && !isRunning() && trouble.key !== key();

  /** @param {boolean} rates @returns {ReturnType<typeof follower<import("../model/scan.js").Slice>>} */
  const slices = (rates) =>
    follower(state, "scan", {
      key() {
        if (!(rates ? isRunning() : isLive()) || !isSolved()) return null;
        return `${present()?.steps} ${run.until} ${key()}`;
      },
      request: () => ({ by: wayOf(state), rates, resume: (rates && present()?.saved) || null }),
      answer(slice, step, { by, resume }) {
        const earlier = resultFor(state, "scan", by, step)?.value;
        // A slice adds only to the work that it was asked about.
        if (rates ? resume && resume !== earlier?.saved : earlier) return changed();
        const scan = withSlice(earlier, slice, rates);
        keepResult(state, "scan", step, scan, {
          options: by,
          progress: scan.steps[0],
          lasts: rates,
        });
        if (rates) run.marks.push([performance.now(), scan.steps[0]]);
        if (rates && performance.now() > run.until && isRunning()) {
          stop(
            `It reached this server's limit of ${given.scanSeconds} seconds at a time. “braess network study” has none.`,
          );
        }
        changed();
        if (rates && isDone(scan)) announce(byId("scan-note").textContent ?? "");
      },
      refuse(message) {
        stop(message);
        changed();
      },
      calmMs: rates ? 0 : CALM_MS,
    });
  const followers = [slices(false), slices(true)];

  /** @param {string} text */
  function stop(text) {
    trouble = { key: key(), text };
  }

  function press() {
    if (state.answer && !state.answer.frame.flows) return notify(state.answer.frame.texts.verdict);
    if (isRunning()) run.key = "";
    else {
      run = { key: key(), until: performance.now() + 1000 * given.scanSeconds, marks: [] };
      [trouble, state.list] = [{ key: "", text: "" }, "scan"];
      const scan = present();
      if (scan && isDone(scan)) {
        keepResult(
          state,
          "scan",
          state.step,
          { ...scan, isRated: true },
          { options: wayOf(state) },
        );
        notify(`Harmful roads: ${byId("scan-note").textContent}`);
      }
      changed();
      byId("scan-card").scrollIntoView({ block: "nearest" });
    }
    changed();
  }

  /** @param {ReturnType<typeof latestResult>} shown */
  function note(shown) {
    const [scan, by] = [present(), wayOf(state)];
    if (scan) {
      const left = isRunning() ? timeLeft(run.marks, scan.steps) : "";
      const held = state.step.tolls && scan.findings.length ? HELD : "";
      return [scanNote(scan, by, isRunning()), left, held].filter(Boolean).join(" ");
    }
    if (isRunning()) return "Starting…";
    if (shown) {
      const isPartial = shown.value.steps[0] < shown.value.steps[1];
      return isPartial ? `${OUTDATED} ${scanNote(shown.value, by, false)}` : OUTDATED;
    }
    if (state.answer && !state.answer.frame.flows)
      return "There is nothing to find until there are trips, each with a route.";
    return `Find harmful roads closes each of the ${amount(state.step.net.roads.length)} roads in turn, ranks those whose closing saves time, and tests how sure each saving is.`;
  }

  function follow() {
    const [scan, running] = [present(), isRunning()];
    for (const each of followers) each.check();
    if (!running && !isLive()) for (const each of followers) each.forget();
    const isPaused = Boolean(scan?.isRated && !isDone(scan) && !running);
    setText("find", running ? "Stop" : isPaused ? "Resume the search" : "Find harmful roads");
    setAttribute(byId("scan-progress"), "hidden", running || isPaused ? null : "");
    setAttribute(
      byId("scan-progress"),
      "value",
      scan ? String(scan.steps[0] / (scan.steps[1] || 1)) : null,
    );
    setAttribute(byId("scan-pause"), "hidden", running || isPaused ? null : "");
    setText("scan-pause", running ? "Pause" : "Go on");
    ways.hidden = isSmall(state.step.net);
    if (ways.value !== wayOf(state)) ways.value = wayOf(state);
    const isUnsolvable = state.answer !== null && !state.answer.frame.flows;
    // While a live scan catches up, the last one stays in place, faded.
    const isBehind = isLive() && !isUnsolvable && opening === state.step.opening;
    setAttribute(byId("scan-pane"), "data-old", isBehind ? "" : null);
    if (isBehind) return;
    opening = scan ? state.step.opening : 0;
    const isStarting = !scan && (running || (isLive() && !isUnsolvable));
    const shown = isStarting ? null : latestResult(state, "scan", wayOf(state));
    const said = isStarting ? "Starting…" : note(shown);
    setText("scan-note", trouble.key === key() ? `${scan ? said : ""} ${trouble.text}` : said);
    setAttribute(byId("scan-files"), "hidden", shown?.value.isRated ? null : "");
    showFindings(state.step, shown, running);
  }

  ways.addEventListener("change", () => {
    state.by = ways.value;
    changed();
  });

  return { follow, actions: { scan: press } };
}
