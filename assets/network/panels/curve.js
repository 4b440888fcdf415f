// The selected roads' ratio against demand, with a dot at the present demand.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { looks } from "../../shared/looks.js";
import { paint, setCard } from "../../shared/paint.js";
import { followPointer } from "../../shared/pointer.js";
import { clamp } from "../../shared/view.js";
import { edit, subjectOf, trafficKey } from "../model/state.js";
import { follower } from "../server/follower.js";
import { CALM_MS } from "./results.js";

const DOT = "M6,0C6,3.3 3.3,6 0,6C-3.3,6 -6,3.3 -6,0C-6,-3.3 -3.3,-6 0,-6C3.3,-6 6,-3.3 6,0Z";
const EDGE = 0.004; // how closely the server finds the ends of a harmful range
const UNASKED = 3000; // roads and pairs together, up to which the curve comes by itself

/** @param {import("../model/state.js").App} app */
export function startCurve({ state, changed }) {
  /** @type {{box: View, harmful: Point[]} | null} */
  let drawn = null;
  let askedFor = "";
  let subject = "";
  let dot = "";
  /** A demand at which the roads harm, in a range too narrow for the curve to have found. */
  let missed = 0;

  function key(step = state.step) {
    // Demand is the curve's own axis, unless it sets the tolls.
    return `${step.chosen.roads} ${trafficKey({ ...step, scale: step.tolls ? step.scale : 1 })}`;
  }

  const isShown = () => state.step.chosen.roads.length > 0 && Boolean(state.answer?.frame.flows);
  const isLarge = () => state.step.net.roads.length + state.step.net.trips.length > UNASKED;
  const mustAsk = () => isLarge() && askedFor !== key();
  // On a slow machine, the curve's many solves would otherwise hold up the picture.
  const isItsTurn = () => state.answer !== null && key(state.answer.step) === key();

  /** @type {ReturnType<typeof follower<{figure: Figure | null, note: string, box: View, harmful: Point[]}>>} */
  const curve = follower(state, "curve", {
    key: () =>
      isShown() && isItsTurn() && !mustAsk() ? `${key()} ${looks().theme} ${missed}` : null,
    request: () => ({ roads: state.step.chosen.roads }),
    async answer({ figure, note, box, harmful }, step, request) {
      if (subjectOf(step) !== subject) return curve.forget();
      [drawn, dot] = [figure && { box, harmful }, ""];
      setText("demand-note", note);
      if (figure) {
        figure.layout.shapes.unshift({ visible: false });
        await paint({ figures: { "demand-figure": figure } }, request);
      } else setCard("demand", "refused");
      changed();
    },
    refuse(message) {
      drawn = null;
      setCard("demand", "refused");
      setText("demand-note", message);
      changed();
    },
    calmMs: CALM_MS,
  });

  function follow() {
    if (subjectOf(state.step) !== subject || (drawn && mustAsk())) {
      [subject, drawn] = [subjectOf(state.step), null];
      curve.forget();
      setCard("demand", "loading");
      setText("demand-note", "");
    }
    setAttribute(byId("demand-card"), "hidden", isShown() ? null : "");
    setAttribute(byId("demand-card"), "data-old", curve.isCurrent() || !drawn ? null : "");
    setAttribute(byId("demand-card"), "data-unasked", mustAsk() ? "" : null);
    setAttribute(byId("ask-curve"), "hidden", mustAsk() ? null : "");
    moveDot();
    curve.check();
  }

  function moveDot() {
    const { answer } = state;
    if (!drawn || !answer || !curve.isCurrent() || subjectOf(answer.step) !== subject) return;
    const [x0, x1, y0, y1] = drawn.box;
    const [x, y] = [answer.step.scale, answer.frame.ratio ?? Number.NaN];
    const isShaded = drawn.harmful.some(([low, high]) => x > low - EDGE && x < high + EDGE);
    if (answer.frame.tone === "harms" && !isShaded && x < x1) missed = x;
    if (dot === `${x} ${y}`) return;
    dot = `${x} ${y}`;
    const style = getComputedStyle(document.documentElement);
    const tone = ["harms", "helps"].includes(answer.frame.tone) ? answer.frame.tone : "muted";
    const firstShape = {
      type: "path",
      visible: x >= x0 && x <= x1 && Number.isFinite(y),
      ...{ xsizemode: "pixel", ysizemode: "pixel", xanchor: x, yanchor: clamp(y || 0, y0, y1) },
      // The axis suits the harm, so the present ratio may be off it: then a pointer says which way.
      path: y < y0 ? "M-6,10L6,10L0,1Z" : y > y1 ? "M-6,-10L6,-10L0,-1Z" : DOT,
      fillcolor: style.getPropertyValue(`--${tone}`),
      line: { color: style.getPropertyValue("--surface"), width: 1 },
    };
    const edits = { "demand-figure": { firstShape } };
    paint({ edits }, looks());
  }

  followPointer("demand-figure", {
    click({ point }) {
      edit(state, { scale: Number(clamp(point[0], 0.01, 3).toFixed(2)) });
      changed();
    },
  });

  return {
    follow,
    actions: {
      curve() {
        askedFor = key();
        changed();
      },
    },
  };
}
