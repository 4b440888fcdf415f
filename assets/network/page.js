// The Network page. Every change to the state is followed by each part of the page in turn.
import { commitBoxes } from "../shared/boxes.js";
import { showPressed } from "../shared/controls.js";
import { byId, setAttribute, setText } from "../shared/dom.js";
import { copyLink } from "../shared/leaving.js";
import { notify } from "../shared/messages.js";
import { heldSlider } from "../shared/sliders.js";
import { until } from "../shared/time.js";
import { startCanvas } from "./map/canvas.js";
import { picked } from "./map/picking.js";
import { RANKED } from "./map/scene.js";
import { startTools } from "./map/tools.js";
import { BLANK, changePlace, placeOf } from "./model/edits.js";
import * as steps from "./model/state.js";
import { ignoreSecondClicks } from "./panels/clicks.js";
import { startCurve } from "./panels/curve.js";
import { startEstimate } from "./panels/estimate.js";
import { ranking } from "./panels/findings.js";
import { startLibrary } from "./panels/library.js";
import { startPanel } from "./panels/panel.js";
import { roadsOf, startPlan } from "./panels/plan.js";
import { showReport } from "./panels/report.js";
import { startResults } from "./panels/results.js";
import { startScan } from "./panels/scan.js";
import { readLongest, startSearches } from "./panels/searches.js";
import { startTable } from "./panels/table.js";
import { startWatch } from "./panels/watch.js";
import { expectServer } from "./server/server.js";
import { copyPython, download, offerFile } from "./storage/downloads.js";
import { startKeeping } from "./storage/keeping.js";
import { startOpening } from "./storage/opening.js";
import { snippet, stemOf } from "./storage/python.js";

const PATIENT_MS = 3000;

/**
 * What the page says of a card's figure, for its download.
 * @param {string} card @param {string} ranks @param {Network} net
 */
function wordsFor(card, ranks, { estimate, credit }) {
  const text = (/** @type {string} */ id) => byId(id).textContent ?? "";
  const facts = ["ratio", "anarchy", "facts"].map((name) => text(`network-${name}`));
  return [
    text("verdict"),
    [`Total time ${text("network-total")}`, ...facts].filter(Boolean).join(" · "),
    text({ network: "caption", demand: "demand-note" }[card] ?? `${card}-figure-alt`),
    card === "network" && ranks ? `${text("scan-note")} ${ranks}` : "",
    // The map draws these two itself.
    card === "network" ? "" : `${estimate ? "The trips are estimated. " : ""}${credit ?? ""}`,
  ];
}

