// The strip along the bottom of the canvas: the view's scale, and a key to what is not on it.
import { LEGEND_PX } from "./camera.js";
import { box, filled, line, stroked } from "./shapes.js";

/** @typedef {import("./scene.js").Scene} Scene */

export const DOTTED = { dash: "2px,3px" };
const SCALE_PX = 182;
const KEY_PX = 92;
const MAP_ROADS = 60;

/** The zones whose roads are dotted, since on a map they are no real streets. @param {Network} net */
export function dottedZones({ places, roads }) {
  const zones = roads.length > MAP_ROADS ? places.filter(({ zone }) => zone) : [];
  return new Set(zones.map(({ id }) => id));
}

/** Returns its shapes, and adds its labels. @param {Scene} scene @param {import("./room.js").Label[]} labels */
export function legend(scene, labels) {
  const { frame, drawing, colors, theme } = scene;
  const [width, height] = drawing.size;
  const [view, top] = [frame?.view, height - LEGEND_PX];
  const shapes = [filled([box(0, top, width, LEGEND_PX)], colors.surface)];
  if (!view) return shapes;
  /** @param {string} text @param {number} x @param {number} y */
  const write = (text, x, y) =>
    labels.push({ at: [x, y], lines: [text], size: 11, color: colors.muted, bare: true });
  const keys = keysOf(scene).slice(0, Math.max(Math.floor((width - SCALE_PX - 60) / KEY_PX), 0));
  const left = (width - SCALE_PX - (keys.length && 20 + keys.length * KEY_PX)) / 2;
  const palette = view.colors[theme];
  const step = SCALE_PX / palette.length;
  palette.forEach((color, shade) => {
    shapes.push(filled([box(left + step * shade, top + 20, step + 0.4, 7)], color));
  });
  write(view.title, left + SCALE_PX / 2, top + 10);
  view.ticks.forEach((text, index) => {
    write(text, left + (SCALE_PX / 2) * index, top + 36);
  });
  keys.forEach(({ text, color, thickness, more, opacity }, index) => {
    const [x, y] = [left + SCALE_PX + 30 + (index + 0.5) * KEY_PX, top + 23.5];
    shapes.push(
      stroked(
        [
          line([
            [x - 22, y],
            [x + 22, y],
          ]),
        ],
        color,
        thickness,
        more,
        opacity,
      ),
    );
    write(text, x, top + 10);
  });
  return shapes;
}

/** Most important first: a phone has room for one. @param {Scene} scene */
function keysOf({ step: { net }, frame, colors, toned }) {
  const { palette, shades = [] } = frame?.view ?? {};
  const tones = [...toned.values()];
  const idle = { diverging: "No change", verdict: "No effect" }[String(palette)] ?? "Unused";
  /** @param {boolean} isNeeded @param {string} text @param {string} color @param {number} thickness */
  const key = (isNeeded, text, color, thickness, opacity = 1, more = {}) =>
    isNeeded ? [{ text, color, thickness, opacity, more }] : [];
  return [
    // In a view with two sides, a verdict is only a halo.
    ...key(
      tones.includes(colors.harms),
      "Harmful road",
      colors.harms,
      7,
      palette === "ramp" ? 1 : 0.25,
    ),
    ...key(
      tones.includes(colors.helps),
      "Helpful road",
      colors.helps,
      7,
      palette === "ramp" ? 1 : 0.25,
    ),
    ...key(
      shades.some((shade, road) => shade < 0 && !net.roads[road].closed),
      idle,
      colors.muted,
      2,
      0.38,
    ),
    ...key(
      dottedZones(net).size > 0 || net.roads.some(({ connector }) => connector),
      "Link to a zone",
      colors.muted,
      1,
      0.7,
      DOTTED,
    ),
  ];
}
