// Files wait here, shown as what they will become, until the user opens them or lets them go.
import { counted } from "../model/numbers.js";
import { areAlike, lacking, withoutLeftovers, withRoads } from "../model/replacing.js";
import { short } from "../model/words.js";
import { BUSY } from "../server/server.js";
import { readBatch } from "../storage/reading.js";
import { button, element, foot, labelled, openDialog } from "./dialog.js";
import { matcher } from "./matcher.js";

const AND = new Intl.ListFormat("en-GB");

/**
 * @param {import("../model/state.js").App} app
 * @param {(batch: Batch, reading: Reading, way: Way) => void} accept
 * @param {(files: File[]) => void} take more files, as a drop would
 */
export function startTray(app, accept, take) {
  const { state, given } = app;
  const [fileList, tables] = [element("ul", { id: "tray-files" }), element("div")];
  const outcome = element("div", { id: "tray-outcome", role: "status" });
  const choices = element("span");
  /** @type {HTMLDialogElement | null} */
  let dialog = null;
  /** @type {Batch} */
  let batch = { files: [], options: {}, columns: {} };

  /** @param {Partial<Batch>} changes */
  async function change(changes) {
    batch = { ...batch, ...changes };
    const asked = batch;
    if (!batch.files.length) return dialog?.close();
    const say = (/** @type {string} */ text) => outcome.replaceChildren(element("h3", {}, text));
    listFiles([]);
    choices.replaceChildren();
    say("Reading…");
    const reading = await readBatch(asked, app, () => asked === batch && say(BUSY)).catch(
      (error) => ({ problem: error instanceof Error ? error.message : String(error) }),
    );
    if (asked === batch && dialog?.open) render(reading);
  }

  /** A table's matched columns go with its file. @param {string[]} names */
  function without(names) {
    const isTheirs = (/** @type {string} */ text) =>
      names.some(
        (name) => text === name || [":", "/", ", "].some((x) => text.startsWith(name + x)),
      );
    for (const table of tables.querySelectorAll("section"))
      if (isTheirs(table.dataset.file ?? "")) table.remove();
    return {
      files: batch.files.filter(({ name }) => !names.includes(name)),
      columns: Object.fromEntries(Object.entries(batch.columns).filter(([key]) => !isTheirs(key))),
    };
  }

  /** @param {string[]} read a sentence for each file that was understood */
  function listFiles(read) {
    const rows = batch.files.map(({ name }) => {
      const lines = read.filter((line) => [" (", "/", ", "].some((x) => line.startsWith(name + x)));
      const held = lines.map((line) => line.slice(name.length).replace(/^[/, ]+/, "")).join(" ");
      const text = element("span", {}, element("strong", {}, name), ` ${held}`);
      const remove = button("Remove", () => change(without([name])), "quiet", `Remove ${name}`);
      return element("li", {}, text, remove);
    });
    fileList.replaceChildren(...rows);
  }

  /** @param {Reading} reading */
  function render(reading) {
    const { unknown, read = [], account } = reading;
    listFiles(read);
    const isShown = [...tables.querySelectorAll("section")].some(
      ({ dataset }) => dataset.file === unknown?.file,
    );
    if (unknown && !isShown) tables.append(matcher(unknown, (found) => match(unknown.file, found)));
    const { title, lines, ways } = describe(reading, state.step, isShown);
    const item = (/** @type {string} */ line) => element("li", {}, line);
    const understood = element("ul", { className: "note" }, ...(account?.lines ?? []).map(item));
    outcome.replaceChildren(
      element("h3", {}, title),
      ...lines.map((line) =>
        element("p", { className: line === reading.problem ? "error" : "" }, line),
      ),
      understood,
    );
    const buttons = ways.map(([way, text], index) => {
      const press = () => {
        dialog?.close();
        accept(batch, reading, way);
      };
      return button(text, press, index ? "" : "primary");
    });
    choices.replaceChildren(...[...buttons].reverse());
    if (!document.activeElement?.matches("#tray :is(input, select)")) buttons[0]?.focus();
  }

  /** @param {string} file @param {Texts} found the column's number for each role */
  function match(file, found) {
    const others = Object.entries(batch.columns).filter(([key]) => !key.startsWith(`${file}:`));
    const own = Object.entries(found).map(([role, column]) => [`${file}:${role}`, column]);
    change({ columns: Object.fromEntries([...others, ...own]) });
  }

  function optionBoxes() {
    const boxes = Object.entries(given.options).map(([name, help]) => {
      const box = element("input", { value: batch.options[name] ?? "", spellcheck: false, name });
      box.addEventListener("change", () => {
        const all = Object.entries({ ...batch.options, [name]: box.value.trim() });
        change({ options: Object.fromEntries(all.filter(([, text]) => text)) });
      });
      return element("div", {}, labelled(name, box), element("p", { className: "note" }, help));
    });
    const summary = element("summary", {}, "Options: units, encoding, sheets and more");
    return element("details", { id: "tray-options" }, summary, element("div", {}, ...boxes));
  }

  return {
    isOpen: () => Boolean(dialog?.open),
    /** @param {Batch} first @param {Reading} reading */
    show(first, reading) {
      batch = first;
      const input = element("input", { type: "file", multiple: true, hidden: true });
      input.addEventListener("change", () => {
        take([...(input.files ?? [])]);
        input.value = "";
      });
      const more = button("Add files…", () => input.click(), "apart");
      const buttons = foot(
        input,
        more,
        button("Cancel", () => dialog?.close()),
        choices,
      );
      tables.replaceChildren();
      dialog = openDialog("tray", "Your files", fileList, tables, outcome, optionBoxes(), buttons);
      render(reading);
    },
    /** A file takes the place of one with its name. @param {Batch["files"] | string} files or why there are none */
    add(files) {
      if (typeof files === "string")
        return outcome.append(element("p", { className: "error" }, files));
      const rest = without(files.map(({ name }) => name));
      change({ ...rest, files: [...rest.files, ...files] });
    },
  };
}

