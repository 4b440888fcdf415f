// The answer in words: the frame, which follows the hand, and the price of anarchy after it.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { announce, dropNotice, notify } from "../../shared/messages.js";
import { roadsDigest } from "../model/digest.js";
import { areNew } from "../model/results.js";
import { hasStarted, isStudied, trafficKey } from "../model/state.js";
import { short, unitMark } from "../model/words.js";
import { follower } from "../server/follower.js";
import { BUSY } from "../server/server.js";
import { showRows } from "./lists.js";

const STALE_MS = 500; // of waiting for one frame, after which the results fade
const SLOW_MS = 4000; // of solving a new network, after which the page says why it may be
const SLOW =
  "Still solving. A large town takes a while. So does the first solve after installing, " +
  "while the solver is compiled.";
const LISTED_PAIRS = 3;
const ANNOUNCE_MS = 600;
const WORKING = "Working out the best tolls and the price of anarchy…";
export const CALM_MS = 300; // what is slower than a frame waits for the hand to rest

/** @param {import("../model/state.js").App} app @param {() => Promise<void>} draw */
export function startResults({ state, changed }, draw) {
  let staleTimer = 0;
  let slowTimer = 0;
  let announceTimer = 0;
  let isRefused = false;

  /** @type {ReturnType<typeof follower<Frame>>} */
  const frame = follower(state, "frame", {
    key() {
      const { step, show } = state;
      const { roads, pair } = step.chosen;
      const before = show === "edits" && step.before && trafficKey(step.before);
      return hasStarted(state)
        ? JSON.stringify([
            roads,
            pair,
            show,
            areNew(step),
            step.unit,
            roadsDigest(step.net.roads),
          ]) +
            trafficKey(step) +
            before
        : null;
    },
    request() {
      const { step, show } = state;
      const { roads, pair } = step.chosen;
      return {
        roads,
        pair,
        view: show,
        is_new: areNew(step),
        unit: step.unit,
        before: show === "edits" ? step.before : null,
      };
    },
    async answer(data, step, { view }) {
      if (step.opening !== state.step.opening) return frame.forget();
      [state.answer, isRefused] = [{ frame: data, step, show: view }, false];
      clearTimeout(slowTimer);
      await draw(); // first: Plotly measures the page, which is cheap only until the text changes
      show(data, step, view);
      rest();
    },
    refuse(message) {
      [state.answer, isRefused] = [null, true];
      clearTimeout(slowTimer);
      showOnly(message);
      rest();
    },
    waits: () => notify(BUSY, "busy"),
  });

  /** @type {ReturnType<typeof follower<{price: string, note: string}>>} */
  const anarchy = follower(state, "anarchy", {
    key: () => (isSolved() ? `${trafficKey(state.step)} ${state.step.unit}` : null),
    request: () => ({ unit: state.step.unit }),
    answer({ price, note }) {
      setText("network-anarchy", `Price of anarchy ${price}`);
      setText("anarchy-note", note);
      changed();
    },
    refuse(message) {
      setText("network-anarchy", "");
      setText("anarchy-note", `There is no price of anarchy. ${message}`);
      changed();
    },
    calmMs: CALM_MS,
  });

  /** Whether the present traffic has an equilibrium, and the page has it. */
  function isSolved() {
    const { answer, step } = state;
    return Boolean(answer?.frame.flows && trafficKey(answer.step) === trafficKey(step));
  }

  function showSolving() {
    showOnly("Solving…");
    clearTimeout(slowTimer);
    slowTimer = setTimeout(() => setText("verdict", SLOW), SLOW_MS);
  }

  function rest() {
    dropNotice("busy");
    clearTimeout(staleTimer);
    staleTimer = 0;
    byId("network").removeAttribute("data-stale");
    clearTimeout(announceTimer);
    announceTimer = setTimeout(() => announce(byId("verdict").textContent ?? ""), ANNOUNCE_MS);
    changed();
  }

  function follow() {
    frame.check();
    anarchy.check();
    if (frame.isCurrent()) {
      clearTimeout(staleTimer);
      staleTimer = 0;
      byId("network").removeAttribute("data-stale");
    } else if (state.answer && state.answer.step.opening !== state.step.opening) {
      state.answer = null;
      frame.forget();
      showSolving();
    } else if (isRefused) {
      isRefused = false;
      showSolving();
    } else if (state.answer) {
      staleTimer ||= setTimeout(() => byId("network").setAttribute("data-stale", ""), STALE_MS);
    }
    const hasFlows = Boolean(state.answer?.frame.flows);
    if (!hasFlows) anarchy.forget();
    else if (!byId("anarchy-note").textContent) setText("anarchy-note", WORKING);
    for (const id of ["network-anarchy", "anarchy-note"]) {
      const isOld = !anarchy.isCurrent() && byId(id).textContent !== WORKING;
      setAttribute(byId(id), "data-old", isOld ? "" : null);
      if (!hasFlows) setText(id, "");
    }
    const { roads, pair } = state.step.chosen;
    setAttribute(byId("routes-card"), "hidden", pair && hasFlows ? null : "");
    const isAsked = roads.length || (state.show === "edits" && !pair);
    const hasPayers = isAsked && state.answer?.frame.texts["gains-heading"];
    setAttribute(byId("gains-card"), "hidden", hasPayers ? null : "");
    // A few pairs are all in the list.
    const hasMore = state.step.net.trips.length > LISTED_PAIRS || isStudied(state);
    setAttribute(
      byId("gains-files"),
      "hidden",
      hasMore && state.answer?.frame.gains.length ? null : "",
    );
    setText("total-title", ["Total time", state.step.unit].filter(Boolean).join(", "));
  }

  showSolving();
  return { follow, isSolved, isCurrent: frame.isCurrent };
}

/** @param {Frame} frame @param {NetworkStep} step @param {string} view */
function show({ texts, tone, gains, routes }, { about, scale, tolls, unit }, view) {
  const { "network-total": total, ...rest } = texts;
  showTotal(total);
  for (const [id, text] of Object.entries(rest)) setText(id, text);
  if (about && scale === 1 && !tolls && view === "flow") setText("caption", about);
  setAttribute(byId("result"), "data-tone", tone);
  showRows(
    "gains",
    gains.map(({ pair: [from, to], names, trips, change }) => ({
      cells: [names.map((name) => short(name, 40)).join(" → "), trips, change],
      data: { action: "pair", from, to },
    })),
  );
  showRows(
    "routes",
    routes.map(({ via, trips, time }) => ({ cells: [via, trips, time + unitMark(unit)] })),
  );
}

/** The style sheet puts commas between its thousands, so a copy is a plain number. @param {string} total */
function showTotal(total) {
  if (byId("network-total").textContent === total) return;
  const groups = total
    .replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
    .split(",");
  byId("network-total").replaceChildren(
    ...groups.map((textContent) => Object.assign(document.createElement("span"), { textContent })),
  );
}

/** A sentence in place of all results. @param {string} verdict */
function showOnly(verdict) {
  for (const id of ["network-ratio", "network-facts", "caption"]) setText(id, "");
  setText("network-total", "–");
  setText("verdict", verdict);
  setAttribute(byId("result"), "data-tone", "neutral");
  byId("network").removeAttribute("data-stale");
}
