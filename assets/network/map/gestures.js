// Mouse, fingers and keys on the canvas, in its own pixels. What they mean is up to tools.js.
import { distance } from "../../shared/view.js";

const CLICK_PX = { mouse: 4, touch: 10 };
const HOLD_MS = 400;
const KEY_PX = 60;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @typedef {import("../../shared/pointer.js").Spot} Spot */

/** @typedef {{move: (to: Spot) => void, drop?: (at: Spot) => void}} Drag */

/**
 * @typedef {object} Handlers
 * @property {(spot: Spot | null) => void} over
 * @property {(spot: Spot, adds: boolean) => void} click `adds` with Shift held
 * @property {(spot: Spot) => Drag | null} grab what a drag from here would do
 * @property {(from: Point, to: Point, factor: number) => void} move the view
 * @property {() => boolean} isZoomed
 */

/** @param {HTMLElement} area @param {Handlers} handlers */
export function followGestures(area, { over, click, grab, move, isZoomed }) {
  /** @type {{spot: Spot, last: Point, drag: ReturnType<typeof grab>, kind: string, timer: number} | null} */
  let press = null;
  /** @type {{middle: Point, spread: number} | null} */
  let pinch = null;

  /** @param {{clientX: number, clientY: number}} event @returns {Point} */
  function pixelOf({ clientX, clientY }) {
    const { left, top } = area.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** @param {PointerEvent} event @returns {Spot} */
  function spotOf(event) {
    const touch = event.pointerType === "touch";
    return { point: pixelOf(event), place: [event.clientX, event.clientY], touch };
  }

  function end() {
    clearTimeout(press?.timer);
    press = null;
  }

  function hold() {
    if (!press) return;
    press.kind = "reading";
    over(press.spot);
  }

  area.addEventListener("pointerdown", (event) => {
    end();
    if (!event.isPrimary || event.button !== 0) return;
    const spot = spotOf(event);
    const timer = spot.touch ? setTimeout(hold, HOLD_MS) : 0;
    press = { spot, last: spot.point, drag: grab(spot), kind: "click", timer };
    area.setPointerCapture(event.pointerId);
  });

  area.addEventListener("pointermove", (event) => {
    const spot = spotOf(event);
    if (!press) return void (spot.touch || over(spot));
    if (press.kind === "reading") return over(spot);
    const slop = CLICK_PX[spot.touch ? "touch" : "mouse"];
    if (press.kind === "click" && distance(press.spot.point, spot.point) < slop) return;
    clearTimeout(press.timer);
    press.kind = "drag";
    over(null);
    if (press.drag) press.drag.move(spot);
    else if (!spot.touch || isZoomed()) move(press.last, spot.point, 1);
    press.last = spot.point;
  });

  area.addEventListener("pointerup", (event) => {
    const ended = press;
    end();
    if (ended?.kind === "click") click(ended.spot, event.shiftKey);
    else if (ended?.kind === "drag") ended.drag?.drop?.(spotOf(event));
  });
  area.addEventListener("pointercancel", end);
  area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || over(null));
  area.addEventListener("contextmenu", (event) => press?.spot.touch && event.preventDefault());
  addEventListener("pointerdown", () => over(null), true);
  addEventListener("scroll", () => over(null), { passive: true });

  /** One finger scrolls the page, unless it has something to move or read. @param {TouchEvent} event */
  function touch(event) {
    const isOurs = press && (press.drag || press.kind === "reading" || isZoomed());
    const isPinch = event.touches.length === 2;
    if (event.cancelable && (isPinch || (isOurs && event.type === "touchmove")))
      event.preventDefault();
    if (!isPinch) return;
    const [one, other] = [...event.touches].map(pixelOf);
    /** @type {Point} */
    const middle = [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2];
    const spread = Math.max(distance(one, other), 1);
    if (pinch && event.type === "touchmove") move(pinch.middle, middle, spread / pinch.spread);
    pinch = { middle, spread };
  }
  area.addEventListener("touchstart", touch, { passive: false });
  area.addEventListener("touchmove", touch, { passive: false });

  area.addEventListener(
    "wheel",
    (event) => {
      // With the whole network in view, the wheel still scrolls the page down, and back up.
      if (!event.ctrlKey && !isZoomed() && (event.deltaY >= 0 || scrollY > 0)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      over(null);
      move(pixelOf(event), pixelOf(event), 2 ** Math.max(Math.min(-pixels / 300, 1), -1));
    },
    { passive: false },
  );

  area.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    if (!way || !isZoomed()) return;
    event.preventDefault();
    move([0, 0], [KEY_PX * way[0], KEY_PX * way[1]], 1);
  });
}
