// The arithmetic of lines in pixels, which count downwards.
import { clamp } from "../../shared/view.js";

/** @param {Point[]} points */
export function lengthOf(points) {
  let sum = 0;
  for (let i = 1; i < points.length; i++) sum += stepTo(points, i);
  return sum;
}

/** The point at a length along a line, and the unit vector to its right. @param {Point[]} points @param {number} length */
export function along(points, length) {
  let [i, left] = [1, length];
  while (i < points.length - 1 && stepTo(points, i) < left) left -= stepTo(points, i++);
  const [one, other] = [points[i - 1], points[i]];
  return { at: between(one, other, left / (stepTo(points, i) || 1)), right: rightOf(one, other) };
}

/** @param {{points: Point[]}} track */
export function middleOf({ points }, share = 0.5) {
  return along(points, share * lengthOf(points));
}

/** The part between two lengths along a line. @param {Point[]} points @param {number} from @param {number} to */
export function partOf(points, from, to) {
  const part = [along(points, from).at];
  for (let i = 1, length = 0; i < points.length - 1 && length < to; i++) {
    length += stepTo(points, i);
    if (length > from && length < to) part.push(points[i]);
  }
  return [...part, along(points, to).at];
}

/** Cuts a length off each end of a line, and leaves at least a fifth of it. @param {Point[]} points @param {number} first @param {number} second */
export function trimmed(points, first, second) {
  if (!first && !second) return points;
  const length = lengthOf(points);
  const share = Math.min((0.8 * length) / (first + second), 1);
  return partOf(points, first * share, length - second * share);
}

/** To the right, as the traffic goes. @param {Point[]} points @param {number} by @returns {Point[]} */
export function shifted(points, by) {
  if (!by) return points;
  const last = points.length - 1;
  return points.map((point, i) => {
    const right = rightOf(points[i && i - 1], points[Math.min(i + 1, last)]);
    return [point[0] + right[0] * by, point[1] + right[1] * by];
  });
}

/** @param {Point} from @param {Point} to @returns {Point} */
export function rightOf(from, to) {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const length = Math.sqrt(dx * dx + dy * dy) || 1;
  return [-dy / length, dx / length];
}

/** @param {Point} one @param {Point} other @param {number} share @returns {Point} */
export function between(one, other, share) {
  return [one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])];
}

/** How far a point is from a segment. @param {Point} start @param {Point} end @param {Point} point */
export function gapTo(start, end, point) {
  const dx = end[0] - start[0];
  const dy = end[1] - start[1];
  const onward = (point[0] - start[0]) * dx + (point[1] - start[1]) * dy;
  const share = clamp(onward / (dx * dx + dy * dy || 1), 0, 1);
  return Math.sqrt(
    (start[0] + share * dx - point[0]) ** 2 + (start[1] + share * dy - point[1]) ** 2,
  );
}

/** The box round some points. @param {Point[]} points @returns {View} */
export function boxOf(points) {
  /** @type {View} */
  const box = [Infinity, -Infinity, Infinity, -Infinity];
  for (const point of points) {
    box[0] = Math.min(box[0], point[0]);
    box[1] = Math.max(box[1], point[0]);
    box[2] = Math.min(box[2], point[1]);
    box[3] = Math.max(box[3], point[1]);
  }
  return box;
}

/** @param {View} one @param {View} other */
export function overlap(one, other) {
  return one[1] > other[0] && one[0] < other[1] && one[3] > other[2] && one[2] < other[3];
}

/** Math.hypot is several times slower, which shows on a city. @param {Point[]} points @param {number} i */
function stepTo(points, i) {
  return Math.sqrt((points[i][0] - points[i - 1][0]) ** 2 + (points[i][1] - points[i - 1][1]) ** 2);
}
