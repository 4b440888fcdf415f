// From the page's state, and from what a panel lays over it, to a scene.
import { amount } from "../model/numbers.js";
import { frameOnScreen, harmfulRoads } from "../model/state.js";
import { drawingOf } from "./geometry.js";

/** Each theme's colours, and the scale of a change, from web/_pages/network/map.py.
 * @typedef {{themes: Record<Looks["theme"], Texts>, diverging: RoadView["colors"]}} Palettes */

/** What is shown, whatever the camera. @param {import("../model/state.js").State} state @param {Overlay} overlay @param {Palettes} palettes @param {Looks["theme"]} theme */
export function contentOf(state, overlay, palettes, theme) {
  const { step, first, answer } = state;
  const colors = palettes.themes[theme];
  const solved = frameOnScreen(state);
  const ranked = overlay.ranked ?? harmfulRoads(state);
  const toned = new Map(ranked.flat().map((road) => [road, colors.harms]));
  if (solved && (solved.tone === "harms" || solved.tone === "helps")) {
    for (const road of answer?.step.chosen.roads ?? []) {
      if (!step.net.roads[road].closed) toned.set(road, colors[solved.tone]);
    }
  }
  const { change, title = "Change in flow", roads: marked = [], proposed = [] } = overlay;
  const frame = change
    ? { ...solved, view: changeView(change, title, palettes.diverging) }
    : solved;
  const show = change ? "change" : (answer?.show ?? "flow");
  return { step, frame, show, ranked, toned, marked, proposed, first, theme, colors };
}

/**
 * @param {ReturnType<typeof contentOf>} content @param {Plan} plan
 * @param {import("./camera.js").Lens} lens @param {Point} size @returns {import("./scene.js").Scene}
 */
export function sceneOf(content, plan, lens, size) {
  const drawing = drawingOf(
    content.step.net,
    plan,
    lens,
    content.frame?.view?.widths ?? null,
    size,
  );
  return { ...content, plan, lens, drawing };
}

/** As `change_view` in figures/_network/views.py. @param {number[]} values @param {string} title @param {RoadView["colors"]} colors @returns {RoadView} */
export function changeView(values, title, colors) {
  const top = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const middle = colors.light.length >> 1;
  const widths = values.map((value) => Math.sqrt(Math.abs(value) / (top || 1)));
  const shades = values.map((x, i) =>
    x ? middle + Math.sign(x) * Math.ceil(widths[i] * middle) : -1,
  );
  const ticks = top ? [amount(-top, 3), "0", `+${amount(top, 3)}`] : ["", "0", ""];
  return { title, palette: "diverging", colors, values, shades, widths, ticks };
}
