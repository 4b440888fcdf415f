// The Explore page: steps go to the server one at a time, and each frame is shown as it comes.
import { arrivalQuery, publishScenario } from "../shared/address.js";
import { commitBoxes, readBox, setBox } from "../shared/boxes.js";
import { copy } from "../shared/clipboard.js";
import { byId } from "../shared/dom.js";
import { askForFile, lane, live } from "../shared/lanes.js";
import { resultsAreIn } from "../shared/leaving.js";
import { notify } from "../shared/messages.js";
import { paint } from "../shared/paint.js";
import { followPointer } from "../shared/pointer.js";
import { throttled } from "../shared/time.js";
import { followValues, startCoefficients } from "./coefficients.js";
import { ratioCurve } from "./curve.js";
import { announceResult, showFields, showStale, showWaiting } from "./fields.js";
import { folds } from "./folds.js";
import { gridFigure } from "./grid.js";
import { interruptedLink, saved } from "./saved.js";
import * as steps from "./state.js";
import { watchSection } from "./watch.js";

const ADDRESS_MS = 300; // Safari allows a hundred changes of address in thirty seconds
const ANNOUNCE_MS = 600;
const STALE_MS = 600; // of waiting for one frame, after which the results fade
const SERVER_ACTIONS = [
  "cancel",
  "reverse",
  "clear",
  "find",
  "worst",
  "pin",
  "unpin",
  "to-pin",
  "cure",
];

/** @type {steps.State} */
let state;
/** @type {ReturnType<typeof ratioCurve>} */
let curve;
/** @type {ReturnType<typeof gridFigure>} */
let followGrid;
/** @type {ReturnType<typeof watchSection>} */
let watch;
let followFolds = () => {};
let staleTimer = 0;
let announceTimer = 0;

const publishSoon = throttled(publish, ADDRESS_MS);
const sendStep = lane(/** @type {Send<Reply<FrameData>>} */ (live("frame")), {
  ask: nextRequest,
  answer: showFrame,
  refuse({ message }) {
    notify(message, "result");
    stall();
  },
  fail: stall,
});

/** @returns {Page} */
export function startExplore() {
  const { history, pin } = saved.get();
  state = steps.newState(history, pin);
  curve = ratioCurve(state, refresh);
  followGrid = gridFigure(state, take);
  followFolds = folds(state);
  watch = watchSection(state);
  startCoefficients();
  followPointer("curve-figure", { click: ({ point }) => clickCurve(point[0]) });
  addEventListener("popstate", followAddress);
  addEventListener("pagehide", leave);
  addEventListener("pageshow", ({ persisted }) => persisted && comeBack());
  arrive(interruptedLink(location.search) ?? arrivalQuery());
  return {
    edit: (edits) => take({ edits }),
    load: (link) => take({ load: link }),
    typed,
    slide,
    escape: () => state.now.fields.pick && take({ action: "cancel" }),
    redraw: refresh,
    publish,
    pending,
    stem: () => state.now.stem,
    forFile,
    actions: actions(),
  };
}

/** @returns {Page["actions"]} */
function actions() {
  return {
    ...Object.fromEntries(SERVER_ACTIONS.map((action) => [action, () => take({ action })])),
    reset: () => take({ load: "" }),
    "no-toll": () => take({ edits: { toll: "0" } }),
    undo: () => take({ move: "undo" }),
    redo: () => take({ move: "redo" }),
    chord: ({ dataset: { u = "", v = "" } }) => take({ edits: { u, v }, action: "worst" }),
    nearby({ dataset: { size = "" } }) {
      const [m, n] = size.split(",");
      take({ edits: { m, n }, action: "find" });
    },
    async "copy-python"() {
      if (await resultsAreIn({ pending })) copy(byId("snippet").textContent ?? "", "Python");
    },
  };
}

/** @param {string} card @param {string} [option] @returns {Promise<ForFile>} */
async function forFile(card, option) {
  /** @type {Reply<FileData>} */
  const reply = await askForFile("file", {
    link: state.now.link,
    card,
    values: option === "values",
  });
  return { ...reply.data, figure: reply.figures.file };
}

/** @param {steps.Step} step */
function take(step) {
  steps.enqueue(state, step);
  sendStep();
  showProgress();
  publishSoon();
}

function refresh() {
  take({ edits: {}, gesture: "refresh" });
}

/** @param {string} link */
function arrive(link) {
  const gesture = `arrival ${performance.now()}`;
  take({ load: link, gesture });
  if (location.hash.endsWith("#find")) take({ action: "find", gesture });
}

/** @param {string} key */
function typed(key) {
  const keys = steps.boxesToRead(state, key);
  take({ edits: Object.fromEntries(keys.map((each) => [each, readBox(each)])) });
}

/** @param {string} key @param {number} value @param {number} gesture */
function slide(key, value, gesture) {
  take({ edits: { [key]: String(value) }, gesture: `slider ${gesture}` });
  setBox(key, String(value));
}

/** @param {number} x */
function clickCurve(x) {
  if (curve.box()) take({ edits: { [state.now.fields.sweep]: Math.max(x, 0).toPrecision(4) } });
}

function nextRequest() {
  const step = steps.nextStep(state, (move) => notify(`There is nothing to ${move}.`, "result"));
  if (!step) return null;
  clearTimeout(staleTimer);
  if (step.gesture !== "refresh") staleTimer = setTimeout(showStale, STALE_MS, true);
  const { load, edits, action, at } = step;
  const { link, shown } = state.now;
  return { load, edits, action, at, link, shown, curve_box: curve.box() };
}

/** @param {Reply<FrameData>} reply @param {Looks} looks */
async function showFrame(reply, looks) {
  clearTimeout(staleTimer);
  await paint(reply, looks);
  const before = state.now.shown;
  const step = steps.accept(state, reply.data);
  showStale(false);
  showFields(state, step);
  showProgress();
  followGrid(step, before);
  curve.follow(before);
  clearTimeout(announceTimer);
  announceTimer = setTimeout(announceResult, ANNOUNCE_MS, state);
  if (step.gesture?.startsWith("slider")) publishSoon();
  else publish();
  sendStep();
}

function showProgress() {
  showWaiting(state);
  followValues({ ...state.now.fields, ...steps.pendingEdits(state) });
  followFolds();
  watch.follow();
}

/** The step stays, to be tried again or overtaken. */
function stall() {
  state.first = "failed";
  showStale(true);
  showWaiting(state);
}

/** @returns {Pending} */
function pending() {
  return steps.pending(state) ?? (curve.isCurrent() && watch.isCurrent() ? null : "figures");
}

function publish() {
  const finding = state.steps.at(-1)?.action === "find";
  const anchor = ["#why", "#watch"].includes(location.hash) ? location.hash : "";
  publishScenario(steps.draftLink(state), finding ? "#find" : anchor);
  save();
}

/** @param {import("./saved.js").Interrupted} [interrupted] */
function save(interrupted) {
  if (!steps.hasStarted(state)) return;
  saved.set({ history: state.history, pin: state.now.fields.pin, interrupted });
}

/** The address can no longer change, so a reload must find typed text somewhere else. */
function leave() {
  commitBoxes();
  save({ address: location.search, link: steps.draftLink(state), time: Date.now() });
}

/** Back can bring this page back whole, after another Explore page has added to the history. */
function comeBack() {
  Object.assign(state, { history: saved.get().history, gesture: undefined });
  take({ edits: {} });
}

/** A #find typed after the present link. With an older link, it is only where Back has led. */
function followAddress() {
  const link = location.search.slice(1);
  if (location.hash === "#find" && link === steps.draftLink(state)) arrive(link);
}
