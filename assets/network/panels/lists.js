// The short tables of results beside the canvas. Their text may come from a file.
import { byId } from "../../shared/dom.js";

/** @typedef {{cells: string[], data?: Texts, isChosen?: boolean, rank?: number}} Row with `data`, a button */

/** @type {Map<string, string>} */
const shown = new Map();

/** @param {string} name @param {Row[]} rows */
export function showRows(name, rows) {
  const key = JSON.stringify(rows);
  if (shown.get(name) === key) return;
  shown.set(name, key);
  const body = byId(`${name}-rows`);
  const focused = [...body.children].findIndex((row) => row.contains(document.activeElement));
  body.replaceChildren(...rows.map(rowOf));
  body.children[focused]?.querySelector("button")?.focus();
}

/** @param {Row} row */
function rowOf({ cells, data, isChosen, rank }) {
  const row = document.createElement("tr");
  for (const text of cells) row.insertCell().textContent = text;
  if (data) {
    const button = Object.assign(document.createElement("button"), { className: "link" });
    Object.assign(button.dataset, data);
    const badge = Object.assign(document.createElement("span"), { textContent: `${rank}` });
    button.append(...(rank ? [badge, " "] : []), cells[0]);
    if (isChosen) button.setAttribute("aria-current", "true");
    row.cells[0].replaceChildren(button);
  }
  return row;
}
