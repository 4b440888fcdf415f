// Play, Pause and the scrubber, for the layout in web/_pages/player.py. It never asks the server.
import { byId, setAttribute, setText } from "../shared/dom.js";
import { areaOf, coordinates } from "../shared/plotly.js";
import { clamp } from "../shared/view.js";
import { readings, timesAt } from "./film.js";
import { stage } from "./stage.js";

const LEAD_MS = 1200; // of the traffic before the road opens
const MOVING_MS = 9000;
const TAIL_MS = 3000; // of the traffic at equilibrium
const TRIP_MS = 6000;
const STILLS = 6; // with reduced motion, the dots stand and the state changes this often
const LONG = 7; // digits, above which the readings need smaller type
const CHART = "switching-figure";

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export function player() {
  const canvas = byId("play-stage").appendChild(document.createElement("canvas"));
  const scrubber = byId("play-controls").appendChild(newScrubber());
  const marks = ["old", "new"].map(newMark);
  /** @type {Film | null} */
  let film = null;
  /** @type {ReturnType<typeof stage> | null} */
  let drawStage = null;
  let progress = 1;
  let laps = 0;
  /** The animation frame that is waiting, or 0 while paused. */
  let frame = 0;

  function draw() {
    if (!film || !canvas.clientWidth) return;
    // Measure before writing, so that the page is laid out once.
    drawStage ??= stage(canvas, film);
    placeMarks(marks, timesAt(film, progress));
    drawStage(progress, laps);
    const texts = readings(film, progress);
    for (const [key, text] of Object.entries(texts)) setText(`play-${key}`, text);
    scrubber.value = String(progress);
    setAttribute(scrubber, "aria-valuetext", `${texts.share}; average trip ${texts.mean}`);
  }

  function play() {
    if (!film || frame) return;
    let elapsed = progress < 1 && progress > 0 ? progress * MOVING_MS : -LEAD_MS;
    let last = performance.now();
    function tick() {
      const step = Math.min(performance.now() - last, 250); // a hidden tab does not run on
      last = performance.now();
      elapsed += step;
      const reached = clamp(elapsed / MOVING_MS, 0, 1);
      const still = Math.max(Math.floor(reached * STILLS) / STILLS, Math.min(progress, reached));
      const isStill = reducedMotion.matches;
      progress = isStill ? still : reached;
      if (!isStill) laps += step / TRIP_MS;
      draw();
      if (elapsed < MOVING_MS + (isStill ? 0 : TAIL_MS)) frame = requestAnimationFrame(tick);
      else pause();
    }
    setText("play-button", "Pause");
    frame = requestAnimationFrame(tick);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = 0;
    setText("play-button", "Play");
  }

  /** Show a film's equilibrium, or nothing. @param {Film | null} next */
  function load(next) {
    pause();
    [film, drawStage, progress] = [next, null, 1];
    const root = byId("player");
    setAttribute(root, "data-empty", film ? null : "");
    root.style.setProperty("--new", film?.colors.new ?? null);
    setAttribute(root, "data-long", film && film.digits > LONG ? "" : null);
    scrubber.disabled = !film?.settled;
    draw();
  }

  byId("play-button").addEventListener("click", () => (frame ? pause() : play()));
  scrubber.addEventListener("input", () => {
    pause();
    progress = Number(scrubber.value);
    draw();
  });
  new ResizeObserver(() => {
    drawStage = null;
    draw();
  }).observe(canvas);
  // Dash draws the chart some time after the film has come, and again at each new size.
  const follow = () => film && placeMarks(marks, timesAt(film, progress));
  new MutationObserver(follow).observe(areaOf(CHART), {
    childList: true,
    subtree: true,
    // A margin that grows to fit its text adds no element, and a class says that drawing is over.
    attributeFilter: ["transform", "class"],
  });
  load(null);
  return { load, play, pause, playUnlessReduced: () => reducedMotion.matches || play() };
}

function newScrubber() {
  const range = { id: "play-scrubber", type: "range", min: "0", max: "1", step: "0.01" };
  const input = Object.assign(document.createElement("input"), range);
  input.setAttribute("aria-label", "Drivers on the new road");
  return input;
}

/** A mark lies over the chart, since moving one of Plotly's would redraw it. @param {string} name */
function newMark(name) {
  const mark = Object.assign(document.createElement("div"), { className: `play-mark ${name}` });
  return areaOf(CHART).appendChild(mark);
}

/** @param {HTMLElement[]} marks @param {ReturnType<typeof timesAt>} times */
function placeMarks(marks, times) {
  const chart = coordinates(CHART);
  if (!chart) return;
  const { left, top } = areaOf(CHART).getBoundingClientRect();
  for (const [index, time] of [times.old, times.new].entries()) {
    const [x, y] = chart.toScreen([100 * times.share, time]);
    marks[index].style.translate = `${x - left}px ${y - top}px`;
  }
}
