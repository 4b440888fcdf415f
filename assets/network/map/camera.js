// Between the network's own coordinates and the pixels of the canvas.
import { clamp } from "../../shared/view.js";

/** The box round all places. `stretch` is the length of a unit of x, in units of y.
 * @typedef {{middle: Point, span: Point, stretch: number}} Home */

export const LEGEND_PX = 44;
export const TITLE_PX = 22;
const MOST_ZOOM = 2000;

/** @param {Point[]} points @param {string} [crs] the network's @returns {Home} */
export function homeOf(points, crs = "") {
  const [[x0, x1], [y0, y1]] = [0, 1].map((axis) => [
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity),
  ]);
  if (!points.length) return { middle: [0, 0], span: [6, 4], stretch: 1 };
  /** @type {Point} */
  const middle = [(x0 + x1) / 2, (y0 + y1) / 2];
  const spread = Math.max(x1 - x0, y1 - y0);
  if (!spread) return { middle, span: [6, 4], stretch: 1 };
  // EPSG's systems in degrees have codes from 4000 to 4999, among a few in metres.
  const isDegrees = /^EPSG:4\d{3}$/.test(crs) && Math.abs(middle[1]) <= 90;
  const stretch = isDegrees ? Math.max(Math.cos((middle[1] * Math.PI) / 180), 0.1) : 1;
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

  /** @param {Point} point @returns {Point} */
  const toPixels = ([x, y]) => [left + (x - x0) * stretch * scale, top - (y - y0) * scale];
  /** @param {Point} pixel @returns {Point} */
  const toPoint = ([x, y]) => [x0 + (x - left) / (stretch * scale), y0 - (y - top) / scale];

  return {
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
  };
}
