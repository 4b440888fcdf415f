// The offline page's slider and toll switch. It shows what offline.py solved, and computes nothing.

/** @typedef {{b: number, texts: Texts, tone: string, layers: Spec, point: Spec}} Stop */

const CONFIG = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const toll = /** @type {HTMLInputElement} */ (byId("toll"));
/**
 * The case as it was saved and then, if it has a toll, the same without.
 * @type {{grid: Figure, cases: {curve: Figure, stops: Stop[]}[]}}
 */
const { grid, cases } = JSON.parse(byId("data").textContent ?? "");
const chosen = () => cases[toll.checked ? 0 : 1];
let frame = 0;

/** @param {string} id @param {Figure} figure */
function draw(id, { data, layout }) {
  byId(id).setAttribute("aria-label", layout.meta.alt);
  return Plotly.react(byId(id), data, structuredClone(layout), CONFIG); // Plotly writes in it
}

function show() {
  const { curve, stops } = chosen();
  const { texts, tone, layers, point } = stops[slider.valueAsNumber];
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  slider.setAttribute("aria-valuetext", texts.b);
  document.documentElement.style.setProperty("--tone", tone);
  Plotly.relayout(byId("grid"), layers);
  Plotly.relayout(byId("curve"), { shapes: [point, ...curve.layout.shapes.slice(1)] });
  // Plotly leaves the shapes of its layer "between" on screen after they are removed.
  for (const shape of byId("grid").querySelectorAll(".layer-between [data-index]")) {
    if (Number(shape.getAttribute("data-index")) >= layers.shapes.length) shape.remove();
  }
}

await draw("grid", grid);
await draw("curve", chosen().curve);
toll.addEventListener("change", async () => {
  await draw("curve", chosen().curve);
  show();
});
slider.addEventListener("input", () => {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(show);
});
slider.disabled = false;
toll.disabled = false;
show();

export {};