/** @returns {Page} */
export function startNetwork() {
  const state = steps.newState();
  /** @type {Given} */
  const given = JSON.parse(byId("network").dataset.given ?? "");
  const app = { state, given, changed };
  expectServer(given);
  ignoreSecondClicks();
  const canvas = startCanvas(app);
  const tools = startTools(app, canvas);
  const results = startResults(app, canvas.draw);
  const scan = startScan(app, results.isSolved);
  const searches = startSearches(app, canvas);
  const plan = startPlan(app, results.isSolved, canvas.zoomTo);
  const curve = startCurve(app);
  const watch = startWatch(app, canvas.positions);
  const panel = startPanel(app);
  const opening = startOpening(app, canvas.fit);
  const table = startTable(app, opening.pasted);
  const estimate = startEstimate(app, opening.accept);
  const keeping = startKeeping(app);
  const library = startLibrary(app, keeping);

  function changed() {
    if (!steps.hasStarted(state)) return;
    const studies = [scan, searches, plan, curve, watch];
    for (const part of [results, panel, tools, ...studies, table, opening, estimate]) part.follow();
    canvas.follow(Boolean(heldSlider()));
    showButtons(state, table.name());
    keeping.follow();
  }

  /** @param {Texts} edits */
  function edit({ show, tool, both, tolls, zone, minutes, list, table: name }) {
    const { net, chosen } = state.step;
    if (show) state.show = show;
    if (list) state.list = list;
    if (tool) Object.assign(state, { tool, first: null });
    if (both) state.both = both === "1";
    if (tolls) steps.edit(state, { tolls: tolls === "1" });
    if (minutes) {
      const unit = minutes === "1" ? "minutes" : "";
      steps.edit(state, { net: { ...net, time_unit: unit }, unit });
    }
    if (zone && chosen.place)
      steps.edit(state, { net: changePlace(net, chosen.place, { zone: zone === "1" }) });
    if (name) table.show(/** @type {TableName} */ (name));
    changed();
  }

  /** @param {"undo" | "redo"} way */
  function move(way) {
    table.discard();
    const left = state.step.opening;
    if (!steps.move(state, way)) notify(`There is nothing to ${way}.`);
    if (state.step.opening !== left) showReport([], ""); // it was about the other network
    changed();
  }

  /** From a list: the picture must show it. @param {Chosen} chosen */
  function reveal(chosen) {
    steps.choose(state, chosen.pair ? chosen : picked(state.step.chosen, chosen.roads));
    canvas.reveal(chosen.roads, chosen.pair);
    changed();
    byId("network-card").scrollIntoView({ block: "nearest" });
  }

  function publish() {
    table.commit();
    keeping.publish();
  }

  /** @type {Page} */
  const page = {
    edit,
    load: opening.example,
    typed(key, isEntered) {
      if (key === "longest") return isEntered ? byId("new-search").click() : readLongest();
      return key === "table-filter" || panel.typed(key);
    },
    slide: panel.slide,
    escape() {
      if (state.first !== null) state.first = null;
      else if (state.tool !== "select") state.tool = "select";
      else steps.choose(state, steps.NOTHING);
      tools.clearSearch();
      changed();
    },
    redraw: changed,
    publish,
    pending() {
      if (opening.isBusy() || !keeping.isCoded()) return "link";
      return results.isCurrent() && canvas.isDrawn() && watch.isCurrent() ? null : "figures";
    },
    stem: () => stemOf(state.step.net),
    forFile: (card) => ({
      figure: card === "network" ? canvas.figureForFile() : undefined,
      title:
        [state.step.net.name, card === "network" ? "" : byId(`${card}-card`).ariaLabel]
          .filter(Boolean)
          .join(": ") || null,
      about: wordsFor(
        card,
        ranking(state.step, steps.resultFor(state, "scan", steps.wayOf(state)), RANKED),
        state.step.net,
      ),
    }),
    actions: {
      ...tools.actions,
      ...panel.actions,
      ...scan.actions,
      ...searches.actions,
      ...plan.actions,
      ...curve.actions,
      ...watch.actions,
      ...table.actions,
      ...library.actions,
      ...estimate.actions,
      undo: () => move("undo"),
      redo: () => move("redo"),
      dismiss: () => showReport([], ""),
      unfold({ dataset }) {
        const fold = Object.assign(byId(dataset.fold ?? ""), { open: true });
        table.follow();
        fold.querySelector("summary")?.focus({ preventScroll: true });
        fold.scrollIntoView({ block: "nearest" });
      },
      blank() {
        steps.take(state, steps.openingStep(BLANK));
        showReport([], "");
        edit({ tool: "road", show: "flow" });
      },
      compare() {
        if (!byId("plan").hidden) notify("Edits, and your plan, now count from here.");
        steps.edit(state, { before: steps.trafficOf(state.step) });
        changed();
      },
      harmful(button) {
        const roads = roadsOf(button, state.step.net);
        if (!roads.length) return;
        state.show = "closure";
        reveal({ roads });
      },
      seen({ dataset }) {
        if (state.step.net.roads[Number(dataset.road)]) reveal({ roads: [Number(dataset.road)] });
      },
      pair({ dataset: { from = "", to = "" } }) {
        if ([from, to].every((id) => placeOf(state.step.net, id)))
          reveal({ roads: [], pair: [from, to] });
      },
      download: ({ dataset }) => download(app, dataset),
      "copy-python": () => copyPython(state),
      async "copy-link"() {
        publish();
        // Until the first network has come, the address is still the link that was opened.
        const isKnown = () => !steps.hasStarted(state) || (keeping.isCoded() && !opening.isBusy());
        if (!isKnown()) await until(isKnown, PATIENT_MS);
        if (!steps.hasStarted(state) || keeping.fitsInLink()) copyLink({ publish });
        else offerFile(state.step);
      },
    },
  };

  canvas.area.addEventListener("keydown", ({ key }) => {
    if (key === "Delete" || key === "Backspace") panel.actions.delete();
  });
  addEventListener("pagehide", () => {
    commitBoxes();
    table.commit();
    keeping.leave();
  });
  // Back can bring this page back whole, after another Network page has moved the work on.
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted) keeping.restore({}).then(changed);
  });
  opening.start(() => keeping.restore(given.keys), library.offerLast);
  return page;
}

/** @param {steps.State} state @param {TableName} table */
function showButtons(state, table) {
  const { step, history, show, tool, both, list } = state;
  const zone = step.chosen.place && placeOf(step.net, step.chosen.place)?.zone;
  const flag = (/** @type {unknown} */ on) => (on ? "1" : "0");
  const flags = { both: flag(both), tolls: flag(step.tolls), zone: flag(zone) };
  showPressed({ show, tool, table, list, ...flags, minutes: flag(step.unit) });
  for (const [way, entries] of Object.entries({ undo: history.past, redo: history.future })) {
    const button = /** @type {HTMLElement} */ (document.querySelector(`[data-action=${way}]`));
    setAttribute(button, "data-empty", entries.length ? null : "");
  }
  setAttribute(byId("compare"), "hidden", show === "edits" ? null : "");
  setText("snippet", snippet(step, show, steps.wayOf(state)));
}
