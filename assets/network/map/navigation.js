// Moving about: the wheel, a pinch, the buttons and the keys, which also step through the roads.
import { announce } from "../../shared/messages.js";
import { watchPinch } from "../../shared/pointer.js";
import { clamp } from "../../shared/view.js";
import { choose } from "../model/state.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { roadSentence, roadsInView } from "./description.js";
import { picked } from "./picking.js";

export const KEYS = "+ and − zoom, arrows move, 0 fits. N and P step through roads; Enter selects.";
const KEY_PX = 90;
const STEP = 1.6;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {import("../model/state.js").App} app @param {import("./canvas.js").Canvas} canvas */
export function startNavigation({ state, changed }, canvas) {
  const { area } = canvas;
  /** The roads that N and P step through, and the one that they are at. @type {{roads: number[], at: number, plan: Plan} | null} */
  let tour = null;
  const isZoomed = () => (state.look?.[2] ?? 1) > 1;

  /** @param {Point} place in the window @returns {Point} */
  function pixelOf([x, y]) {
    const { left, top } = area.getBoundingClientRect();
    return [x - left, y - top];
  }

  /** @param {Point} from @param {Point} to @param {number} factor @param {boolean} glides */
  function move(from, to, factor, glides) {
    const look = canvas.camera().moved(from, to, factor);
    endTour();
    // Zooming out stops once at the whole network.
    canvas.go(factor < 1 && look[2] <= 1 && isZoomed() ? null : look, glides);
  }

  /** @param {number} factor */
  function zoom(factor) {
    /** @type {Point} */
    const middle = [area.clientWidth / 2, (area.clientHeight - LEGEND_PX + TITLE_PX) / 2];
    move(middle, middle, factor, true);
  }

  /** @param {number} way */
  function stepRoads(way) {
    const scene = canvas.scene();
    if (!scene?.drawing.inView.length) return;
    if (tour?.plan !== scene.plan)
      tour = { roads: roadsInView(scene), at: way > 0 ? -1 : 0, plan: scene.plan };
    const { roads } = tour;
    if (!roads.length) return;
    tour.at = (tour.at + way + roads.length) % roads.length;
    canvas.overlay("keys", { roads: [roads[tour.at]] });
    announce(`${roadSentence(scene, roads[tour.at])} ${tour.at + 1} of ${roads.length}.`);
  }

  function selectRoad() {
    if (tour?.plan !== canvas.plan() || !tour.roads.length) return;
    choose(state, picked(state.step.chosen, [tour.roads[tour.at]]));
    changed();
  }

  function endTour() {
    if (tour) canvas.overlay("keys", null);
    tour = null;
  }

  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoom(STEP),
    "=": () => zoom(STEP),
    "-": () => zoom(1 / STEP),
    0: canvas.fit,
    n: () => stepRoads(1),
    p: () => stepRoads(-1),
    enter: selectRoad,
  };
  area.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const way = ARROWS[event.key];
    if (way && state.look) {
      event.preventDefault();
      move([0, 0], [KEY_PX * way[0], KEY_PX * way[1]], 1, true);
    } else keys[event.key.toLowerCase()]?.();
  });
  for (const type of ["blur", "pointerdown"]) area.addEventListener(type, endTour);

  area.addEventListener(
    "wheel",
    (event) => {
      // With the whole network in view, the wheel still scrolls the page down, and back up.
      if (!event.ctrlKey && !isZoomed() && (event.deltaY >= 0 || scrollY > 0)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      const at = pixelOf([event.clientX, event.clientY]);
      // A wheel's notch glides. A touchpad's small steps are smooth already.
      move(at, at, 2 ** clamp(-pixels / 300, -1, 1), Math.abs(pixels) >= 50);
    },
    { passive: false },
  );
  watchPinch(area, (from, to, factor) => move(pixelOf(from), pixelOf(to), factor, false));

  return {
    pixelOf,
    zoomAt: (/** @type {Point} */ at) => move(at, at, 2, true),
    /**
     * A drag that moves the view. Until the map is zoomed, a finger scrolls the page.
     * @param {import("../../shared/pointer.js").Spot} spot @returns {import("../../shared/pointer.js").Drag | null}
     */
    panning({ point, touch }) {
      let last = point;
      if (touch && !isZoomed()) return null;
      return {
        move(to) {
          move(last, to.point, 1, false);
          last = to.point;
        },
      };
    },
    actions: { "zoom-in": () => zoom(STEP), "zoom-out": () => zoom(1 / STEP), fit: canvas.fit },
  };
}
