// Water and railways, behind the roads.
import { projected } from "./geometry.js";
import { boxOf, overlap } from "./lines.js";
import { filled, stroked } from "./marks.js";

export const SLEEPERS = { dash: [1, 6] };

/** @type {WeakMap<Point[], View>} */
const boxes = new WeakMap();

/** The features in view, with their shapes in pixels. @param {import("./scene.js").Scene} scene */
export function featuresInView({ step, lens, drawing }) {
  return (step.net.backdrop ?? []).flatMap(({ kind, name, shape }) => {
    const box = boxes.get(shape) ?? boxOf(shape);
    boxes.set(shape, box);
    return overlap(box, drawing.view) ? [{ kind, name, points: projected(shape, lens) }] : [];
  });
}

/** @param {import("./scene.js").Scene} scene @param {ReturnType<typeof featuresInView>} features */
export function backdrop({ colors, drawing }, features) {
  const shapes = (/** @type {string} */ kind) =>
    features.filter((feature) => feature.kind === kind).map(({ points }) => points);
  const isNear = drawing.typical > 20;
  return [
    // Each area is a mark, since two in one path would cancel where they wind opposite ways.
    ...shapes("water").map((shape) => filled([shape], colors.water)),
    ...shapes("island").map((shape) => filled([shape], colors.surface)),
    stroked(shapes("waterway"), colors.water, isNear ? 5 : 2.5, { round: true }),
    stroked(shapes("railway"), colors.idle, 0.8),
    stroked(shapes("railway"), colors.idle, isNear ? 5 : 3.5, SLEEPERS),
  ];
}
