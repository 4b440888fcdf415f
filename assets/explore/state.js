// The Explore page's state, apart from the DOM. The link is the whole scenario; the server turns
// a link and a step into the next link. Steps wait here in the order that the user took them.
import { amend, record, redo, undo } from "../shared/history.js";
import { readQuery, writeQuery } from "../shared/query.js";

export const BOXES = [..."mnuvabcdq", "toll"];
const KEEP_BOXES = ["cancel", "pin", "unpin"]; // the actions that leave the scenario alone
/** The boxes that each action reads. @type {Record<string, string | undefined>} */
const READS = { find: "mnaq", worst: "mnuvaq", cure: "mnuvabcdq", reverse: "mnuv" };

/** @typedef {import("../shared/history.js").History} History */

/**
 * @typedef {object} Step
 * @property {Texts} [edits]
 * @property {string} [load] a link to go to
 * @property {string} [action] for the server, after the edits
 * @property {Point} [at] the vertex clicked
 * @property {"undo" | "redo"} [move]
 * @property {string} [gesture] steps with the same one are undone together
 * @property {Step} [takesBack] an earlier step, to return to the link from before it
 * @property {History} [history] after a move
 * @property {string} [from] the link that it was taken from, once it is sent
 */

/**
 * @typedef {object} State
 * @property {Step[]} steps the first may be on its way
 * @property {"idle" | "sent" | "failed"} first what has become of the first step
 * @property {FrameData} now the last frame
 * @property {Texts} errors by box
 * @property {Texts} kept texts in the boxes that are not in the link
 * @property {Texts} notes on the link that was opened
 * @property {string | null} unread that link if it had a fault, until the user changes something
 * @property {History} history
 * @property {string} [gesture] of the newest entry in the history
 */

/** @param {History} history @param {string} pin @returns {State} */
export function newState(history, pin) {
  const clean = { errors: {}, kept: {}, notes: {} };
  const link = pin && writeQuery({ pin });
  const now = { ...clean, link, fields: {}, notice: "", shown: {}, stem: "" };
  return { ...clean, steps: [], first: "idle", now, unread: null, history };
}

/** Whether any frame has come yet. @param {State} state */
export function hasStarted(state) {
  return "m" in state.now.fields;
}

/** @param {State} state @param {Step} step */
export function enqueue(state, step) {
  if (state.first === "failed") giveWay(state, step);
  const last = state.steps.length > (state.first === "sent" ? 1 : 0) && state.steps.at(-1);
  // The moves of one drag that wait behind a request collapse into one.
  const continues = last && isEdit(last) && isEdit(step) && last.gesture === step.gesture;
  if (continues && step.gesture) last.edits = { ...last.edits, ...step.edits };
  else state.steps.push(step);
}

/**
 * The step to send, or null. An Undo or Redo with nowhere to go is passed to `nowhere`.
 * @param {State} state @param {(move: string) => void} nowhere @returns {Step | null}
 */
export function nextStep(state, nowhere) {
  const [step] = state.steps;
  if (!step) return null;
  if (step.move) {
    const history = moved(state, step.move);
    if (!history?.present) {
      nowhere(step.move);
      state.steps.shift();
      return nextStep(state, nowhere);
    }
    Object.assign(step, { history, load: history.present });
  }
  if (step.takesBack) step.load = step.takesBack.from ?? state.now.link;
  // Refused text goes along, so that the server refuses the action and does not answer for
  // the last good value.
  const reads = [...(READS[step.action ?? ""] ?? "")];
  const refused = only(state.kept, (key) => reads.includes(key));
  if (Object.keys(refused).length) step.edits = { ...refused, ...step.edits };
  step.from = state.now.link;
  state.first = "sent";
  return step;
}

/**
 * The history after an Undo or a Redo, or null if there is nowhere to go.
 * @param {State} state @param {"undo" | "redo"} move
 */
export function moved(state, move) {
  if (move === "redo") return redo(state.history);
  // A pending u, or typed text that was refused, is the newest thing to take back.
  const refused = Object.keys(state.kept).length && state.unread === null;
  return state.now.fields.pick || refused ? state.history : undo(state.history);
}

/**
 * Take in the answer to the first step, and return that step.
 * @param {State} state @param {FrameData} frame
 */
export function accept(state, frame) {
  const step = /** @type {Step} */ (state.steps.shift());
  const before = state.now;
  state.now = frame;
  state.first = "idle";
  noteProblems(state, step, frame);
  if (step.load !== undefined) state.unread = Object.keys(frame.errors).length ? step.load : null;
  else if (frame.link !== before.link || !Object.keys(state.notes).length) state.unread = null;
  remember(state, step, entryOf(frame.link));
  return step;
}

/** The edits that the server has not answered yet. @param {State} state @returns {Texts} */
export function pendingEdits(state) {
  return Object.assign({}, ...state.steps.map((step) => step.edits));
}

/** What the page is waiting for. @param {State} state @returns {Pending} */
export function pending({ steps }) {
  if (steps.some((step) => step.action || step.move || step.takesBack)) return "link";
  return steps.length ? "results" : null;
}

/**
 * The link of what is on screen, as far as it can be known without the server.
 * @param {State} state
 */
