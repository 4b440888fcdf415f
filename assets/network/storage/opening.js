// Networks coming in: an example, Explore's grid, a link, or files.

import { arrivalQuery } from "../../shared/address.js";
import { clearFailure, reportFailure } from "../../shared/connection.js";
import { setText } from "../../shared/dom.js";
import { isRefusal } from "../../shared/gate.js";
import { counted, Mistake } from "../model/numbers.js";
import { areAlike, lacking, withoutLeftovers, withRoads } from "../model/replacing.js";
import { keepResult, latestResult } from "../model/results.js";
import { edit, hasStarted, NOTHING, openingStep, take, unitOf } from "../model/state.js";
import { button, element } from "../panels/dialog.js";
import { showReport } from "../panels/report.js";
import { startTray } from "../panels/tray.js";
import { askInTurn, BUSY } from "../server/server.js";
import { decode, readOptions } from "./link.js";
import { copiesOf, readBatch, watchFiles } from "./reading.js";

const FIRST = "textbook";
const PASSING = /^The (network has no trips|places have no positions)/; // notes that an edit outdates
const UNCHANGED = "The network on screen is as it was.";

/** @param {import("../model/state.js").App} app @param {() => void} fit the picture to the network */
export function startOpening(app, fit) {
  const { state, given, changed } = app;
  const tray = startTray(app, accept, openFiles);
  /** Openings take turns, so that they arrive in the order asked for. */
  let queue = Promise.resolve();
  let waiting = 0;
  /** The openings whose coordinate system has been asked for. */
  const asked = new Set();
  const waits = () => showReport([BUSY], "");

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
    return askInTurn("open", request, waits);
  }

  /** @param {Opened} opened */
  function arrive({ network, roads, pair, about }, example = "", isOwn = false) {
    const chosen = pair ? { roads, pair } : { roads };
    take(state, openingStep(network, { chosen, about, unit: unitOf(network), example, isOwn }));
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
          "Its network is too large for a link, and is not saved in this browser under that name. Look under Your networks, or ask for its file.",
        );
      const files = keys.net ? [new File([await decode(keys.net)], "Its network")] : [];
      const reply = await open(
        keys.grid ? { name: "grid", link: arrivalQuery() } : { name, files },
      );
      showReport([], "");
      if (isRefusal(reply)) throw new Mistake(reply.refused.message);
      if (!reply.network) throw new Mistake("It holds no network.");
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

  /** @param {File[]} dropped @param {boolean} isPasted into a table, and so meant for the open network */
  async function fromFiles(dropped, isPasted) {
    const files = await copiesOf(dropped, given);
    if (tray.isOpen()) return tray.add(files);
    // Any other dialog is about the network that these files may replace.
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    if (typeof files === "string") return showReport([files, UNCHANGED], "bad");
    showReport([`Reading ${files.map(({ name }) => name).join(", ")}…`], "");
    const batch = { files, options: {}, columns: {} };
    const reading = await readBatch(batch, app, waits);
    const { problem, unknown, onto } = reading;
    if (problem && files.length === 1 && !unknown && (isPasted || !onto)) {
      const again = button("Say how to read it…", () => tray.show(batch, reading), "link");
      return showReport([problem, UNCHANGED, again], "bad");
    }
    if (isPasted && !problem) return accept(batch, reading, onto ? "add" : "replace");
    if (isPlain(batch, reading)) return accept(batch, reading, "open");
    showReport([], "");
    tray.show(batch, reading);
  }

  /** Whether the files are a network of their own, with nothing to decide. @param {Batch} batch @param {Reading} reading */
  function isPlain({ files }, { network, onto }) {
    if (!network || onto) return false;
    const { net, isOwn } = state.step;
    const couldMend = lacking(net, network).length > 0 && areAlike(net, network);
    return !couldMend && (files.length === 1 || (!isOwn && network.trips.length > 0));
  }

  /** @param {Batch} batch @param {Reading} reading @param {Way} way */
  function accept(batch, reading, way) {
    const opened = /** @type {Opened} */ (reading);
    let notes = opened.notes;
    if (way === "open") {
      arrive(opened, "", true);
      // Its streets can be read again with other defaults, on a later visit too.
      if (opened.isExtract) keepResult(state, "source", state.step, batch);
    } else if (way === "add") {
      edit(state, { net: opened.network, unit: unitOf(opened.network) });
      state.look = null;
    } else {
      const left = withoutLeftovers(state.step, withRoads(state.step.net, opened.network));
      edit(state, { net: left.net, unit: unitOf(left.net), chosen: NOTHING });
      state.look = null;
      notes = [...notes.filter((note) => !PASSING.test(note)), ...left.notes];
    }
    // A study's report repeats them.
    const earlier = way === "add" ? (latestResult(state, "notes")?.value ?? []) : [];
    const lasting = opened.notes.filter((note) => !PASSING.test(note));
    keepResult(state, "notes", state.step, [...new Set([...earlier, ...lasting])]);
    /** @type {(string | Node)[]} */
    const lines = opened.read.map((line) => `Read ${line}`);
    if (way === "open") {
      // Every extract has its notes, and they would crowd out its map.
      const aside =
        opened.isExtract && notes.length ? `, with ${counted(notes.length, "note")}` : "";
      const more = button(`How it was read${aside}…`, () => tray.show(batch, reading), "link");
      lines.push(element("span", {}, lines.pop() ?? "", " ", more));
      if (aside) notes = [];
    }
    showReport([...lines, ...notes], "");
    changed();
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
    accept,
    follow() {
      const { net, opening } = state.step;
      if (net.format_version !== 1 || asked.has(opening)) return;
      asked.add(opening);
      inTurn(findCrs);
    },
    isBusy: () => waiting > 0,
  };
}
