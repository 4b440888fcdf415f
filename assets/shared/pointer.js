// Pointing at a figure or the map, by mouse or finger, in its own coordinates.
import { areaOf, coordinates, isOnAxes, setView, viewOf } from "./plotly.js";
import { distance, panned, zoomed } from "./view.js";

const CLICK_PX = 8; // Plotly starts a zoom beyond this
const DRAG_PX = 4; // of a mouse that has something to drag
const DOUBLE_PX = { mouse: 5, touch: 24 };
const DOUBLE_MS = 400;
const HOLD_MS = 400;

/**
 * @typedef {object} Spot
 * @property {Point} point in the figure
 * @property {Point} place in the window
 * @property {boolean} touch
 */

/**
 * @typedef {object} Handlers
 * @property {(spot: Spot | null) => void} [over] null on leaving; a finger must tap or hold
 * @property {(spot: Spot, isSecond: boolean) => void} [click] `isSecond` of a double click
 */

/** @typedef {{move: (to: Spot) => void, drop?: (at: Spot) => void}} Drag */

/**
 * @typedef {object} Surface
 * @property {(place: Point) => Point | undefined} pointAt from the window's coordinates
 * @property {(event: Event) => boolean} [isOn] whether an event counts
 * @property {(spot: Spot) => Drag | null} [grab] what a drag from here would do
 */

/** @param {string} id of a graph @param {Handlers} handlers */
export function followPointer(id, handlers) {
  const pointAt = (/** @type {Point} */ place) => coordinates(id)?.toData(place);
  watchPointer(areaOf(id), { ...handlers, pointAt, isOn: isOnAxes });
}

/** @param {HTMLElement} area @param {Handlers & Surface} handlers */
export function watchPointer(area, { pointAt, isOn = () => true, over, click, grab }) {
  /** @type {{spot: Spot, timer: number, kind: "click" | "reading" | "drag", drag?: Drag | null} | null} */
  let press = null;
  /** @type {{place: Point, time: number} | null} */
  let lastClick = null;

  /** @param {PointerEvent} event @returns {Spot | null} */
  function spotOf(event) {
    const place = placeOf(event);
    const point = pointAt(place);
    return point ? { point, place, touch: event.pointerType === "touch" } : null;
  }

  /** @param {PointerEvent} event */
  function down(event) {
    const spot = isOn(event) && event.button === 0 && event.isPrimary && spotOf(event);
    end();
    if (!spot) return;
    const timer = spot.touch && over ? setTimeout(hold, HOLD_MS) : 0;
    press = { spot, timer, kind: "click", drag: grab?.(spot) };
    if (press.drag) area.setPointerCapture(event.pointerId);
  }

  function hold() {
    if (!press) return;
    press.kind = "reading";
    over?.(press.spot);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    const isTouch = event.pointerType === "touch";
    if (!isTouch && !press?.drag) return over?.(isOn(event) ? spotOf(event) : null);
    if (!press) return;
    const spot = spotOf(event);
    if (press.kind === "reading") return over?.(spot);
    const moved = distance(press.spot.place, placeOf(event));
    if (press.kind === "click" && moved < (isTouch ? CLICK_PX : DRAG_PX)) return;
    if (!press.drag || !spot) return end();
    clearTimeout(press.timer);
    press.kind = "drag";
    over?.(null);
    press.drag.move(spot);
  }

  /** @param {PointerEvent} event */
  function up(event) {
    const ended = press;
    end();
    if (ended?.kind === "drag") return ended.drag?.drop?.(spotOf(event) ?? ended.spot);
    if (ended?.kind !== "click" || distance(ended.spot.place, placeOf(event)) >= CLICK_PX) return;
    const { spot } = ended;
    if (!click) return over?.(spot);
    const isSecond =
      lastClick !== null &&
      event.timeStamp - lastClick.time < DOUBLE_MS &&
      distance(lastClick.place, spot.place) <= DOUBLE_PX[spot.touch ? "touch" : "mouse"];
    lastClick = isSecond ? null : { place: spot.place, time: event.timeStamp };
    click(spot, isSecond);
  }

  function end() {
    clearTimeout(press?.timer);
    press = null;
  }

  area.addEventListener("pointerdown", down);
  area.addEventListener("pointermove", move);
  area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || over?.(null));
  // A finger that is reading or dragging must not scroll the page, or open the browser's menu.
  /** @param {Event} event */
  function keep(event) {
    if (event.cancelable && (press?.kind === "reading" || press?.drag)) event.preventDefault();
  }
  area.addEventListener("touchmove", keep, { passive: false });
  area.addEventListener("contextmenu", (event) => press?.spot.touch && event.preventDefault());
  // Plotly covers the page while a button is down, so the release lands elsewhere.
  addEventListener("pointerup", up);
  addEventListener("pointercancel", end);
  addEventListener("pointerdown", (event) => event.pointerType === "touch" && over?.(null), true);
  addEventListener("scroll", () => over?.(null), { passive: true });
}

/** Two fingers zoom and pan a graph. @param {string} id @param {() => void} done when they lift */
export function followPinch(id, done) {
  /** @param {Point} start @param {Point} end @param {number} factor */
  function move(start, end, factor) {
    const [axes, view] = [coordinates(id), viewOf(id)];
    if (!axes || !view) return;
    const [from, to] = [axes.toData(start), axes.toData(end)];
    setView(id, zoomed(panned(view, [from[0] - to[0], from[1] - to[1]]), from, factor));
  }
  watchPinch(areaOf(id), move, done);
}

/**
 * @param {HTMLElement} area
 * @param {(from: Point, to: Point, factor: number) => void} move in the window's coordinates
 * @param {() => void} [done] when the fingers lift
 */
export function watchPinch(area, move, done) {
  /** @type {{place: Point, spread: number} | null} */
  let last = null;

  /** @param {TouchEvent} event */
  function pinch(event) {
    if (event.touches.length !== 2) return;
    if (event.cancelable) event.preventDefault();
    const [one, other] = [...event.touches].map(placeOf);
    /** @type {Point} */
    const place = [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2];
    const now = { place, spread: Math.max(distance(one, other), 1) };
    if (last && event.type === "touchmove") move(last.place, place, now.spread / last.spread);
    last = now;
  }

  function lift() {
    if (last) done?.();
    last = null;
  }

  area.addEventListener("touchstart", pinch, { passive: false });
  area.addEventListener("touchmove", pinch, { passive: false });
  area.addEventListener("touchend", lift);
  area.addEventListener("touchcancel", lift);
}

/** @param {{clientX: number, clientY: number}} event @returns {Point} */
function placeOf({ clientX, clientY }) {
  return [clientX, clientY];
}
