// Writing layers as SVG, for a file or for paper.
import { svgElement } from "../../shared/dom.js";
import { HALO_PX, runsOf } from "./marks.js";

/** @param {import("./marks.js").Layer[]} layers @param {Point} size @param {Texts} colors */
export function svgOf(layers, [width, height], colors) {
  const svg = svgElement("svg", {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": colors.font,
    "stroke-linejoin": "round",
  });
  for (const { marks, labels } of layers) {
    svg.append(...marks.filter(({ shapes }) => shapes.length).map(pathOf));
    svg.append(...labels.flatMap((label) => textsOf(label, colors.surface)));
  }
  return svg;
}

/** @param {import("./marks.js").Mark} mark */
function pathOf({ shapes, fill = "none", stroke, width = 1, dash, round, opacity = 1 }) {
  const paths = shapes.map((shape) => {
    if (Array.isArray(shape)) return `M${shape.map(pair).join("L")}`;
    const [[x, y], r] = [shape.at, tenths(shape.radius)];
    return `M${pair([x - r, y])}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
  });
  return svgElement("path", {
    d: paths.join(""),
    fill,
    opacity,
    ...(stroke && { stroke, "stroke-width": width, "stroke-linecap": round ? "round" : "butt" }),
    ...(dash && { "stroke-dasharray": dash.join() }),
  });
}

/** @param {import("./marks.js").Label} label @param {string} halo */
function textsOf(label, halo) {
  const { at, size, color, bare, align = "middle", turn = 0 } = label;
  return runsOf(label).map(({ text, down, weight }) => {
    const style = {
      transform: `translate(${pair(at)}) rotate(${tenths((180 * turn) / Math.PI)})`,
      y: tenths(down),
      fill: color,
      "font-size": tenths(size),
      "font-weight": weight,
      "text-anchor": align,
      ...(!bare && { stroke: halo, "stroke-width": HALO_PX, "paint-order": "stroke" }),
    };
    return svgElement("text", style, text);
  });
}

/** @param {Point} point */
function pair([x, y]) {
  return `${tenths(x)},${tenths(y)}`;
}

/** @param {number} value */
function tenths(value) {
  return Math.round(10 * value) / 10;
}
