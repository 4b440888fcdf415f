// Estimated trips: their mark beside the verdict, what they assume, and the means to change that.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { isRefusal } from "../../shared/gate.js";
import { Mistake, readNumber } from "../model/numbers.js";
import { latestResult } from "../model/results.js";
import { edit } from "../model/state.js";
import { askInTurn, BUSY } from "../server/server.js";
import { readBatch } from "../storage/reading.js";
import { button, element, foot, labelled, openDialog } from "./dialog.js";

const TOWN = 60; // roads, below which typing the trips is the better way
const DEFAULTS_FILE = "Your defaults.csv";
const SIZES = { "": "Choose a busy peak", total: "Trips in the hour", population: "Residents" };
const COLUMNS = {
  speed: "Speed, km/h",
  lanes: "Lanes each way",
  lane_capacity: "Vehicles an hour in a lane",
  signal_delay: "Seconds at a signal",
};
const GUESS = "The trips are a guess from the map, so a finding is a lead and not a forecast.";

/** @param {import("../model/state.js").App} app @param {(batch: Batch, reading: Reading, way: Way) => void} accept */
export function startEstimate(app, accept) {
  const { state, given, changed } = app;

  function follow() {
    const { estimate, trips, roads, places } = state.step.net;
    const could = !trips.length && roads.length > TOWN && places.every(({ x }) => x !== undefined);
    setAttribute(byId("estimated"), "hidden", estimate || could ? null : "");
    setText("estimated", estimate ? "Estimated trips: see the assumptions" : "Estimate the trips");
  }

  function show() {
    const { net } = state.step;
    /** @type {Batch | undefined} */
    const source = latestResult(state, "source")?.value;
    const trips = tripControls(net.estimate?.settings ?? {});
    const streets = source && streetControls(source, given);
    const status = element("p", { role: "status" });
    const submit = element(
      "button",
      { className: "primary" },
      net.estimate ? "Estimate again" : "Estimate",
    );
    const assumptions = (net.estimate?.assumptions ?? []).map((line) => element("li", {}, line));
    const noMap = "To change the streets' speeds and capacities by class, drop the map's own file.";
    const form = element(
      "form",
      {},
      element("p", {}, GUESS),
      element("ul", { id: "assumptions" }, ...assumptions),
      element("h3", {}, "Trips"),
      trips.fields,
      ...(streets ? [element("h3", {}, "Streets"), ...streets.fields] : []),
      ...(!streets && net.credit ? [element("p", { className: "note" }, noMap)] : []),
      foot(
        status,
        button("Close", () => dialog.close()),
        submit,
      ),
    );
    const dialog = openDialog("estimate", "Estimated trips", form);
    dialog.querySelector("select")?.focus({ preventScroll: true });
    /** @param {string} textContent @param {string} className */
    const say = (textContent, className = "") => Object.assign(status, { textContent, className });

    async function estimate() {
      const options = trips.read();
      const batch = streets?.read(options);
      say(batch ? "Reading the map again…" : "Estimating…");
      if (batch) {
        const reading = await readBatch(batch, app, () => say(BUSY));
        if (!reading.network) throw new Mistake(reading.problem);
        if (dialog.open) accept(batch, reading, "open");
        return;
      }
      /** @type {Pick<Network, "trips" | "estimate"> | {refused: Refusal}} */
      const reply = await askInTurn(
        "estimate",
        { network: { net, scale: 1, tolls: false }, options },
        () => say(BUSY),
      );
      if (isRefusal(reply)) throw new Mistake(reply.refused.message);
      if (!dialog.open) return;
      edit(state, { net: { ...state.step.net, ...reply } });
      changed();
    }

    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (submit.ariaBusy === "true") return;
      submit.ariaBusy = "true";
      try {
        await estimate();
        dialog.close();
      } catch (error) {
        say(error instanceof Error ? error.message : String(error), "error");
      }
      submit.ariaBusy = "false";
    });
  }

  return { follow, actions: { estimate: show } };
}

