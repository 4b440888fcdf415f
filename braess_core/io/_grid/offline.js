// The offline page's slider. It shows what offline.py solved, and computes nothing.

/** @typedef {{b: number, texts: Texts, tone: string, layers: Spec, point: Spec}} Stop */

const CONFIG = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
/** @type {{figures: Record<string, Figure>, stops: Stop[]}} */
const { figures, stops } = JSON.parse(byId("data").textContent ?? "");
const [, ...curveShapes] = figures.curve.layout.shapes;
let frame = 0;

function show() {
  const { texts, tone, layers, point } = stops[slider.valueAsNumber];
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  slider.setAttribute("aria-valuetext", texts.b);
  document.documentElement.style.setProperty("--tone", tone);
  Plotly.relayout(byId("grid"), layers);
  Plotly.relayout(byId("curve"), { shapes: [point, ...curveShapes] });
  // Plotly leaves the shapes of its layer "between" on screen after they are removed.
  for (const shape of byId("grid").querySelectorAll(".layer-between [data-index]")) {
    if (Number(shape.getAttribute("data-index")) >= layers.shapes.length) shape.remove();
  }
}

for (const [id, { data, layout }] of Object.entries(figures)) {
  byId(id).setAttribute("aria-label", layout.meta.alt);
  await Plotly.react(byId(id), data, layout, CONFIG);
}
slider.addEventListener("input", () => {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(show);
});
slider.disabled = false;
show();

export {};
