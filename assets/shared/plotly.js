// The only script that knows Plotly, and so the only one that uses its private parts: _fullLayout,
// the ranges that it notes on its axes, removeAllListeners, and its class names.
// After an upgrade of Plotly, the browser tests of zooming and pointing check all of them.
import { appears, byId } from "./dom.js";
import { sleep } from "./time.js";

/**
 * @typedef {HTMLElement & {data: Spec[], layout: Spec, _fullLayout: Spec,
 *   on(event: string, listener: (change: Spec) => void): void, removeAllListeners(): void}} Plot
 */

/**
 * @typedef {object} Taken a figure that the scripts draw, in place of dcc.Graph
 * @property {Plot | null} plot null until dcc.Graph has made it
 * @property {Promise<void>} ready
 * @property {View | null} whole the ranges that the server gave
 * @property {View | null} view null while the whole is in view
 * @property {((byUser: boolean) => void)[]} watchers
 */

const DRAWN = ".js-plotly-plot:not(.dash-graph--pending)";

/** @type {Map<string, Taken>} */
const taken = new Map();

/**
 * Left to load Plotly itself, dcc.Graph gives up after thirty seconds or one failure, and takes the
 * whole page down. It waits instead for whatever it finds under Plotly's name.
 */
export function loadPlotly() {
  const script = document.createElement("script");
  const loaded = new Promise((resolve) => {
    script.onload = resolve;
  });
  Object.assign(window, { Plotly: loaded });
  script.src = new URL("../plotly.min.js", import.meta.url).href;
  document.head.append(script);
}

/**
 * Resolves when figures can be drawn in the graph `id`: never, if Plotly fails to load.
 * @param {string} id
 */
export function whenReady(id) {
  return take(id).ready;
}

/** @param {string} id */
export function isReady(id) {
  return take(id).plot !== null;
}

/** The view stays while `uirevision` does. @param {string} id @param {Figure} figure */
export async function draw(id, { data, layout }) {
  const graph = take(id);
  const plot = /** @type {Plot} */ (graph.plot);
  // Plotly carries margins, ranges and colour bars over, which is wrong for another grid.
  if (plot.layout.meta && plot.layout.uirevision !== layout.uirevision) {
    graph.view = null;
    Plotly.react(plot, [], {});
  }
  if (layout.yaxis.scaleanchor) {
    graph.whole = /** @type {View} */ ([...layout.xaxis.range, ...layout.yaxis.range]);
    noteWholeRanges(plot, graph.whole);
    if (graph.view) [layout.xaxis.range, layout.yaxis.range] = ranges(graph.view);
  }
  await Plotly.react(plot, data, { ...layout, autosize: true });
}

/**
 * Plotly redraws just the shapes if given the whole list, but everything if given one shape.
 * @param {string} id @param {FigureEdits} edits
 */
export function edit(id, { data, firstShape, ...layout }) {
  const { plot } = take(id);
  if (!plot?.layout.meta) return;
  if (firstShape) layout.shapes = [firstShape, ...plot.layout.shapes.slice(1)];
  if (JSON.stringify(layout.shapes) === JSON.stringify(plot.layout.shapes)) delete layout.shapes;
  if (Object.keys(layout).length) Plotly.relayout(plot, layout);
  if (data) Plotly.react(plot, Object.assign([...plot.data], data), plot.layout);
}

/** What is in view, or null if nothing is drawn. @param {string} id @returns {View | null} */
export function viewOf(id) {
  // dcc.Graph marks a plot as pending while it resizes, and a zoom can end just then.
  const plot = taken.get(id)?.plot;
  const axes = (plot?.layout.meta ? plot : find(id))?._fullLayout;
  return axes ? /** @type {View} */ ([...axes.xaxis.range, ...axes.yaxis.range]) : null;
}

/** Null shows the whole. @param {string} id @param {View | null} view */
export function setView(id, view) {
  const graph = take(id);
  if (!view && !graph.view) return;
  graph.view = view;
  if (!graph.plot || !graph.whole) return; // the first figure will be drawn with it
  const [x, y] = ranges(view ?? graph.whole);
  // The mark tells this change from one that the user made with Plotly's tools.
  Plotly.relayout(graph.plot, { "xaxis.range": x, "yaxis.range": y, "meta.ours": true });
}

/**
 * Call `watcher` when the view or the size changes, and say if it was by Plotly's own tools.
 * @param {string} id @param {(byUser: boolean) => void} watcher
 */
export function watchView(id, watcher) {
  take(id).watchers.push(watcher);
}

/** The element around a graph, which is there before the graph has loaded. @param {string} id */
export function areaOf(id) {
  return byId(id.replace(/figure$/, "plot"));
}

/** Whether an event is within a figure's axes. @param {Event} event */
export function isOnAxes({ target }) {
  return target instanceof Element && target.classList.contains("nsewdrag");
}