/** @param {Spec} settings of the present estimate */
function tripControls(settings) {
  const options = Object.entries(SIZES).map(([value, text]) => element("option", { value }, text));
  const size = element("select", {}, ...options);
  size.value = ["total", "population"].find((key) => settings[key]) ?? "";
  const [number, zones, seed] = [settings[size.value], settings.zones, settings.seed ?? 0].map(
    (x) =>
      element("input", { value: typeof x === "number" ? String(x) : "", inputMode: "numeric" }),
  );
  // Whoever types a number means it to count, and whoever goes back to the peak does not.
  number.addEventListener("input", () => Object.assign(size, { value: size.value || "total" }));
  size.addEventListener("change", () => size.value || Object.assign(number, { value: "" }));
  const hasOwnZones = Array.isArray(settings.zones);
  return {
    fields: element(
      "div",
      { className: "fields" },
      labelled("How many", size),
      labelled("Number", number),
      ...(hasOwnZones ? [] : [labelled("Zones", zones)]),
      labelled("Seed of the draw", seed),
    ),
    /** @returns {Texts} */
    read: () => ({
      ...(size.value && { [size.value]: String(readNumber("Number", number.value, 1, 1e9)) }),
      ...(zones.value.trim() && { zones: String(readNumber("Zones", zones.value, 1, 1e4)) }),
      seed: String(readNumber("Seed", seed.value, 0, 2 ** 32)),
    }),
  };
}

/** @param {Batch} source the files that the streets were read from @param {Given} given */
function streetControls(source, given) {
  const wasMain = /^(y|1|t)/i.test(source.options.main_roads ?? "");
  const main = element("input", { type: "checkbox", checked: wasMain });
  const theirs = source.files.find(
    ({ name }) => name !== DEFAULTS_FILE && /defaults\.\w+$/i.test(name),
  );
  const used = source.defaults ?? given.defaults;
  const rows = Object.entries(used).map(([name, values]) => ({
    name,
    boxes: Object.entries(COLUMNS).map(([key, title]) =>
      element("input", {
        name: key,
        value: String(values[key]),
        ariaLabel: `${title}, ${name}`,
        inputMode: "decimal",
      }),
    ),
  }));
  const titles = ["Class", ...Object.values(COLUMNS)].map((text) => element("th", {}, text));
  const lines = rows.map(({ name, boxes }) =>
    element("tr", {}, ...[name.replace("_", " "), ...boxes].map((x) => element("td", {}, x))),
  );
  const table = element(
    "details",
    {},
    element("summary", {}, "Defaults by class, for streets of which the map does not say"),
    theirs
      ? element("p", {}, `They come from ${theirs.name}.`)
      : element("table", {}, element("tr", {}, ...titles), ...lines),
  );
  const again =
    "A change here reads the map again, as a new network. This one stays under Your networks.";
  return {
    fields: [
      element("label", { className: "check" }, main, "Main roads only: tertiary and above"),
      table,
      element("p", { className: "note" }, again),
    ],
    /** The files to read again, or null if the streets stay. @param {Texts} trips @returns {Batch | null} */
    read(trips) {
      /** @param {HTMLInputElement} box */
      const pair = (box) => [box.name, readNumber(box.ariaLabel ?? "", box.value)];
      const defaults = Object.fromEntries(
        rows.map(({ name, boxes }) => [name, Object.fromEntries(boxes.map(pair))]),
      );
      const isSame = JSON.stringify(defaults) === JSON.stringify(used);
      if (isSame && main.checked === wasMain) return null;
      const { total, population, ...others } = source.options;
      const options = { ...others, ...trips, main_roads: main.checked ? "yes" : "no" };
      if (isSame) return { ...source, options };
      const text = [
        ["class", ...Object.keys(COLUMNS)],
        ...rows.map(({ name }) => [name, ...Object.values(defaults[name])]),
      ].join("\n");
      const file = { name: DEFAULTS_FILE, bytes: new TextEncoder().encode(text).buffer };
      const files = [...source.files.filter(({ name }) => name !== DEFAULTS_FILE), file];
      return { ...source, files, defaults, options: { ...options, defaults: DEFAULTS_FILE } };
    },
  };
}
