// The best set of closures, and the search for new roads. Each is one request with a time limit.
import { readBox, showError } from "../../shared/boxes.js";
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { saveBlob } from "../../shared/files.js";
import { isRefusal } from "../../shared/gate.js";
import { announce, notify } from "../../shared/messages.js";
import { addRoads, bothWays, changeRoads, placeOf } from "../model/edits.js";
import { lastNumber } from "../model/ids.js";
import { amount, Mistake, readNumber } from "../model/numbers.js";
import { keepResult, latestResult, roadsNow } from "../model/results.js";
import { choose, edit, isStudied, NOTHING, wayOf } from "../model/state.js";
import { askInTurn, BUSY } from "../server/server.js";
import { stemOf } from "../storage/python.js";
import { closureRow, savingTitle, showHeader } from "./findings.js";
import { showRows } from "./lists.js";

/**
 * From web/_pages/network/plans.py. The page adds what it asked for.
 * @typedef {{note: string, complete: boolean, rows: Found[], files: Texts, assumptions?: string, seconds: number, longest: number | null}} Search
 * @typedef {{label: string, saving: number | null, roads: number[], road: Road, detail: string}} Found
 * @typedef {"set" | "new"} Kind
 */

const FIRST_SECONDS = 20;
const LONGER = 3; // times as long, for a search that ran out of time
const TASKS = { set: "best-set", new: "new-roads" };
const OFFERS = {
  set: "Closures that each save time may not do so together. Search looks for the set that saves most.",
  new: "Search tries a straight road between each two near junctions, and lists those that would help most, or cause the paradox. Longest is in km on a map.",
};
const KINDS = /** @type {Kind[]} */ (Object.keys(TASKS));

