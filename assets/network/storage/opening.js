// Networks coming in: an example, Explore's grid, a link, or files.

import { arrivalQuery } from "../../shared/address.js";
import { clearFailure, reportFailure } from "../../shared/connection.js";
import { appears, byId, closest, setText } from "../../shared/dom.js";
import { isRefusal } from "../../shared/gate.js";
import { withIdsOf } from "../model/ids.js";
import { Mistake } from "../model/numbers.js";
import { edit, hasStarted, NOTHING, openingStep, take } from "../model/state.js";
import { showReport } from "../panels/report.js";
import { askInTurn, BUSY } from "../server/server.js";
import { decode, readOptions } from "./link.js";

const FIRST = "textbook";

/** @param {import("../model/state.js").App} app @param {() => void} fit the picture to the network */
export function startOpening({ state, given, changed }, fit) {
  /** Trips or places that came before their roads. @type {File[]} */
  let early = [];
  /** Openings take turns, so that files dropped one after another add up. */
  let queue = Promise.resolve();
  let waiting = 0;
  /** The openings whose coordinate system has been asked for. */
  const asked = new Set();

  /** @param {() => Promise<void>} work */
  function inTurn(work) {
    waiting++;
    queue = queue.then(async () => {
      try {
        clearFailure("open");
        await work();
      } catch (error) {
        showReport([], "");
        reportFailure("open", error instanceof Error ? error.message : String(error), () =>
          inTurn(work),
        );
      } finally {
        waiting--;
        changed();
      }
    });
  }

  /** @param {Spec} request @returns {Promise<Opened | {refused: Refusal}>} */
  function open(request) {
    return askInTurn("open", request, () => showReport([BUSY], ""));
  }

  /** @param {Opened} opened */
  function arrive({ network, roads, pair, about, unit }, example = "", isOwn = false) {
    const chosen = pair ? { roads, pair } : { roads };
    take(state, openingStep(network, { chosen, about, unit, example, isOwn }));
    Object.assign(state, { tool: "select", show: "flow" });
    setText("link-notes", "");
  }

  /** @param {string} name */
  async function example(name) {
    const reply = await open({ name });
    if (isRefusal(reply)) return showReport([reply.refused.message], "bad");
    showReport([], "");
    arrive(reply, name);
  }

  /** @param {Texts} keys */
  async function fromLink(keys) {
    const name = keys.example ?? FIRST;
    try {
      if (keys.kept)
        throw new Mistake(
          "Its network is too large for a link, and is not saved in this browser. Ask for its file, and drop that here.",
        );
      const files = keys.net ? [new File([await decode(keys.net)], "Its network")] : [];
      const reply = await open(
        keys.grid ? { name: "grid", link: arrivalQuery() } : { name, files },
      );
      showReport([], "");
      if (isRefusal(reply)) throw new Mistake(reply.refused.message);
      if (keys.net) reply.network.name = reply.network.name.replace(/^Its network$/, "");
      arrive(reply, keys.net || keys.grid ? "" : name);
      const notes = readOptions(state, keys);
      if (notes.length)
        setText("link-notes", `Part of this link could not be read: ${notes.join(" ")}`);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      const instead = hasStarted(state) ? "your last network" : "the textbook's network";
      if (!hasStarted(state)) await example(FIRST);
      setText(
        "link-notes",
        `This link could not be opened. ${error.message} This is ${instead} instead.`,
      );
    }
  }

  /** @param {File[]} files @param {boolean} isPasted a pasted table keeps the rest of the network */
  async function fromFiles(files, isPasted) {
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > given.megabytes * 2 ** 20) {
      return refuse(
        `The files hold more than ${given.megabytes} MB, which is this server's limit.`,
      );
    }
    showReport([`Reading ${files.map(({ name }) => name).join(", ")}…`], "");
    // Read now: a file that has changed on its disk would otherwise look like a lost connection.
    const copies = await Promise.all(files.map(copyOf)).catch(() => null);
    if (!copies)
      return refuse("These could not be read. If one is a folder, give the files in it.");
    let reply = early.length && !isPasted ? await open({ files: [...early, ...copies] }) : null;
    if (!reply || isRefusal(reply)) reply = await open({ files: copies });
    if (isRefusal(reply) && reply.refused.field === "no-roads") {
      const network = { net: state.step.net, scale: 1, tolls: false };
      reply = await open({ files: copies, network });
    }
    if (isRefusal(reply)) {
      const isEarly = reply.refused.field === "roads-to-come" && !isPasted;
      if (isEarly)
        early = [
          ...early.filter(({ name }) => copies.every((x) => x.name !== name)),
          ...copies,
        ].slice(-2);
      return refuse(
        reply.refused.message + (isEarly ? " It is kept, in case its roads come next." : ""),
      );
    }
    early = [];
    const { network, notes, read, adds } = reply;
    if (adds || isPasted) state.look = null;
    if (adds) edit(state, { net: network });
    else if (isPasted) edit(state, { net: withRoads(state.step.net, network), chosen: NOTHING });
    else arrive(reply, "", true);
    const stale = /^The (network has no trips|places have no positions)/;
    showReport(
      [...read.map((line) => `Read ${line}`), ...notes.filter((x) => !(isPasted && stale.test(x)))],
      "",
    );
  }

  /** Version 1.1 stored no coordinate system, so the server finds it. */
  async function findCrs() {
    const { net, opening } = state.step;
    const reply = await open({ files: [new File([JSON.stringify(net)], "network")] });
    const crs = isRefusal(reply) ? undefined : reply.network.crs;
    if (opening !== state.step.opening) return;
    // It is no edit. The other steps are differences from this one, and so get it too.
    const found = { format_version: 2, ...(crs && { crs }) };
    state.step = { ...state.step, net: { ...state.step.net, ...found } };
    if (crs) fit();
  }

  /** @param {() => Promise<boolean>} restore @param {() => Promise<void>} offer */
  async function start(restore, offer) {
    if (await restore()) return;
    await fromLink(given.keys);
    if (!Object.keys(given.keys).length) await offer();
  }

  /** @param {string} message */
  function refuse(message) {
    showReport([message, "The network on screen is as it was."], "bad");
  }

  /** @param {File[]} files */
  function openFiles(files, isPasted = false) {
    if (files.length) inTurn(() => fromFiles(files, isPasted));
  }

  watchFiles(openFiles);
  return {
    example: (/** @type {string} */ name) => inTurn(() => example(name)),
    /** @type {(...steps: Parameters<typeof start>) => void} */
    start: (restore, offer) => inTurn(() => start(restore, offer)),
    pasted: (/** @type {File[]} */ files) => openFiles(files, true),
    follow() {
      const { net, opening } = state.step;
      if (net.format_version !== 1 || asked.has(opening)) return;
      asked.add(opening);
      inTurn(findCrs);
    },
    isBusy: () => waiting > 0,
  };
}

