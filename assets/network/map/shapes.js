// Plotly shapes, and their paths in pixels.

/** @param {string[]} paths @param {string} color @returns {Spec} */
export function filled(paths, color, opacity = 1) {
  const style = { fillcolor: color, fillrule: "nonzero", opacity, line: { width: 0 } };
  return { type: "path", layer: "below", path: paths.join(""), ...style };
}

/** @param {string[]} paths @param {string} color @param {number} width @returns {Spec} */
export function stroked(paths, color, width, more = {}, opacity = 1) {
  return {
    type: "path",
    layer: "below",
    path: paths.join(""),
    opacity,
    line: { color, width, ...more },
  };
}

/** @param {Point[]} points */
export function line(points) {
  return `M${points.map(pair).join("L")}`;
}

/** @param {Point[]} points */
export function polygon(points) {
  return `${line(points)}Z`;
}

/** @param {number} x @param {number} y @param {number} width @param {number} height */
export function box(x, y, width, height) {
  return polygon([
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ]);
}

/** @param {Point} at @param {number} size */
export function cross([x, y], size) {
  return [1, -1]
    .map((way) =>
      line([
        [x - size, y - way * size],
        [x + size, y + way * size],
      ]),
    )
    .join("");
}

/** Plotly's paths have no arcs. @param {Point} at @param {number} r */
export function circle([x, y], r) {
  /** @param {number[]} offsets */
  const points = (...offsets) =>
    [0, 2, 4].map((i) => pair([x + offsets[i], y + offsets[i + 1]])).join(" ");
  const start = `M${pair([x + r, y])}`;
  if (r < 4) {
    const k = (4 * r) / 3;
    return `${start}C${points(r, k, -r, k, -r, 0)}C${points(-r, -k, r, -k, r, 0)}Z`;
  }
  const k = 0.5523 * r;
  const lower = `C${points(r, k, k, r, 0, r)}C${points(-k, r, -r, k, -r, 0)}`;
  return `${start}${lower}C${points(-r, -k, -k, -r, 0, -r)}C${points(k, -r, r, -k, r, 0)}Z`;
}

/** @param {Point} point */
function pair([x, y]) {
  return `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`;
}
