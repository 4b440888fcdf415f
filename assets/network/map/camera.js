// Between the network's own coordinates and the pixels of the canvas.
import { clamp } from "../../shared/view.js";
import { boxOf } from "./lines.js";

/** The box round all places. `stretch` is the length of a unit of x, in units of y.
 * @typedef {{middle: Point, span: Point, stretch: number}} Home */
/** @typedef {ReturnType<typeof cameraOf>} Camera */
/** @typedef {Pick<Camera, "toPixels" | "toPoint" | "scale">} Lens */

export const LEGEND_PX = 44;
export const TITLE_PX = 22;
export const KM_PER_DEGREE = 111.195; // of latitude, on a sphere of the Earth's mean radius
const MOST_ZOOM = 2000;

/** EPSG's systems in degrees have codes from 4000 to 4999, among a few in metres. @param {string | undefined} crs @param {number} y */
export function isDegrees(crs, y) {
  return /^EPSG:4\d{3}$/.test(crs ?? "") && Math.abs(y) <= 90;
}

/** The length of a unit of x, in units of y. @param {string | undefined} crs @param {number} y */
export function stretchOf(crs, y) {
  return isDegrees(crs, y) ? Math.max(Math.cos((y * Math.PI) / 180), 0.1) : 1;
}

/** @param {Point[]} points @param {string} [crs] the network's @returns {Home} */
export function homeOf(points, crs = "") {
  if (!points.length) return { middle: [0, 0], span: [6, 4], stretch: 1 };
  const [x0, x1, y0, y1] = boxOf(points);
  /** @type {Point} */
  const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
  if (x0 === x1 && y0 === y1) return { middle, span: [6, 4], stretch: 1 };
  const stretch = stretchOf(crs, middle[1]);
  return { middle, span: [(x1 - x0) * stretch, y1 - y0], stretch };
}

/**
 * @param {Home} home @param {Look | null} look null shows all of `home`
 * @param {Point} size of the canvas @param {number} margin in pixels, round the whole network
 */
export function cameraOf({ middle, span, stretch }, look, [width, height], margin) {
  const room = [width - 2 * margin, height - LEGEND_PX - TITLE_PX - 1.3 * margin].map((x) =>
    Math.max(x, 50),
  );
  const [x0, y0, zoom] = look ?? [...middle, 1];
  const scale = zoom * Math.min(room[0] / span[0], room[1] / span[1]);
  const [left, top] = [width / 2, (height - LEGEND_PX + TITLE_PX) / 2];

  /** @param {Point} at @returns {Point} */
  const toPixels = (at) => [left + (at[0] - x0) * stretch * scale, top - (at[1] - y0) * scale];
  /** @param {Point} pixel @returns {Point} */
  const toPoint = ([x, y]) => [x0 + (x - left) / (stretch * scale), y0 - (y - top) / scale];

  return {
    /** @type {Look} */
    look: [x0, y0, zoom],
    /** Pixels to a unit of y. */
    scale,
    toPixels,
    toPoint,
    /** With no more digits than a pixel is worth. @param {Point} pixel @returns {Point} */
    toRoundPoint(pixel) {
      const decimals = clamp(Math.ceil(Math.log10(scale)), 0, 100);
      const [x, y] = toPoint(pixel).map((value) => Number(value.toFixed(decimals)));
      return [x, y];
    },
    /**
     * The look in which what is at the pixel `from` is at `to`, and larger by `factor`.
     * @param {Point} from @param {Point} to @param {number} factor @returns {Look}
     */
    moved(from, to, factor) {
      const [[x, y], next] = [toPoint(from), clamp(zoom * factor, 0.25, MOST_ZOOM)];
      const nextScale = (scale * next) / zoom;
      return [x - (to[0] - left) / (stretch * nextScale), y + (to[1] - top) / nextScale, next];
    },
    /**
     * The look that shows some points with their surroundings, or null if that is the whole.
     * @param {Point[]} points @param {number} least the length that must fit too @returns {Look | null}
     */
    around(points, least) {
      const [west, east, south, north] = boxOf(points);
      const needs = [(east - west) * stretch, north - south].map((x) => Math.max(1.3 * x, least));
      const next = (zoom * Math.min(room[0] / needs[0], room[1] / needs[1])) / scale;
      return next > 1.2
        ? [(west + east) / 2, (south + north) / 2, Math.min(next, MOST_ZOOM)]
        : null;
    },
  };
}

/** Part of the way between two looks. A point that both show at one pixel stays there. @param {Look} from @param {Look} to @param {number} share @returns {Look} */
export function lookBetween(from, to, share) {
  const mix = (/** @type {number} */ one, /** @type {number} */ other) =>
    one + share * (other - one);
  return [mix(from[0], to[0]), mix(from[1], to[1]), 1 / mix(1 / from[2], 1 / to[2])];
}
