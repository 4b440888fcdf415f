// Keeping the picture up to date, and what the rest of the page may ask of it.
import { byId } from "../../shared/dom.js";
import { looks } from "../../shared/looks.js";
import { setCard } from "../../shared/paint.js";
import { clamp } from "../../shared/view.js";
import { frameOnScreen, harmfulRoads, hasStarted, trafficKey } from "../model/state.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { describe, summaryOf } from "./description.js";
import { startFraming } from "./framing.js";
import { surroundOf } from "./legend.js";
import { contentOf, sceneOf } from "./overlay.js";
import { planOf } from "./plan.js";
import { startPositions } from "./positions.js";
import { groundOf } from "./scene.js";
import { startScreen } from "./screen.js";
import { svgOf } from "./svg.js";

/** @typedef {ReturnType<typeof startCanvas>} Canvas */

const REST_MS = 140; // with no move, after which the view is at rest
const SURROUNDINGS = 9; // typical roads, that a view of a few roads takes in

/** @param {import("../model/state.js").App} app */
export function startCanvas({ state, changed }) {
  const [area, figure] = [byId("network-plot"), byId("network-figure")];
  /** @type {import("./overlay.js").Palettes} */
  const palettes = JSON.parse(figure.dataset.palettes ?? "");
  /** @type {Point} */
  let size = [area.clientWidth, area.clientHeight];
  /** @type {Plan | undefined} */
  let lastPlan;
  /** Each panel's overlay, with the plan whose roads it counts. @type {Map<string, {overlay: Overlay, plan: Plan}>} */
  const overlays = new Map();
  /** What the picture was last painted from, and through which look. @type {{from: unknown[], look: string}} */
  let drawn = { from: [], look: "" };
  let [isWaiting, restTimer, wordsTimer] = [false, 0, 0];

  const { positions, check } = startPositions(state, () => {
    framing.refit();
    changed();
  });
  const framing = startFraming(state, plan, () => size);
  const screen = startScreen();

  function plan() {
    lastPlan = planOf(state.step.net, positions(), lastPlan);
    return lastPlan;
  }

  const liveOverlays = () =>
    [...overlays.values()].filter((each) => each.plan === plan()).map(({ overlay }) => overlay);
  const content = (theme = looks().theme) =>
    contentOf(state, Object.assign({}, ...liveOverlays()), palettes, theme);

  /** @param {boolean} maySlide */
  function update(maySlide) {
    const { step, first } = state;
    const isBlank = step.net.places.length > 0 && !positions().size;
    byId("network-card").toggleAttribute("data-laying-out", isBlank);
    if (!hasStarted(state) || !size[0] || !size[1]) return;
    const lens = framing.present();
    const harmful = String(harmfulRoads(state));
    const shown = [step.net, step.chosen, first, frameOnScreen(state), harmful, ...liveOverlays()];
    const from = [...shown, plan(), framing.home(), size, looks().theme, devicePixelRatio];
    const isSame = from.length === drawn.from.length && from.every((x, i) => x === drawn.from[i]);
    if (isSame && maySlide && screen.slide(lens)) drawn.look = "";
    else if (!isSame || drawn.look !== String(lens.look)) {
      drawn = { from, look: String(lens.look) };
      const scene = sceneOf(content(), plan(), lens, size);
      screen.paint(scene);
      setCard("network", "ready");
      clearTimeout(wordsTimer);
      wordsTimer = setTimeout(describe, REST_MS, scene);
    }
    if (framing.isGliding()) moving();
    figure.toggleAttribute("data-moving", isMoving());
  }

  /** Once for all the changes before the next frame. */
  function drawSoon() {
    if (isWaiting) return;
    isWaiting = true;
    requestAnimationFrame(() => {
      isWaiting = false;
      update(isMoving());
    });
  }

  const isMoving = () => restTimer !== 0;

  /** The rest of the page hears of a move only when it ends. */
  function moving() {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      restTimer = 0;
      drawSoon();
      changed();
    }, REST_MS);
    figure.toggleAttribute("data-moving", true);
    drawSoon();
  }

  /** @param {Look | null} look null is the whole network */
  function go(look, glides = true) {
    framing.go(look, glides);
    moving();
  }

  /** @param {number[]} roads @param {string[]} places */
  function pointsOf(roads, places) {
    const { courses } = plan();
    const spots = places.map((id) => positions().get(id)).filter((at) => at !== undefined);
    return [...roads.flatMap((road) => courses[road]?.points ?? []), ...spots];
  }

  /** Glide to some roads and places, with their surroundings. @param {number[]} roads @param {string[]} places */
  function zoomTo(roads, places = []) {
    const points = pointsOf(roads, places);
    if (points.length) go(framing.camera().around(points, SURROUNDINGS * plan().typical));
  }

  /** The picture for a file. The whole network gets a size that suits it, whatever the window. */
  function figureForFile() {
    const { span } = framing.home();
    const width = Math.max(
      state.step.net.places.length > 120 ? 1000 : 760,
      state.look ? size[0] : 0,
    );
    const [growth, strips] = [width / size[0], LEGEND_PX + TITLE_PX];
    const suited = width * clamp(span[1] / span[0] + 0.1, 0.55, 1);
    /** @type {Point} */
    const room = [width, Math.round(state.look ? growth * (size[1] - strips) + strips : suited)];
    let lens = framing.camera(room);
    if (state.look) {
      // It shows just the ground that the screen does.
      const [x, y, zoom] = state.look;
      lens = framing.camera(room, [x, y, (zoom * growth * framing.camera().scale) / lens.scale]);
    }
    const scene = sceneOf(content(), plan(), lens, room);
    const { colors, show } = scene;
    const svg = whole(scene);
    const layout = {
      width,
      height: Number(svg.getAttribute("height")),
      paper_bgcolor: colors.surface,
      font: { family: colors.font, color: colors.text },
      meta: { name: show, alt: summaryOf(scene) },
    };
    return { data: [], layout, svg };
  }

  new ResizeObserver(() => {
    if (area.clientWidth === size[0] && area.clientHeight === size[1]) return;
    size = [area.clientWidth, area.clientHeight];
    update(false); // before the browser shows the old picture stretched
  }).observe(area);
  document.fonts.addEventListener("loadingdone", () => {
    drawn.from = [];
    drawSoon();
  });
  // Paper gets lines that stay sharp, in the light theme.
  addEventListener("beforeprint", () => {
    const svg = whole(sceneOf(content("light"), plan(), framing.camera(), size));
    for (const side of ["width", "height"])
      area.style.setProperty(`--${side}`, svg.getAttribute(side));
    figure.querySelector("svg")?.remove();
    figure.append(svg);
  });
  addEventListener("afterprint", () => figure.querySelector("svg")?.remove());

  return {
    area,
    camera: () => framing.camera(),
    holdStill: framing.holdStill,
    positions,
    plan,
    go,
    zoomTo,
    figureForFile,
    draw: async () => update(false),
    scene: screen.scene,
    isDrawn: () => !isWaiting && !isMoving(),
    /** A change that the server is about to answer is drawn with that answer. @param {boolean} quiet */
    follow(quiet) {
      check();
      const isAhead = state.answer && trafficKey(state.answer.step) !== trafficKey(state.step);
      if (!(quiet && isAhead)) drawSoon();
    },
    fit: () => go(null),
    /** As `zoomTo`, unless they can already be made out. @param {number[]} roads @param {string[]} places */
    reveal(roads, places = []) {
      const { toPixels, scale } = framing.camera();
      const isInView = pointsOf(roads, places)
        .map(toPixels)
        .every(([x, y]) => x > 0 && x < size[0] && y > TITLE_PX && y < size[1] - LEGEND_PX);
      if (!isInView || plan().typical * scale < 12) zoomTo(roads, places);
    },
    /**
     * Lay something over the network, until the same owner lays another or null. It lapses when
     * roads are added, removed or moved. Where two owners set one thing, the later wins.
     * @param {string} owner @param {Overlay | null} overlay
     */
    overlay(owner, overlay) {
      overlays.delete(owner);
      if (overlay) overlays.set(owner, { overlay, plan: plan() });
      drawSoon();
    },
  };
}

/** With every key. @param {import("./scene.js").Scene} scene */
function whole(scene) {
  const surround = surroundOf(scene, true);
  return svgOf([groundOf(scene), surround], [scene.drawing.size[0], surround.height], scene.colors);
}
