// Painting a layer on a canvas.
import { HALO_PX, runsOf } from "./marks.js";

const BATCH = 64; // shapes to a path: one path of thousands takes much longer to fill

/**
 * @param {HTMLCanvasElement} canvas @param {import("./marks.js").Layer} layer
 * @param {Point} size in the page's pixels @param {Texts} colors
 */
export function paintLayer(canvas, { marks, labels }, size, colors) {
  const [width, height] = size.map((pixels) => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(width / size[0], 0, 0, height / size[1], 0, 0);
  pen.clearRect(0, 0, ...size);
  pen.lineJoin = "round";
  for (const mark of marks) paintMark(pen, mark);
  pen.setLineDash([]);
  Object.assign(pen, { globalAlpha: 1, lineWidth: HALO_PX, strokeStyle: colors.surface });
  for (const label of labels) {
    pen.save();
    pen.translate(...label.at);
    pen.rotate(label.turn ?? 0);
    pen.textAlign = label.align ?? "center";
    pen.fillStyle = label.color;
    for (const { text, down, weight } of runsOf(label)) {
      pen.font = `${weight} ${label.size}px ${colors.font}`;
      if (!label.bare) pen.strokeText(text, 0, down);
      pen.fillText(text, 0, down);
    }
    pen.restore();
  }
}

/** @param {CanvasRenderingContext2D} pen @param {import("./marks.js").Mark} mark */
function paintMark(pen, { shapes, fill, stroke, width = 1, dash = [], round, opacity = 1 }) {
  if (fill) pen.fillStyle = fill;
  if (stroke) pen.strokeStyle = stroke;
  Object.assign(pen, { globalAlpha: opacity, lineWidth: width, lineCap: round ? "round" : "butt" });
  pen.setLineDash(dash);
  // What shows through must be one path, or it would darken where two batches meet.
  const batch = opacity < 1 ? shapes.length : BATCH;
  for (let first = 0; first < shapes.length; first += batch) {
    pen.beginPath();
    for (const shape of shapes.slice(first, first + batch)) {
      if (Array.isArray(shape)) {
        pen.moveTo(shape[0][0], shape[0][1]);
        for (let i = 1; i < shape.length; i++) pen.lineTo(shape[i][0], shape[i][1]);
      } else {
        pen.moveTo(shape.at[0] + shape.radius, shape.at[1]);
        pen.arc(...shape.at, shape.radius, 0, 2 * Math.PI);
      }
    }
    if (fill) pen.fill();
    if (stroke) pen.stroke();
  }
}
