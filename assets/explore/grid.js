// The hand on the drawn grid: picking vertices, reading values, and zooming.
import { live } from "../shared/lanes.js";
import { coordinates, setView, viewOf, watchView } from "../shared/plotly.js";
import { followPinch, followPointer } from "../shared/pointer.js";
import { tooltip } from "../shared/tooltip.js";
import { clamp, distance } from "../shared/view.js";
import { followKeys } from "./cursor.js";
import { hasStarted, pendingEdits } from "./state.js";
import { viewFor, zoomOf } from "./zoom.js";

const GRID = "grid-figure";
const FINGER_PX = 20; // a tap farther than this from any vertex reads the road there

/** @typedef {import("./state.js").Step} Step */
/** @typedef {import("../shared/pointer.js").Spot} Spot */

/**
 * Returns a function to call after each frame.
 * @param {import("./state.js").State} state @param {(step: Step) => void} take
 */
export function gridFigure(state, take) {
  const tip = tooltip(live("hover"), () => ({ link: state.now.link }));
  /** @returns {Point} */
  const size = () => [Number(state.now.fields.m), Number(state.now.fields.n)];
  let shownZoom = "";
  /** The last click that picked a vertex. @type {Step | null} */
  let lastPick = null;
  let picks = 0;

  /** @param {Point} point @returns {Point} */
  function nearestVertex([x, y]) {
    const [m, n] = size();
    return [clamp(Math.round(x), 0, m), clamp(Math.round(y), 0, n)];
  }

  /** @param {Point} point */
  function pick(point) {
    lastPick = { action: "click", at: nearestVertex(point), gesture: `click ${++picks}` };
    take(lastPick);
  }

  /** @param {Spot} spot @param {boolean} isSecond */
  function click(spot, isSecond) {
    const vertex = coordinates(GRID)?.toScreen(nearestVertex(spot.point)) ?? spot.place;
    if (isSecond && shownZoom) {
      // The first half of the double click may have picked a vertex, which nobody meant.
      if (lastPick) take({ takesBack: lastPick, gesture: lastPick.gesture });
      look(null);
    } else if (spot.touch && distance(vertex, spot.place) > FINGER_PX) {
      lastPick = null;
      tip.show("grid", spot);
    } else {
      pick(spot.point);
    }
  }

  /** @param {View | null} view */
  function look(view) {
    const zoom = view ? zoomOf(view, size()) : "";
    setView(GRID, zoom ? view : null);
    reportZoom(zoom);
  }

  /** @param {string} zoom */
  function reportZoom(zoom) {
    if (!hasStarted(state) || zoom === shownZoom) return;
    shownZoom = zoom;
    take({ edits: { zoom }, gesture: "zoom" });
  }

  /** After a frame. @param {Step} step @param {Texts} before the keys of the parts on screen */
  function follow(step, before) {
    const { fields, shown } = state.now;
    // After a jump even the same zoom is shown afresh, since the user may have panned.
    const jumped = step.load !== undefined || step.action === "find" || shown.size !== before.size;
    if (!("zoom" in pendingEdits(state)) && (jumped || fields.zoom !== shownZoom)) {
      shownZoom = fields.zoom;
      setView(GRID, viewFor(shownZoom));
    }
    if (jumped) showCursor();
    tip.refresh();
  }

  followPointer(GRID, { over: (spot) => tip.show("grid", spot), click });
  followPointer("voltage-figure", { over: (spot) => tip.show("voltage", spot) });
  followPinch(GRID, () => look(viewOf(GRID)));
  watchView(GRID, (byUser) => {
    const view = viewOf(GRID);
    if (byUser && view) reportZoom(zoomOf(view, size()));
  });
  const showCursor = followKeys(GRID, {
    size,
    over: (spot, spoken) => tip.show("grid", spot, spoken),
    pick,
    look,
  });
  return follow;
}
