// Files on their way in: taking them from the user, and asking the server what they hold.
import { appears, byId, closest } from "../../shared/dom.js";
import { isRefusal } from "../../shared/gate.js";
import { askInTurn } from "../server/server.js";

/**
 * What the files would become. Files without roads are tried on the open network.
 * @param {Batch} batch @param {import("../model/state.js").App} app @param {() => void} waits
 * @returns {Promise<Reading>}
 */
export async function readBatch(batch, app, waits) {
  const [{ files, options, columns }, { state, given }] = [batch, app];
  if (files.reduce((sum, { bytes }) => sum + bytes.byteLength, 0) > given.megabytes * 2 ** 20)
    return { problem: tooLarge(given) };
  const request = {
    files: files.map(({ name, bytes }) => new File([bytes], name)),
    options,
    columns,
  };
  /** @type {Reading | {refused: Refusal}} */
  let reply = await askInTurn("open", request, waits);
  const { net } = state.step;
  const lacksRoads = isRefusal(reply) && reply.refused.field === "no-roads";
  if (lacksRoads && net.roads.length) {
    const network = { net, scale: 1, tolls: false };
    reply = await askInTurn("open", { ...request, network }, waits);
    if (net !== state.step.net) return readBatch(batch, app, waits); // the user has moved on
  }
  const reading = isRefusal(reply) ? { problem: reply.refused.message } : reply;
  return lacksRoads ? { ...reading, onto: net } : reading;
}

/**
 * They are read at once: a file that changed on its disk later would look like a lost connection.
 * @param {File[]} files @param {Given} given @returns {Promise<Batch["files"] | string>} or why not
 */
export async function copiesOf(files, given) {
  if (files.reduce((sum, { size }) => sum + size, 0) > given.megabytes * 2 ** 20)
    return tooLarge(given);
  const copies = files.map(async (file) => ({ name: file.name, bytes: await file.arrayBuffer() }));
  return Promise.all(copies).catch(
    () => "These could not be read. If one is a folder, give the files in it, or zip it.",
  );
}

/** @param {Given} given */
function tooLarge({ megabytes }) {
  return `The files hold more than ${megabytes} MB, which is this server's limit. The command braess network takes larger ones.`;
}

/**
 * Files are taken before dcc.Upload sees them. It would read any size into memory, and pass it
 * to a callback, whose requests are limited to a few kilobytes.
 * @param {(files: File[]) => void} open
 */
export function watchFiles(open) {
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
