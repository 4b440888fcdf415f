// The controls beside the canvas: the selection's boxes and sliders, and the demand.
import { readBox, setBox, showError } from "../../shared/boxes.js";
import { all, byId, setAttribute, setText } from "../../shared/dom.js";
import { notify } from "../../shared/messages.js";
import { heldSlider, placeSlider } from "../../shared/sliders.js";
import { clamp } from "../../shared/view.js";
import { roadField } from "../model/cells.js";
import * as edits from "../model/edits.js";
import { Mistake, median, readNumber, roundUp } from "../model/numbers.js";
import { edit, frameOnScreen, isSmall, NOTHING } from "../model/state.js";
import { formula, placeNote, roadsTitle, short, summary, unitMark } from "../model/words.js";

/** @typedef {import("../model/state.js").State} State */

const STEPS = 200; // of the sliders whose range suits the selection
const MOST_DEMAND = 3;
const FITTED = ["road-b", "road-a", "road-toll", "pair-trips"];

/** @param {import("../model/state.js").App} app */
export function startPanel({ state, changed }) {
  /** The value at each slider's far end. @type {Record<string, number>} */
  let tops = {};
  let fittedFor = "";
  /** Boxes whose text was refused keep it, until the selection or the step changes. @type {Map<string, NetworkStep>} */
  const refused = new Map();

  /** @param {string} key @param {string} text @param {string} [gesture] */
  function apply(key, text, gesture) {
    try {
      edit(state, changesFrom(state.step, key, text), gesture);
      refused.delete(key);
      showError(key, "");
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      refused.set(key, state.step);
      showError(key, error.message);
    }
    changed();
  }

  function follow() {
    const { step } = state;
    const { net, chosen } = step;
    const texts = boxTexts(step);
    for (const [key, then] of refused) {
      if (then.net === net && then.chosen === chosen && then.scale === step.scale) continue;
      // The click that left the box also chose something else, so the error would go unread.
      if (then.net === net && then.chosen !== chosen)
        notify(`${byId(`error-${key}`).textContent} It was not changed.`);
      refused.delete(key);
      showError(key, "");
    }
    for (const [key, text] of Object.entries(texts)) if (!refused.has(key)) setBox(key, text);
    // The range of a slider waits for the first answer, which says what times are usual here.
    const subject = JSON.stringify([step.opening, chosen, Boolean(frameOnScreen(state))]);
    if (subject !== fittedFor && !heldSlider()) [tops, fittedFor] = [{}, subject];
    for (const key of FITTED.filter((each) => each in texts)) {
      const value = Number(texts[key]);
      if (!(value <= tops[key])) tops[key] = roundUp(Math.max(2 * value, usualTop(state, key)));
      if (key !== heldSlider()) placeSlider(key, Math.round((STEPS * value) / tops[key]));
      for (const thumb of all(`#slider-${key} [role=slider]`))
        setAttribute(thumb, "aria-valuetext", String(value));
    }
    if (heldSlider() !== "demand") placeSlider("demand", clamp(step.scale, 0, MOST_DEMAND));
    showTitles(step);
  }

  /** @param {(step: NetworkStep) => Partial<NetworkStep>} change */
  const action = (change) => () => {
    edit(state, change(state.step));
    changed();
  };

  return {
    follow,
    typed: (/** @type {string} */ key) => apply(key, readBox(key)),
    /** @param {string} key @param {number} value @param {number} gesture */
    slide(key, value, gesture) {
      const exact = key === "demand" ? value : Number(((value * tops[key]) / STEPS).toPrecision(6));
      apply(key, String(exact), `slider ${gesture}`);
    },
    actions: { close: action(closed), reverse: action(reversed), delete: action(deleted) },
  };
}

/** @param {NetworkStep} step @returns {Texts} */
function boxTexts({ net, chosen, scale }) {
  const road = net.roads[chosen.roads[0]];
  const always = {
    demand: String(scale),
    "network-name": net.name,
    toll_weight: String(net.toll_weight),
    length_weight: String(net.length_weight),
  };
  if (chosen.place) return { ...always, "place-id": chosen.place };
  if (chosen.pair) {
    return {
      ...always,
      "pair-trips": String(net.trips[edits.tripRow(net, chosen.pair)]?.[2] ?? 0),
    };
  }
  if (!road) return always;
  const { a, b, toll = 0, power = 1, capacity = "", name = "" } = road;
  const fields = Object.entries({ a, b, toll, power, capacity, name });
  return {
    ...always,
    ...Object.fromEntries(
      fields.map(([key, x]) => [`road-${key}`, String(isSmall(net) ? x : rounded(x))]),
    ),
  };
}

/** A town's times were worked out, to more digits than anyone reads. @param {string | number} value */
function rounded(value) {
  const isLong = typeof value === "number" && Number(value.toPrecision(13)) !== value;
  return isLong ? Number(value.toPrecision(7)) : value;
}

