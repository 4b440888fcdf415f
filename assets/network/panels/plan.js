// The user's plan: the roads closed and built since the start, and what they save together.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { changeRoads } from "../model/edits.js";
import { counted } from "../model/numbers.js";
import { planOf, withoutPlan } from "../model/results.js";
import { choose, edit, isStudied, NOTHING, trafficKey } from "../model/state.js";
import { follower } from "../server/follower.js";
import { CALM_MS } from "./results.js";

/** @param {import("../model/state.js").App} app @param {() => boolean} isSolved @param {(roads: number[]) => void} zoomTo */
export function startPlan({ state, changed }, isSolved, zoomTo) {
  let outcome = "";
  const steps = () => (isStudied(state) ? planOf(state.step) : { closed: [], built: [] });
  const hasPlan = () => Object.values(steps()).some((roads) => roads.length);

  /** @type {ReturnType<typeof follower<{note: string}>>} */
  const plan = follower(state, "plan", {
    key() {
      const { step } = state;
      if (!step.before || !hasPlan() || !isSolved()) return null;
      return `${trafficKey(step)} ${JSON.stringify(steps())} ${step.unit}`;
    },
    request: () => ({ before: withoutPlan(state.step), unit: state.step.unit }),
    answer({ note }) {
      outcome = note;
      changed();
    },
    refuse(message) {
      outcome = message;
      changed();
    },
    calmMs: CALM_MS,
  });

  function follow() {
    plan.check();
    setAttribute(byId("plan"), "hidden", hasPlan() ? null : "");
    const parts = Object.entries(steps()).flatMap(([verb, roads]) =>
      roads.length ? [`${counted(stretches(state.step.net, roads), "road")} ${verb}`] : [],
    );
    setText("plan-note", `${parts.join(", and ")}. ${plan.isCurrent() ? outcome : ""} `);
  }

  return {
    follow,
    actions: {
      /** Close a row's roads, or reopen them. @param {HTMLElement} button */
      shut(button) {
        const { net } = state.step;
        const roads = roadsOf(button, net);
        const closed = !roads.every((road) => net.roads[road].closed);
        edit(state, { net: changeRoads(net, roads, () => ({ closed })) });
        changed();
      },
      plan() {
        const [start, { before }] = [withoutPlan(state.step), state.step];
        if (before && trafficKey(before) !== trafficKey(start)) edit(state, { before: start });
        choose(state, NOTHING);
        state.show = "edits";
        zoomTo(Object.values(steps()).flat());
        changed();
        byId("network-card").scrollIntoView({ block: "nearest" });
      },
    },
  };
}

/** Those of a row that are there: its list may be catching up. @param {HTMLElement} button @param {Network} net */
export function roadsOf({ dataset }, net) {
  return (dataset.roads?.match(/\d+/g) ?? []).map(Number).filter((road) => net.roads[road]);
}

/** Both directions count as one. @param {Network} net @param {number[]} roads */
function stretches(net, roads) {
  return new Set(roads.map((i) => String([net.roads[i].from, net.roads[i].to].sort()))).size;
}
