// Files going out, and a link that cannot hold its network.

import { copy } from "../../shared/clipboard.js";
import { byId } from "../../shared/dom.js";
import { saveBlob } from "../../shared/files.js";
import { isRefusal } from "../../shared/gate.js";
import { notify } from "../../shared/messages.js";
import { versionOf } from "../model/edits.js";
import { amount } from "../model/numbers.js";
import { latestResult } from "../model/results.js";
import { summary } from "../model/words.js";
import { askInTurn, BUSY } from "../server/server.js";
import { fileName, snippet, stemOf } from "./python.js";

const SLOW_MS = 500;
const PATIENCE_MS = 5000; // beyond the server's own limit

/** The names of the networks' files that this page has saved. */
const downloaded = new Set();

/** @param {import("../model/state.js").App} app @param {DOMStringMap} file its button's */
export async function download({ state, given }, { name = "", template }) {
  const { step } = state;
  const result = latestResult(state, "scan");
  /** @type {Scan | undefined} */
  const scan = result?.value;
  const isTemplate = template !== undefined;
  const isScan = name.startsWith("scan.");
  // The browser has all of this one, so it can be saved while the server is away.
  if (name === "network.json") return saveNetwork(step);
  if (isScan && !scan) return notify("There is no scan yet. Press Find harmful roads first.");
  const isNetwork = name.startsWith("network.");
  const traffic = isScan && result && !result.isCurrent ? result.traffic : step;
  const network = isNetwork ? { net: step.net, scale: 1, tolls: false } : traffic;
  const rows = isScan ? [...(scan?.rows ?? [])].sort((one, other) => one.road - other.road) : [];
  const signal = AbortSignal.timeout(1000 * given.seconds + PATIENCE_MS);
  const request = {
    name,
    rows,
    roads: name === "circuit.cir" ? step.chosen.roads : [],
    signal,
    ...(isTemplate ? {} : { network }),
  };
  const slow = setTimeout(notify, SLOW_MS, "Preparing the download…");
  try {
    /** @type {Blob | {refused: Refusal}} */
    const reply = await askInTurn("export", request, () => notify(BUSY));
    if (isRefusal(reply)) return notify(`Nothing was downloaded. ${reply.refused.message}`);
    saveBlob(reply, isTemplate ? name : `${stemOf(step.net)}_${name}`);
    if (isNetwork) sayWhatIsLeftOut(step);
    const remarks = [
      traffic !== step && "The file is of the network as it was when it was searched.",
      scan?.todo.length && `The file lacks the ${amount(scan.todo.length)} roads not yet tried.`,
    ].filter(Boolean);
    if (isScan && remarks.length) notify(remarks.join(" "));
  } catch (error) {
    const cause =
      signal.aborted || !(error instanceof Error) ? "The server did not answer." : error.message;
    notify(`Nothing was downloaded. ${cause}`);
  } finally {
    clearTimeout(slow);
  }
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
export function copyPython({ step, show }) {
  if (!step.example && !downloaded.has(fileName(step.net)))
    saveNetwork({ net: step.net, scale: 1, tolls: false });
  copy(snippet(step, show), "Python");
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