/**
 * @param {Reading} reading @param {NetworkStep} step
 * @param {boolean} isMatched whether the user has matched the unknown table's columns already
 * @returns {{title: string, lines: string[], ways: [Way, string][]}} the likeliest way first
 */
function describe({ network, notes = [], problem = "", unknown, onto }, step, isMatched) {
  const open = step.net.name ? `“${short(step.net.name, 40)}”` : "the open network";
  const others = "If they belong to other roads, add that file here.";
  if (unknown && !isMatched) return { title: "Waiting for those columns", lines: [], ways: [] };
  if (!network && onto?.roads.length)
    return {
      title: `These have no roads, and do not fit ${open}`,
      lines: [problem, others],
      ways: [],
    };
  if (!network) return { title: "These make no network yet", lines: [problem], ways: [] };
  if (onto) {
    const lines = [`It has ${contents(onto)}.`, `It would have ${contents(network)}.`, others];
    const title = `These have no roads. Do they belong to ${open}?`;
    return { title, lines: [...lines, ...notes], ways: [["add", "Add to the open network"]] };
  }
  const lent = lacking(step.net, network);
  if (!lent.length || !areAlike(step.net, network)) {
    const title = `A new network${network.name ? `: ${network.name}` : ""}`;
    return { title, lines: [`It has ${contents(network)}.`, ...notes], ways: [["open", "Open"]] };
  }
  const left = withoutLeftovers(step, withRoads(step.net, network));
  const kept = AND.format(/** @type {string[]} */ (lent));
  return {
    title: `These look like corrected roads of ${open}`,
    lines: [`With its ${kept}, they make ${contents(left.net)}.`, ...left.notes],
    ways: [
      ["replace", `Keep its ${kept}`],
      ["open", "Open them alone"],
    ],
  };
}

/** @param {Network} net */
function contents({ roads, places, trips, estimate }) {
  const total = trips.reduce((sum, trip) => sum + trip[2], 0);
  const placed = places.filter(({ x }) => x !== undefined).length;
  const where = placed === places.length ? "with positions" : `with ${counted(placed, "position")}`;
  const demand = `${counted(Number(total.toPrecision(7)), estimate ? "estimated trip" : "trip")} between ${counted(trips.length, "pair")}`;
  return AND.format([
    counted(roads.length, "road"),
    `${counted(places.length, "place")} ${placed ? where : "without positions"}`,
    trips.length ? demand : "no trips",
  ]);
}
