// What a picture is made of. pen.js paints it on a canvas, and svg.js writes it for a file.

/** A line, a polygon if its mark is filled, or a circle. @typedef {Point[] | {at: Point, radius: number}} Shape */

/**
 * @typedef {object} Mark shapes that share a style
 * @property {Shape[]} shapes
 * @property {string} [fill]
 * @property {string} [stroke]
 * @property {number} [width] of the stroke
 * @property {number[]} [dash]
 * @property {boolean} [round] ends
 * @property {number} [opacity]
 */

/**
 * @typedef {object} Label
 * @property {Point} at its middle, or the middle of the side that `align` names
 * @property {string[]} lines
 * @property {number} size
 * @property {string} color
 * @property {boolean} [bold] by default, the first of several lines is
 * @property {boolean} [bare] with no halo
 * @property {"start" | "end"} [align]
 * @property {number} [turn] clockwise, in radians
 */

/** @typedef {{marks: Mark[], labels: Label[]}} Layer */

export const LINE = 1.3; // of the font's size
export const HALO_PX = 3;

/** @param {Shape[]} shapes @param {string} fill @returns {Mark} */
export function filled(shapes, fill, opacity = 1) {
  return { shapes, fill, opacity };
}

/** @param {Shape[]} shapes @param {string} stroke @param {number} width @param {Partial<Mark>} more @returns {Mark} */
export function stroked(shapes, stroke, width, more = {}) {
  return { shapes, stroke, width, ...more };
}

/** @param {number} x @param {number} y @param {number} width @param {number} height @returns {Point[]} */
export function box(x, y, width, height) {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

/** @param {Point} at @param {number} size @returns {Point[][]} */
export function cross([x, y], size) {
  return [1, -1].map((way) => [
    [x - size, y - way * size],
    [x + size, y + way * size],
  ]);
}

/** @param {Point} at @param {number} radius @returns {Shape} */
export function circle(at, radius) {
  return { at, radius };
}

/** A label's lines, each with its baseline below the label's middle. @param {Label} label */
export function runsOf({ lines, size, bold }) {
  return lines.map((text, i) => ({
    text,
    down: size * (0.36 + LINE * (i - (lines.length - 1) / 2)),
    weight: (bold ?? (!i && lines.length > 1)) ? 700 : 400,
  }));
}
