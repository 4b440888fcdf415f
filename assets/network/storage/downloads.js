// Files going out, and a link that cannot hold its network.

import { copy } from "../../shared/clipboard.js";
import { byId } from "../../shared/dom.js";
import { saveBlob } from "../../shared/files.js";
import { isRefusal } from "../../shared/gate.js";
import { notify } from "../../shared/messages.js";
import { versionOf } from "../model/edits.js";
import { areNew, latestResult } from "../model/results.js";
import { isDone } from "../model/scan.js";
import { isSmall, wayOf } from "../model/state.js";
import { summary } from "../model/words.js";
import { askInTurn, BUSY } from "../server/server.js";
import { fileName, snippet, stemOf } from "./python.js";

const STUDY_FILE = /^(report|streets|study)\./;
const SLOW_MS = 500;
const PATIENCE_MS = 5000; // beyond the server's own limit

/** The names of the networks' files that this page has saved. */
const downloaded = new Set();

/** @param {import("../model/state.js").App} app @param {DOMStringMap} file its button's */
export async function download({ state, given }, { name: wanted = "", template }) {
  const { step } = state;
  const isTemplate = template !== undefined;
  // The browser has all of this one, so it can be saved while the server is away.
  if (wanted === "network.json") return saveNetwork(step);
  const order = isTemplate ? { request: { name: wanted }, remarks: [] } : orderOf(state, wanted);
  if (!order) return notify("There is no study yet. Press Find harmful roads first.");
  const { name } = order.request;
  const signal = AbortSignal.timeout(1000 * given.seconds + PATIENCE_MS);
  const request = { ...order.request, signal };
  const slow = setTimeout(notify, SLOW_MS, "Preparing the download…");
  try {
    /** @type {Blob | {refused: Refusal}} */
    const reply = await askInTurn("export", request, () => notify(BUSY));
    if (isRefusal(reply)) return notify(`Nothing was downloaded. ${reply.refused.message}`);
    saveBlob(reply, isTemplate ? name : `${stemOf(step.net)}_${name}`);
    if (name.startsWith("network.")) sayWhatIsLeftOut(step);
    if (order.remarks.length) notify(order.remarks.join(" "));
  } catch (error) {
    const cause =
      signal.aborted || !(error instanceof Error) ? "The server did not answer." : error.message;
    notify(`Nothing was downloaded. ${cause}`);
  } finally {
    clearTimeout(slow);
  }
}

/**
 * What to ask the server for, and what to tell the user of the file. Null if it needs a study.
 * @param {import("../model/state.js").State} state @param {string} name
 * @returns {{request: Spec & {name: string}, remarks: string[]} | null}
 */
function orderOf(state, name) {
  const { step, show } = state;
  if (name.startsWith("network."))
    return { request: { name, network: { net: step.net, scale: 1, tolls: false } }, remarks: [] };
  if (!STUDY_FILE.test(name)) {
    const before = show === "edits" ? step.before : null;
    const change = { roads: step.chosen.roads, is_new: areNew(step), view: show, before };
    return { request: { name, network: step, ...change }, remarks: [] };
  }
  const [by, notes] = [wayOf(state), latestResult(state, "notes")?.value ?? []];
  // The server studies a small network in a moment.
  if (isSmall(step.net)) return { request: { name, network: step, by, notes }, remarks: [] };
  const result = latestResult(state, "scan", by);
  if (!result) return null;
  /** @type {Scan} */
  const scan = result.value;
  const remarks = [
    result.isCurrent ? "" : "The file is of the network as it was when it was searched.",
    isDone(scan) || (scan.stored && !scan.untried) ? "" : "The search is not finished.",
  ].filter(Boolean);
  // A new name changes no traffic, but it can change which roads are one street.
  const network = result.isCurrent && by !== "street" ? step : result.traffic;
  if (!scan.stored) return { request: { name, network, by, notes, resume: scan.saved }, remarks };
  if (!name.startsWith("streets.")) return null;
  const rows = [...scan.stored].sort((one, other) => one.road - other.road);
  return { request: { name: name.replace("streets", "scan"), network, rows }, remarks };
}

/** A network's file has its own trips and tolls. @param {Traffic} traffic */
function sayWhatIsLeftOut({ scale, tolls }) {
  const parts = [scale !== 1 && `the demand of ${scale}×`, tolls && "the best tolls"].filter(
    Boolean,
  );
  if (parts.length)
    notify(`The file leaves out ${parts.join(" and ")}. Set that again after opening it.`);
}

/** With the file that it reads, unless the user has that already. @param {import("../model/state.js").State} state */
export function copyPython(state) {
  const { step, show } = state;
  if (!step.example && !downloaded.has(fileName(step.net)))
    saveNetwork({ net: step.net, scale: 1, tolls: false });
  copy(snippet(step, show, wayOf(state)), "Python");
}

/** In place of a link. @param {Traffic} traffic */
export function offerFile(traffic) {
  const dialog = Object.assign(document.createElement("dialog"), { id: "too-large" });
  const text = document.createElement("p");
  text.textContent = `With ${summary(traffic.net)}, this network is too large for a link. Send its file, which opens when dropped on this page.`;
  const [save, close] = ["Download the network", "Close"].map((textContent) =>
    Object.assign(document.createElement("button"), { textContent, onclick: () => dialog.close() }),
  );
  save.className = "primary";
  save.addEventListener("click", () => saveNetwork(traffic));
  dialog.setAttribute("aria-label", "Too large for a link");
  dialog.append(text, save, close);
  dialog.addEventListener("close", () => dialog.remove());
  byId("notice").textContent = "";
  document.body.append(dialog);
  dialog.showModal();
}

/** One place, road or pair a line, as the server writes it. @param {Traffic} traffic */
function saveNetwork(traffic) {
  const { net } = traffic;
  const fields = Object.entries({ ...net, format_version: versionOf(net) });
  const given = fields.filter(([, value]) => value !== undefined);
  const lines = given.map(([key, value]) => {
    const isList = Array.isArray(value) && value.length > 0;
    const items = isList ? value.map((item) => `    ${JSON.stringify(item)}`).join(",\n") : "";
    return `  "${key}": ${isList ? `[\n${items}\n  ]` : JSON.stringify(value)}`;
  });
  const file = new Blob([`{\n${lines.join(",\n")}\n}\n`], { type: "application/json" });
  saveBlob(file, fileName(net));
  downloaded.add(fileName(net));
  sayWhatIsLeftOut(traffic);
}
