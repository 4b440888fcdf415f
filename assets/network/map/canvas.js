// Keeping the picture up to date: where the places are, what is in view, and when to redraw.
import { byId } from "../../shared/dom.js";
import { looks } from "../../shared/looks.js";
import { notify } from "../../shared/messages.js";
import { paint } from "../../shared/paint.js";
import { clamp } from "../../shared/view.js";
import { frameOnScreen, harmfulRows, hasStarted, trafficKey } from "../model/state.js";
import { follower } from "../server/follower.js";
import { cameraOf, homeOf, LEGEND_PX, TITLE_PX } from "./camera.js";
import { drawingOf } from "./geometry.js";
import { figureOf } from "./scene.js";

const COLORS = ["surface", "text", "muted", "accent", "harms", "helps", "route", "font"];

/** @param {import("../model/state.js").App} app */
export function startCanvas({ state, changed }) {
  const area = byId("network-plot");
  /** Where the server put the places that have no position. @type {Map<string, Point>} */
  let laidOut = new Map();
  let laidOutFor = 0;
  let home = homeOf([]);
  /** The places that `home` suits. @type {Place[] | null} */
  let fitted = null;
  /** @type {Point[]} */
  let fittedPoints = [];
  let fittedFor = 0;
  /** @type {Point} */
  let size = [area.clientWidth, area.clientHeight];
  /** @type {Drawing | null} */
  let drawing = null;
  /** What the picture was last drawn from. @type {unknown[]} */
  let drawnFrom = [];
  let isWaiting = false;
  /** @type {Record<string, Texts>} */
  const palettes = {};

  const layout = follower(state, "layout", {
    key() {
      const { places, roads } = state.step.net;
      if (places.every(({ x }) => x !== undefined)) return null;
      return JSON.stringify([state.step.opening, places, roads.map(({ from, to }) => [from, to])]);
    },
    request() {
      const { net } = state.step;
      // A single pair is drawn from left to right. Other trips play no part.
      const trips = net.trips.length === 1 ? net.trips : [];
      return { network: { net: { ...net, trips }, scale: 1, tolls: false }, exact: true };
    },
    /** @param {{places: string[], points: Point[]}} data */
    answer({ places, points }, step) {
      laidOut = new Map(places.map((id, index) => [id, points[index]]));
      [laidOutFor, fitted] = [step.opening, null];
      changed();
    },
    refuse: (message) => notify(`The network could not be laid out. ${message}`),
  });

  function positions() {
    /** @type {Map<string, Point>} */
    const found = new Map();
    for (const { id, x, y = 0 } of state.step.net.places) {
      const at = x === undefined ? laidOutFor === state.step.opening && laidOut.get(id) : [x, y];
      if (at) found.set(id, /** @type {Point} */ (at));
    }
    return found;
  }

  function camera(within = size) {
    const { places } = state.step.net;
    if (fitted !== places) {
      const points = [...positions().values()];
      if (!suits(points)) home = homeOf(points, state.step.net.crs);
      [fitted, fittedPoints, fittedFor] = [places, points, state.step.opening];
    }
    return cameraOf(home, state.look, within, marginOf(places.length, within[0]));
  }

  /** A rename or an Undo must not move the picture, unless it loses a place. @param {Point[]} points */
  function suits(points) {
    if (!fitted || fittedFor !== state.step.opening) return false;
    const known = new Set(fittedPoints.map(String));
    const lens = cameraOf(home, null, size, marginOf(points.length, size[0]));
    const isInView = (/** @type {Point} */ [x, y]) =>
      x > 0 && x < size[0] && y > TITLE_PX && y < size[1] - LEGEND_PX;
    const stayed = points.filter((point) => known.has(String(point)));
    const isAlike = stayed.length > 0 && 2 * stayed.length >= known.size;
    return isAlike && points.map(lens.toPixels).every(isInView);
  }

  /** Room for the labels, which are largest on a small network. @param {number} places @param {number} width */
  function marginOf(places, width) {
    if (places <= 12) return Math.min(width / 13, 64);
    if (places > 120) return 22;
    const hasNames = state.step.net.places.some(({ id }) => id.length > 6);
    return hasNames && width > 600 ? 78 : Math.min(width / 14, 56);
  }

  /** @param {Point} within the picture's size @returns {import("./scene.js").Scene} */
  function sceneOf(within) {
    const { step, first, answer } = state;
    const [frame, { theme }, lens] = [frameOnScreen(state), looks(), camera(within)];
    const harmful = harmfulRows(state).map(({ road }) => road);
    const style = getComputedStyle(area);
    palettes[theme] ??= Object.fromEntries(
      COLORS.map((x) => [x, style.getPropertyValue(`--${x}`).trim()]),
    );
    const colors = palettes[theme];
    const toned = new Map(harmful.map((road) => [road, colors.harms]));
    if (frame && (frame.tone === "harms" || frame.tone === "helps")) {
      for (const road of answer?.step.chosen.roads ?? []) {
        if (!step.net.roads[road].closed) toned.set(road, colors[frame.tone]);
      }
    }
    const pixels = new Map([...positions()].map(([id, at]) => [id, lens.toPixels(at)]));
    const drawing = drawingOf(step.net, pixels, frame?.view?.widths ?? null, within);
    const show = answer?.show ?? "flow";
    return { step, drawing, frame, show, harmful, toned, first, theme, colors };
  }

  /** The picture at a size that suits the network, whatever the window. */
  function figureForFile() {
    const { span } = homeOf([...positions().values()], state.step.net.crs);
    const width = state.step.net.places.length > 120 ? 1000 : 760;
    /** @type {Point} */
    const room = [width, Math.round(width * clamp(span[1] / span[0] + 0.1, 0.55, 1))];
    const scene = sceneOf(room);
    // The file has the name as its title.
    const step = { ...scene.step, net: { ...scene.step.net, name: "" } };
    const figure = figureOf({ ...scene, step });
    figure.layout.meta.room = room;
    return figure;
  }

  async function draw() {
    const { step, first } = state;
    const [frame, { theme }] = [frameOnScreen(state), looks()];
    const harmful = harmfulRows(state).map(({ road }) => road);
    camera(); // which brings `home` up to date
    const from = [
      step.net,
      step.chosen,
      first,
      frame,
      state.look,
      home,
      size,
      theme,
      String(harmful),
    ];
    const isBlank = step.net.places.length > 0 && !positions().size;
    byId("network-card").toggleAttribute("data-laying-out", isBlank);
    if (!hasStarted(state) || from.every((part, index) => part === drawnFrom[index])) return;
    drawnFrom = from;
    const scene = sceneOf(size);
    drawing = scene.drawing;
    await paint({ figures: { "network-figure": figureOf(scene) } }, looks());
  }

  /** Once for all the changes before the next frame. */
  function drawSoon() {
    if (isWaiting) return;
    isWaiting = true;
    requestAnimationFrame(() => {
      isWaiting = false;
      draw();
    });
  }

  new ResizeObserver(() => {
    if (area.clientWidth === size[0] && area.clientHeight === size[1]) return;
    size = [area.clientWidth, area.clientHeight];
    drawSoon();
  }).observe(area);

  return {
    area,
    camera,
    positions,
    draw,
    figureForFile,
    drawing: () => drawing,
    isDrawn: () => !isWaiting,
    /** A change that the server is about to answer is drawn with that answer. @param {boolean} quiet */
    follow(quiet) {
      layout.check();
      const isAhead = state.answer && trafficKey(state.answer.step) !== trafficKey(state.step);
      if (!(quiet && isAhead)) drawSoon();
    },
    /** After an edit on the canvas itself, the picture must not jump to fit it. */
    holdStill() {
      [fitted, fittedPoints] = [state.step.net.places, [...positions().values()]];
    },
    fit() {
      [state.look, fitted] = [null, null];
    },
  };
}