/** @param {NetworkStep} step @param {string} key @param {string} text @returns {Partial<NetworkStep>} */
function changesFrom(step, key, text) {
  const { net, chosen } = step;
  if (text === boxTexts(step)[key] && chosen.roads.length < 2) return {};
  if (key === "demand") return { scale: readNumber("Demand", text, 0, 1e6) };
  if (key === "network-name") return { net: { ...net, name: text.trim() } };
  if (key.endsWith("_weight")) return { net: { ...net, [key]: readNumber("This", text) } };
  if (key === "pair-trips" && chosen.pair) {
    return { net: edits.setTrips(net, chosen.pair, readNumber("Trips", text.trim() || "0")) };
  }
  if (key === "place-id" && chosen.place) {
    const place = edits.readId("Name", text);
    return {
      net: edits.renamePlace(net, chosen.place, place),
      chosen: { roads: [], place },
    };
  }
  if (!key.startsWith("road-")) return {};
  const name = key.slice("road-".length);
  // The box may show the first road's value rounded.
  const exact =
    text === boxTexts(step)[key] && /** @type {Spec} */ (net.roads[chosen.roads[0]])[name];
  const field = roadField(name, exact ? String(exact) : text);
  return { net: edits.changeRoads(net, chosen.roads, () => field) };
}

/** @param {NetworkStep} step */
function closed({ net, chosen }) {
  const shuts = !chosen.roads.every((index) => net.roads[index].closed);
  return { net: edits.changeRoads(net, chosen.roads, () => ({ closed: shuts })) };
}

/** @param {NetworkStep} step @returns {Partial<NetworkStep>} */
function reversed({ net, chosen: { roads, pair } }) {
  if (pair) return { chosen: { roads: [], pair: [pair[1], pair[0]] } };
  return { net: edits.changeRoads(net, roads, ({ from, to }) => ({ from: to, to: from })) };
}

/** @param {NetworkStep} step @returns {Partial<NetworkStep>} */
function deleted({ net, chosen: { roads, place, pair } }) {
  if (pair) return { net: edits.setTrips(net, pair, null) };
  if (place) return { net: edits.deletePlace(net, place), chosen: NOTHING };
  return roads.length ? { net: edits.deleteRoads(net, roads), chosen: NOTHING } : {};
}

/** A far end at which the slider makes a difference. @param {State} state @param {string} key */
function usualTop(state, key) {
  const { net, chosen } = state.step;
  if (key === "pair-trips") return 2 * median(net.trips.map((trip) => trip[2])) || 200;
  const frame = frameOnScreen(state);
  const usual = median(frame?.times ?? net.roads.map(({ b }) => b)) || 10;
  const time = net.roads.length > 12 ? 4 * usual : usual;
  if (key !== "road-a") return time;
  const { capacity = 1, power = 1 } = net.roads[chosen.roads[0]];
  const flow = frame?.flows?.[chosen.roads[0]] || median(frame?.flows ?? []) || capacity;
  const top = time / Math.max(flow / capacity, capacity === 1 ? 0 : 1) ** power;
  return clamp(top, 1e-40, 1e40);
}

/** @param {NetworkStep} step */
function showTitles({ net, unit, chosen: { roads, place, pair } }) {
  const kind = place ? "place" : pair ? "pair" : roads.length ? "road" : "nothing";
  for (const name of ["nothing", "road", "place", "pair"]) {
    setAttribute(byId(`${name}-panel`), "hidden", name === kind ? null : "");
  }
  // A file's own unit must not be renamed by a press.
  const isKnown = unit && (unit !== "minutes" || net.estimate);
  setAttribute(byId("in-minutes"), "hidden", isKnown ? "" : null);
  const isWeighed = net.roads.some(({ toll, length }) => toll || length);
  setAttribute(byId("weights"), "hidden", isWeighed ? null : "");
  if (place) {
    setText("place-title", "Place");
    setText("place-note", placeNote(net, place));
  } else if (pair) {
    setText("pair-title", `Trips from ${short(pair[0])} to ${short(pair[1])}`);
  } else if (roads.length) {
    const road = net.roads[roads[0]];
    const time = formula(road) + unitMark(unit);
    const rule = time + (road.a ? " with x trips." : ", whatever the traffic.");
    setText("road-title", roadsTitle(roads.map((index) => net.roads[index])));
    setText(
      "road-formula",
      roads[1] === undefined
        ? `It takes ${rule}`
        : `${roads.length === 2 ? "An edit sets both" : "An edit sets them all"}. The first takes ${rule}`,
    );
    setText("close-road", roads.every((index) => net.roads[index].closed) ? "Reopen" : "Close");
  } else {
    setText("nothing-title", short(net.name, 60) || "Your network");
    const next = net.roads.length
      ? "Select a road to see whether it harms."
      : "Draw some, or open files.";
    setText("nothing-note", `${summary(net)}. ${next}`);
  }
}
