// Putting a live lane's reply on the page. Words never wait for Plotly.
import { byId, setAttribute, setText } from "./dom.js";
import * as plotly from "./plotly.js";

/** What to draw when Plotly arrives. @type {Map<string, {figure: Figure, edits: FigureEdits}>} */
const early = new Map();

/** @param {Partial<Reply>} reply @param {Looks} looks as they were in the request */
export async function paint({ figures = {}, edits = {}, texts = {}, attributes = {} }, looks) {
  // Edits first: Plotly measures the page, which is cheap only until the text changes.
  for (const [id, changes] of Object.entries(edits)) editFigure(id, changes);
  for (const [id, text] of Object.entries(texts)) setText(id, text);
  for (const [id, values] of Object.entries(attributes)) {
    for (const [name, value] of Object.entries(values)) setAttribute(byId(id), name, value);
  }
  await Promise.all(Object.entries(figures).map(([id, figure]) => drawFigure(id, figure, looks)));
}

/**
 * Show a card's figure, or what stands in for it.
 * @param {string} name @param {"loading" | "ready" | "no-chord" | "refused"} state
 * @param {Looks} [looks] that the figure was drawn for
 */
export function setCard(name, state, looks) {
  const card = byId(`${name}-card`);
  if (state !== "ready") early.delete(`${name}-figure`);
  setAttribute(card, "data-state", state);
  if (looks) setAttribute(card, "data-drawn", looks.theme);
}

/** @param {string} id @param {Figure} figure @param {Looks} looks */
async function drawFigure(id, figure, looks) {
  if (looks.touch) figure.layout.dragmode = false; // a swipe scrolls the page
  setText(`${id}-alt`, figure.layout.meta.alt);
  if (plotly.isReady(id)) {
    await plotly.draw(id, figure);
    setCard(id.replace(/-figure$/, ""), "ready", looks);
    return;
  }
  const waiting = { figure, edits: {} };
  early.set(id, waiting);
  plotly.whenReady(id).then(() => {
    if (early.get(id) !== waiting) return;
    early.delete(id);
    drawFigure(id, figure, looks);
    plotly.edit(id, waiting.edits);
  });
}

/** @param {string} id @param {FigureEdits} edits */
function editFigure(id, edits) {
  const waiting = early.get(id);
  if (waiting) Object.assign(waiting.edits, edits);
  else plotly.edit(id, edits);
}