/** @param {File} file */
async function copyOf(file) {
  return new File([await file.arrayBuffer()], file.name);
}

/** The old network with the other's roads. Places stay if roads or trips need them. @param {Network} old @param {Network} other */
function withRoads(old, { roads, places }) {
  const known = new Map(old.places.map((place) => [place.id, place]));
  const needed = new Set([
    ...places.map(({ id }) => id),
    ...old.trips.flatMap((trip) => [trip[0], trip[1]]),
  ]);
  return {
    ...old,
    roads: withIdsOf(roads, old.roads),
    places: [...needed].map((id) => known.get(id) ?? { id }),
  };
}

/**
 * Files are taken before dcc.Upload sees them. It would read any size into memory, and pass it
 * to a callback, whose requests are limited to a few kilobytes.
 * @param {(files: File[]) => void} open
 */
function watchFiles(open) {
  /** @param {Event} event */
  function chosen(event) {
    const input = event.target;
    if (!(input instanceof HTMLInputElement) || !closest(input, "#network-upload")) return;
    event.stopPropagation();
    open([...(input.files ?? [])]);
    input.value = ""; // or the same file could not be chosen again
  }

  /** @param {DragEvent} event */
  function dragged(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    const isOver = event.type === "dragover" || event.type === "dragenter";
    byId("network").toggleAttribute("data-dropping", isOver);
    if (event.type === "drop") open([...event.dataTransfer.files]);
  }

  appears(byId("start"), "input[type=file]").then((input) => {
    input.setAttribute("aria-label", "Network files");
    input.tabIndex = -1; // it is unseen, and its button is the stop before it
  });
  addEventListener("change", chosen, true);
  for (const type of /** @type {const} */ (["dragenter", "dragover", "dragleave", "drop"])) {
    addEventListener(type, dragged, true);
  }
}
