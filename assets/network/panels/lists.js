// The short tables of results beside the canvas. Their text may come from a file.
import { byId } from "../../shared/dom.js";
import { element } from "./dialog.js";

/**
 * @typedef {object} Row
 * @property {string[]} cells
 * @property {string[]} [details] in small print under each cell
 * @property {Texts} [data] makes the first cell a button
 * @property {boolean} [isChosen]
 * @property {number} [rank]
 * @property {{kind: string, title: string}} [tag] marks the last cell
 * @property {{text: string, button: {text: string, label: string, data: Texts}}} [more] under the row
 */

/** @type {Map<string, string>} */
const shown = new Map();

/** @param {string} name @param {Row[]} rows */
export function showRows(name, rows) {
  const key = JSON.stringify(rows);
  if (shown.get(name) === key) return;
  shown.set(name, key);
  const body = byId(`${name}-rows`);
  const buttons = () => [...body.querySelectorAll("button")];
  const keyOf = (/** @type {HTMLElement} */ button) => JSON.stringify(button.dataset);
  const at = buttons().findIndex((button) => button.matches(":focus"));
  const [focused, opened] = [buttons()[at], body.querySelector(".more button")];
  body.replaceChildren(...rows.flatMap((row) => [rowOf(row), ...moreOf(row)]));
  if (focused) (buttons().find((x) => keyOf(x) === keyOf(focused)) ?? buttons()[at])?.focus();
  const more = /** @type {HTMLElement | null} */ (body.querySelector(".more button"));
  if (more && !(opened instanceof HTMLElement && keyOf(opened) === keyOf(more)))
    requestAnimationFrame(() => showInList(more));
}

/** Scroll only the list, since the page may be showing the map. @param {HTMLElement} button */
function showInList(button) {
  const [list, row] = [button.closest(".rows"), button.closest("tr")];
  if (!list || !row) return;
  const below = row.getBoundingClientRect().bottom - list.getBoundingClientRect().bottom;
  if (below > 0) list.scrollTop += below;
}

/** @param {Row} row */
function rowOf({ cells, details = [], data, isChosen, rank, tag }) {
  const parts = cells.map((text, i) => [
    text,
    ...(details[i] ? [element("small", {}, details[i])] : []),
  ]);
  const row = element("tr", {}, ...parts.map((part) => element("td", {}, ...part)));
  if (data) {
    const badge = rank ? [element("span", { className: "badge" }, `${rank}`), " "] : [];
    const button = element(
      "button",
      { className: "link" },
      ...badge,
      element("span", {}, ...parts[0]),
    );
    Object.assign(button.dataset, data);
    if (isChosen) button.setAttribute("aria-current", "true");
    row.cells[0].replaceChildren(button);
  }
  if (tag) {
    const last = cells.length - 1;
    row.cells[last].replaceChildren(
      element("span", { className: `tag ${tag.kind}`, title: tag.title }, cells[last]),
    );
  }
  return row;
}

/** @param {Row} row */
function moreOf({ cells, more }) {
  if (!more) return [];
  const { text, label, data } = more.button;
  const button = element("button", { type: "button", ariaLabel: label }, text);
  Object.assign(button.dataset, data);
  const cell = element(
    "td",
    { colSpan: cells.length },
    element("div", {}, element("p", { className: "note" }, more.text), button),
  );
  return [element("tr", { className: "more" }, cell)];
}