/** @param {import("../model/state.js").App} app @param {import("../map/canvas.js").Canvas} canvas */
export function startSearches({ state, given, changed }, canvas) {
  /** @type {Map<Kind, {control: AbortController, start: number, seconds: number, opening: number}>} */
  const running = new Map();
  /** The proposed road that the map shows. @type {Road | null} */
  let proposed = null;
  let laid = /** @type {unknown[]} */ ([]);

  /** @param {Kind} kind */
  const latest = (kind) => latestResult(state, kind, kind === "set" ? wayOf(state) : "");
  /** @param {Kind} kind */
  const canGoOn = (kind) => {
    const result = latest(kind);
    return Boolean(
      result?.isCurrent && !result.value.complete && result.value.seconds < given.seconds,
    );
  };

  /** @param {Kind} kind */
  async function search(kind) {
    if (running.has(kind)) return running.get(kind)?.control.abort();
    if (state.answer && !state.answer.frame.flows) return notify(state.answer.frame.texts.verdict);
    const longest = kind === "new" ? readLongest() : null;
    if (longest === undefined) return;
    const [{ step }, by, earlier] = [state, wayOf(state), latest(kind)?.value];
    const wanted =
      canGoOn(kind) && earlier.longest === longest ? LONGER * earlier.seconds : FIRST_SECONDS;
    const [seconds, control] = [Math.min(wanted, given.seconds), new AbortController()];
    running.set(kind, { control, start: performance.now(), seconds, opening: step.opening });
    const timer = setInterval(showProgress, 500, kind);
    changed();
    try {
      const request = {
        network: step,
        by,
        seconds,
        longest,
        unit: step.unit,
        signal: control.signal,
      };
      /** @type {Search | {refused: Refusal}} */
      const reply = await askInTurn(TASKS[kind], request, () => notify(BUSY));
      if (isRefusal(reply)) return notify(reply.refused.message);
      const more = { options: kind === "set" ? by : "", progress: Date.now() };
      keepResult(state, kind, step, { ...reply, seconds, longest }, more);
      announce(reply.note);
    } catch (error) {
      if (!control.signal.aborted)
        notify(`The search failed. ${error instanceof Error ? error.message : error}`);
    } finally {
      clearInterval(timer);
      running.delete(kind);
      changed();
    }
  }

  /** @param {Kind} kind */
  function showProgress(kind) {
    const run = running.get(kind);
    setAttribute(byId(`${kind}-progress`), "hidden", run ? null : "");
    if (!run) return;
    const spent = (performance.now() - run.start) / 1000;
    setAttribute(byId(`${kind}-progress`), "value", String(Math.min(spent / run.seconds, 1)));
    const left = Math.ceil(run.seconds - spent);
    setText(`${kind}-note`, left > 0 ? `Searching, for up to ${left} s more.` : "Finishing…");
  }

  /** @param {Kind} kind @param {ReturnType<typeof latest>} result */
  function noteOf(kind, result) {
    if (!result) return OFFERS[kind];
    const { note, complete, seconds } = result.value;
    const early = complete ? "" : ` It stopped after ${seconds} s, so there may be better.`;
    return result.isCurrent ? note + early : `Before your last edits: ${note}${early}`;
  }

  /** @param {Result} result @param {Found} found */
  function setRow(result, found) {
    const { title, where, data, isChosen } = closureRow(state.step, result, found);
    return { cells: [title, savingText(found)], details: [where, found.detail], data, isChosen };
  }

  /** @param {Result} result @param {Found} found @param {number} index */
  function newRow(result, found, index) {
    const { label, road, detail, saving } = found;
    const [isChosen, isBuilt] = [road === proposed, builtAs(road).length > 0];
    const data = { action: "proposal", index: String(index) };
    const button = { text: "Build", label: `Build ${label}`, data: { ...data, action: "build" } };
    return {
      cells: [label + (isBuilt ? ", now built" : ""), savingText(found)],
      details: [detail, Number(saving) < 0 ? "paradox" : ""],
      data,
      isChosen,
      more: isChosen && !isBuilt ? { text: result.value.assumptions, button } : undefined,
    };
  }

  /** @param {Road} road */
  function builtAs({ from, to, b }) {
    return state.step.net.roads.flatMap((x, index) =>
      x.b === b && [from, to].includes(x.from) && [from, to].includes(x.to) ? [index] : [],
    );
  }

  /** The best set's roads, as the network is now. */
  function bestRoads() {
    const result = latest("set");
    const then = result?.value.rows.flatMap((/** @type {Found} */ row) => row.roads) ?? [];
    return result ? roadsNow(result, state.step.net, then).filter((road) => road >= 0) : [];
  }

  function follow() {
    const { net, unit, opening, chosen } = state.step;
    const isOffered = isStudied(state);
    if (!isOffered) state.list = "scan";
    setAttribute(byId("scan-tabs"), "hidden", isOffered ? null : "");
    for (const name of ["scan", ...KINDS])
      setAttribute(byId(`${name}-pane`), "hidden", name === state.list ? null : "");
    if (
      state.list !== "new" ||
      chosen.roads.length ||
      !latest("new")?.value.rows.some((/** @type {Found} */ x) => x.road === proposed)
    )
      proposed = null;
    for (const run of running.values()) if (run.opening !== opening) run.control.abort();
    const kind = KINDS.find((each) => each === state.list);
    const result = kind ? latest(kind) : null;
    const from = [kind, result?.value, proposed, net];
    if (from.some((x, i) => x !== laid[i])) {
      laid = from;
      const isShown = kind === "set" && result?.isCurrent;
      canvas.overlay(
        "search",
        isShown ? { roads: bestRoads(), ranked: [] } : proposed && { proposed: [proposed] },
      );
    }
    if (!kind) return;
    setText(
      `${kind}-search`,
      running.has(kind) ? "Stop" : canGoOn(kind) ? "Search longer" : "Search",
    );
    if (!running.has(kind)) setText(`${kind}-note`, noteOf(kind, result));
    showProgress(kind);
    /** @type {Found[]} */
    const rows = result?.value.rows ?? [];
    setAttribute(byId(`${kind}-files`), "hidden", rows.length ? null : "");
    setAttribute(
      byId("close-set"),
      "hidden",
      bestRoads().some((road) => !net.roads[road].closed) ? null : "",
    );
    showHeader(kind, [kind === "set" ? "Close together" : "New road", savingTitle("Saves", unit)]);
    showRows(
      kind,
      result
        ? rows.map((found, index) => (kind === "set" ? setRow : newRow)(result, found, index))
        : [],
    );
  }

  /** A listed road, unless one of its ends is gone. @param {HTMLElement} button @returns {Road | undefined} */
  function roadOf({ dataset }) {
    const road = latest("new")?.value.rows[Number(dataset.index)]?.road;
    if (road && [road.from, road.to].every((id) => placeOf(state.step.net, id))) return road;
    notify("One end of that road is no longer in the network.");
  }

  /** @type {Record<string, (button: HTMLElement) => unknown>} */
  const actions = {
    search: ({ dataset }) => search(/** @type {Kind} */ (dataset.list)),
    "close-set"() {
      const net = changeRoads(state.step.net, bestRoads(), () => ({ closed: true }));
      edit(state, { net, chosen: NOTHING });
      state.show = "edits";
      changed();
    },
    proposal(button) {
      proposed = roadOf(button) ?? null;
      if (!proposed) return;
      canvas.zoomTo([], [proposed.from, proposed.to]);
      choose(state, { roads: builtAs(proposed) });
      if (state.show === "closure" && !state.step.chosen.roads.length) state.show = "flow";
      changed();
      byId("network-card").scrollIntoView({ block: "nearest" });
    },
    build(button) {
      const [road, { net, before }] = [roadOf(button), state.step];
      if (!road) return;
      if (net.roads.length + 2 > given.roads)
        return notify(`This server takes at most ${amount(given.roads)} roads.`);
      const roads = bothWays(road, lastNumber(net.roads, before?.net.roads ?? []));
      const chosen = { roads: roads.map((_, index) => net.roads.length + index) };
      edit(state, { net: addRoads(net, roads), chosen });
      state.show = "closure";
      changed();
    },
    "save-search"({ dataset: { name = "" } }) {
      const result = latest(/** @type {Kind} */ (state.list));
      if (!result) return;
      saveBlob(new Blob([result.value.files[name]]), `${stemOf(state.step.net)}_${name}`);
      if (!result.isCurrent) notify("The file is of the network as it was when it was searched.");
    },
  };

  return { follow, actions };
}

/** Null leaves it to the server, and undefined is a mistake. */
export function readLongest() {
  try {
    const text = readBox("longest").trim();
    const longest = text ? readNumber("Longest", text, 1e-9) : null;
    showError("longest", "");
    return longest;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    showError("longest", error.message);
  }
}

/** @param {Found} found */
function savingText({ saving }) {
  return saving === null ? "–" : amount(saving, 3);
}