/** Between a drawn figure's own coordinates and the window's. @param {string} id */
export function coordinates(id) {
  const plot = find(id);
  if (!plot) return null;
  const { xaxis, yaxis } = plot._fullLayout;
  const { left, top } = plot.getBoundingClientRect();
  const [x0, y0] = [left + xaxis._offset, top + yaxis._offset];
  return {
    /** @param {Point} place @returns {Point} */
    toData: ([x, y]) => [xaxis.p2d(x - x0), yaxis.p2d(y - y0)],
    /** @param {Point} point @returns {Point} */
    toScreen: ([x, y]) => [x0 + xaxis.d2p(x), y0 + yaxis.d2p(y)],
  };
}

/** What is drawn, or null. @param {string} id @returns {Figure | null} */
export function figureIn(id) {
  const plot = find(id);
  return plot && { data: plot.data, layout: plot.layout };
}

/** SVG markup, drawn off screen at the size in the figure's layout. @param {Figure} figure */
export async function toSvg(figure) {
  const { width, height } = figure.layout;
  return Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
}

/**
 * A browser prints before Plotly can redraw at the paper's width, so figures are scaled instead.
 * style_print.css has the rest.
 */
export function scaleForPrint() {
  addEventListener("beforeprint", () => {
    for (const svg of document.querySelectorAll(".plot .main-svg")) {
      const area = /** @type {HTMLElement} */ (svg.closest(".plot"));
      const top = blankAbove(area);
      const [width, height] = [svg.getAttribute("width"), Number(svg.getAttribute("height")) - top];
      svg.setAttribute("viewBox", `0 ${top} ${width} ${height}`);
      area.style.setProperty("--width", width);
      area.style.setProperty("--height", String(height));
    }
  });
  addEventListener("afterprint", () => {
    for (const svg of document.querySelectorAll(".plot .main-svg")) svg.removeAttribute("viewBox");
  });
}

/** The pixels that a wide grid leaves empty at the top of a tall card. @param {HTMLElement} area */
function blankAbove(area) {
  const parts = [...area.querySelectorAll(".nsewdrag, .infolayer")];
  const tops = parts.map((part) => /** @type {SVGGraphicsElement} */ (part).getBBox().y);
  return parts.length ? Math.max(Math.min(...tops) - 20, 0) : 0; // a disc may overhang the axes
}

/** @param {string} id */
function find(id) {
  const plot = /** @type {Plot | null} */ (areaOf(id).querySelector(DRAWN));
  return plot?.layout?.meta ? plot : null;
}

/** @param {string} id */
function take(id) {
  const known = taken.get(id);
  if (known) return known;
  /** @type {Taken} */
  const graph = { plot: null, whole: null, view: null, watchers: [], ready: adopt(id) };
  taken.set(id, graph);
  return graph;
}

/** @param {string} id */
async function adopt(id) {
  const plot = /** @type {Plot} */ (await appears(areaOf(id), DRAWN));
  // dcc.Graph binds its listeners just after it has drawn. Left listening, it would answer each
  // edit with a full redraw; from here on it only resizes.
  await sleep(0);
  plot.removeAllListeners();
  plot.on("plotly_react", () => removeLeftovers(plot));
  plot.on("plotly_relayout", (change) => {
    removeLeftovers(plot);
    followView(id, change);
  });
  take(id).plot = plot;
}

/** @param {string} id @param {Spec} change */
function followView(id, change) {
  const graph = take(id);
  const moved = Object.keys(change).some((key) => /^[xy]axis\.(auto)?range/.test(key));
  const byUser = moved && !("meta.ours" in change);
  if (byUser) graph.view = viewOf(id);
  if (moved || change.autosize) for (const watcher of graph.watchers) watcher(byUser);
}

/**
 * Plotly leaves the shapes of its layer "between" on screen after they are removed.
 * @param {Plot} plot
 */
function removeLeftovers(plot) {
  for (const shape of plot.querySelectorAll(".layer-between .shapelayer > [data-index]")) {
    if (Number(shape.getAttribute("data-index")) >= plot._fullLayout.shapes.length) shape.remove();
  }
}

/**
 * Plotly fits square cells, and resets a zoom, by ranges that it notes once and never renews.
 * @param {Plot} plot @param {View} whole
 */
function noteWholeRanges(plot, [x0, x1, y0, y1]) {
  const { xaxis, yaxis } = plot._fullLayout;
  Object.assign(xaxis, { _rangeInitial0: x0, _rangeInitial1: x1, _inputRange: null });
  Object.assign(yaxis, { _rangeInitial0: y0, _rangeInitial1: y1, _inputRange: null });
}

/** @param {View} view */
function ranges(view) {
  return [view.slice(0, 2), view.slice(2)];
}
