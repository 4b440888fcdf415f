// The keyboard's cursor on the grid. It moves by half a cell, to visit roads as well as vertices.
import { areaOf, coordinates, viewOf, watchView } from "../shared/plotly.js";
import { clamp, holds, middle, panned, zoomed } from "../shared/view.js";

/** @type {Record<string, Point>} */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 2, "=": 2, "-": 0.5, _: 0.5 };

/**
 * @typedef {object} Handlers
 * @property {() => Point} size m and n
 * @property {(spot: import("../shared/pointer.js").Spot | null, spoken?: boolean) => void} over
 * @property {(point: Point) => void} pick
 * @property {(view: View | null) => void} look change what is in view
 */

/** Returns a function that redraws the cursor. @param {string} id @param {Handlers} handlers */
export function followKeys(id, { size, over, pick, look }) {
  const area = areaOf(id);
  const cursor = Object.assign(document.createElement("div"), { className: "cursor" });
  /** @type {Point} */
  let at = [0, 0];
  let picked = false; // after a pick the result is read out, and a late tooltip must not replace it
  area.append(cursor);
  area.tabIndex = 0;
  area.setAttribute("role", "application");
  area.setAttribute("aria-label", "The grid");
  area.setAttribute("aria-describedby", "grid-keys");

  /** @param {Point} point @returns {Point} */
  const onGrid = ([x, y]) => [clamp(x, 0, size()[0]), clamp(y, 0, size()[1])];

  /** Draw the cursor. If the view has left it behind, it goes to the middle. */
  function show() {
    const [axes, view] = [coordinates(id), viewOf(id)];
    if (!axes || !view || !area.matches(":focus-visible")) return;
    const [x, y] = middle(view);
    at = onGrid(holds(view, onGrid(at)) ? at : [Math.round(x), Math.round(y)]);
    const [place, { left, top }] = [axes.toScreen(at), area.getBoundingClientRect()];
    cursor.style.translate = `${place[0] - left}px ${place[1] - top}px`;
    over({ point: at, place, touch: false }, !picked);
  }

  /**
   * The view follows the cursor past its edge.
   * @param {Point} way @param {number} step @param {View} view
   */
  function move([dx, dy], step, view) {
    const [x, y] = [dx ? at[0] : Math.round(at[0]), dy ? at[1] : Math.round(at[1])];
    at = onGrid([x + dx * step, y + dy * step]);
    const centre = middle(view);
    if (!holds(view, at)) look(panned(view, [at[0] - centre[0], at[1] - centre[1]]));
  }

  area.addEventListener("focus", show);
  area.addEventListener("blur", () => over(null));
  area.addEventListener("keydown", (event) => {
    const [{ key }, view] = [event, viewOf(id)];
    if (event.target !== area || !view || event.ctrlKey || event.metaKey || event.altKey) return;
    show(); // after a zoom by mouse, this is the first that the cursor hears of it
    picked = key === "Enter" || key === " ";
    if (key in MOVES) move(MOVES[key], event.shiftKey ? 5 : 0.5, view);
    else if (key in ZOOMS) look(zoomed(view, at, ZOOMS[key]));
    else if (key === "0") look(null);
    else if (picked) pick(at);
    else return;
    event.preventDefault();
    show();
  });
  watchView(id, show);
  return show;
}
