// A figure as an SVG or PNG file that stands alone, with its words and its font inside.
import { svgElement as element } from "./dom.js";
import { fontRule } from "./font.js";
import { toSvg } from "./plotly.js";
import { arrange, sized } from "./sheet.js";

const PNG_SCALE = 3;

/** @param {Figure} figure @param {Caption} caption @param {string} format */
export async function pictureOf(figure, caption, format) {
  const { data, layout } = figure.svg ? figure : sized(figure);
  const [plot, font] = await Promise.all([
    figure.svg ? [figure.svg] : partsOf({ data, layout }),
    fontRule(),
  ]);
  const { width, height, plotAt, words } = arrange(layout, caption, measurer(layout.font.family));

  const root = element("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img" });
  const inner = element("g", { transform: `translate(${plotAt})` });
  inner.append(...plot);
  const texts = element("g", { "font-family": layout.font.family });
  for (const { text, at, size, weight, color } of words) {
    const style = { x: at[0], y: at[1], "font-size": size, "font-weight": weight, fill: color };
    texts.append(element("text", style, text));
  }
  root.append(
    element("title", {}, caption.title),
    element("desc", {}, layout.meta.alt),
    element("style", {}, `${font} image { image-rendering: pixelated; }`),
    element("rect", { width, height, fill: layout.paper_bgcolor }),
    inner,
    texts,
  );
  const svg = new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" });
  return format === "png" ? toPng(svg, width, height) : svg;
}

/** @param {Figure} figure */
async function partsOf(figure) {
  const file = new DOMParser().parseFromString(await toSvg(figure), "image/svg+xml");
  return [...file.documentElement.children];
}

/** @param {string} family @returns {import("./sheet.js").Measure} */
function measurer(family) {
  const pen = penFor(document.createElement("canvas"));
  pen.textRendering = "geometricPrecision";
  return (text, size, weight) => {
    pen.font = `${weight} ${size}px ${family}`;
    return 1.03 * pen.measureText(text).width; // a viewer may round each letter to whole pixels
  };
}

/** @param {Blob} svg @param {number} width @param {number} height @returns {Promise<Blob>} */
async function toPng(svg, width, height) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [PNG_SCALE * width, PNG_SCALE * height];
  penFor(canvas).drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((png) => (png ? resolve(png) : reject(new Error("The PNG could not be made.")))),
  );
}

/** @param {HTMLCanvasElement} canvas */
function penFor(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}