export function draftLink(state) {
  let link = state.unread ?? state.now.link;
  for (const { load, edits } of state.steps) {
    const keys = readQuery(load ?? link);
    const { pin } = readQuery(link);
    if (pin) keys.pin ??= pin;
    link = writeQuery(edited(keys, edits ?? {}));
  }
  return link;
}

/** What each box should hold, less those with an edit on its way. @param {State} state */
export function boxTexts(state) {
  const { fields } = state.now;
  /** @type {Texts} */
  const texts = { ...fields, ...(fields.pick && { u: fields.pick, v: "" }), ...state.kept };
  const waiting = pendingEdits(state);
  return BOXES.filter((key) => !(key in waiting)).map((key) => [key, texts[key]]);
}

/** The boxes to read when `key` has been typed in. @param {State} state @param {string} key */
export function boxesToRead(state, key) {
  if (!"mnuv".includes(key) || !hasStarted(state)) return [key];
  // The ends of a chord are read together, and with a size that is waiting to be put right.
  const waiting = [..."mnuv"].filter((each) => each in state.kept);
  const ends = [key, ...waiting].some((each) => "uv".includes(each)) ? ["u", "v"] : [];
  return [...new Set([key, ...waiting, ...ends])];
}

/** Whether a step brings a scenario of its own, and so clears what was typed. @param {Step} step */
export function replacesBoxes({ load, action }) {
  return load !== undefined || Boolean(action && !KEEP_BOXES.includes(action));
}

/** @param {Step} step */
function isEdit(step) {
  return Boolean(step.edits && !step.action);
}

/**
 * A step that failed is tried again with the next, unless the next takes its place.
 * @param {State} state @param {Step} next
 */
function giveWay(state, next) {
  const [failed] = state.steps;
  state.first = "idle";
  if (next.load !== undefined) {
    state.steps = [];
  } else if (failed.action || failed.move) {
    state.steps.shift();
  } else if (isEdit(failed) && isEdit(next)) {
    next.edits = { ...pendingEdits(state), ...next.edits };
    state.steps = [];
  } else if (isEdit(failed) && next.move === "undo") {
    state.kept = { ...state.kept, ...failed.edits }; // so that this Undo takes back just that
    state.steps = [];
  }
}

/** @param {State} state @param {Step} step @param {FrameData} frame */
function noteProblems(state, step, frame) {
  const touched = Object.keys(step.edits ?? {});
  const isBox = (/** @type {string} */ key) => BOXES.includes(key);
  const wasRefused = Boolean(step.action && Object.keys(frame.errors).length);
  const replaces = replacesBoxes(step) && !wasRefused;
  const stands = (/** @type {string} */ key) => !replaces && !touched.includes(key);
  // A note stays while its box is wrong. One about anything else goes with the first change.
  const noteStands = (/** @type {string} */ key) =>
    isBox(key) ? stands(key) || key in frame.errors : stands(key) && !touched.length;
  state.errors = { ...only(state.errors, stands), ...only(frame.errors, isBox) };
  state.kept = { ...only(state.kept, stands), ...only(frame.kept, isBox) };
  state.notes = { ...(step.load === undefined && only(state.notes, noteStands)), ...frame.notes };
}

/** @param {Texts} texts @param {(key: string) => boolean} keep */
function only(texts, keep) {
  return Object.fromEntries(Object.entries(texts).filter(([key]) => keep(key)));
}

/** @param {State} state @param {Step} step @param {string} entry */
function remember(state, step, entry) {
  const { history } = state;
  if (step.history) {
    state.history = { ...step.history, present: entry };
    state.gesture = undefined;
  } else if (step.gesture && step.gesture === state.gesture) {
    state.history = amend(history, entry);
    if (state.history.past.length < history.past.length) state.gesture = undefined;
  } else if (isOnlyZoom(step, entry, history.present)) {
    state.history = { ...history, present: entry };
  } else if (entry !== history.present) {
    state.history = record(history, entry);
    state.gesture = step.gesture;
  }
}

/**
 * Zooming is no step, though Undo returns to the zoom that a step was left in.
 * @param {Step} step @param {string} entry @param {string | null} present
 */
function isOnlyZoom(step, entry, present) {
  if (step.load !== undefined || present === null) return false;
  return without(entry, "zoom") === without(present, "zoom");
}

/** Undo leaves the pin alone, and never returns to half a chord. @param {string} link */
function entryOf(link) {
  return without(link, "pick", "pin");
}

/** @param {string} link @param {...string} unwanted */
function without(link, ...unwanted) {
  return writeQuery(only(readQuery(link), (key) => !unwanted.includes(key)));
}

/**
 * As the server would: a new chord is open, and a new grid is shown whole.
 * @param {Texts} keys @param {Texts} edits
 */
function edited(keys, edits) {
  const changes = (/** @type {string} */ key) => key in edits && edits[key] !== keys[key];
  /** @type {string[]} */
  const dropped = [];
  if (changes("u") || changes("v")) dropped.push("on", "pick");
  if (changes("m") || changes("n")) dropped.push("zoom", "pick");
  return { ...only(keys, (key) => !dropped.includes(key)), ...edits };
}
