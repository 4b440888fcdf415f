// The editable tables: one page of rows at a time, with a last row for adding.
import { readBox, showWhole } from "../../shared/boxes.js";
import { all, byId, closest, setAttribute, setText } from "../../shared/dom.js";
import { notify } from "../../shared/messages.js";
import { picked } from "../map/picking.js";
import { COLUMNS, hasHeader, readBlock, rowTexts, writeCells } from "../model/cells.js";
import { deletePlace } from "../model/edits.js";
import { amount, Mistake } from "../model/numbers.js";
import { withoutLeftovers } from "../model/replacing.js";
import { choose, edit, frameOnScreen, NOTHING, trafficKey, unitOf } from "../model/state.js";

const PAGE = 20;
const RESULTS = { roads: ["flow", "time"], places: [], trips: [] };

/** @param {import("../model/state.js").App} app @param {(files: File[]) => void} open */
export function startTable({ state, given, changed }, open) {
  const fold = /** @type {HTMLDetailsElement} */ (byId("tables"));
  const table = /** @type {HTMLTableElement} */ (byId("table"));
  /** @type {TableName} */
  let name = "roads";
  let [first, filter, built] = [0, "", ""];
  /** The rows that pass the filter. @type {{list: unknown, filter: string, rows: number[]}} */
  let found = { list: null, filter, rows: [] };

  /** @type {Network | null} */
  let refusedOn = null;

  function matching() {
    const { net } = state.step;
    if (found.list !== net[name] || found.filter !== filter) {
      const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
      const passes = (/** @type {number} */ row) => {
        const texts = rowTexts(net, name, row).filter((_, i) =>
          /^(from|to|id|name)$/.test(COLUMNS[name][i]),
        );
        return words.every((word) => texts.some((text) => text.toLowerCase().includes(word)));
      };
      const rows = [...net[name].keys()];
      found = { list: net[name], filter, rows: words.length ? rows.filter(passes) : rows };
    }
    return found.rows;
  }

  function follow() {
    const { net } = state.step;
    // A refused cell keeps its message while it keeps its text. A refused paste left no text.
    if (net !== refusedOn && !table.querySelector("[aria-invalid]")) setText("table-error", "");
    if (!fold.open) return;
    const rows = matching();
    first = Math.min(first, Math.max(Math.ceil(rows.length / PAGE) - 1, 0) * PAGE);
    const shown = [...rows.slice(first, first + PAGE), net[name].length];
    if (built !== name) buildHead(table, name);
    built = name;
    const body = table.tBodies[0];
    // Rows are kept where possible, so that the focus and half-typed text stay.
    while (body.rows.length > shown.length) body.deleteRow(-1);
    while (body.rows.length < shown.length) buildRow(body.insertRow(), name);
    const isCurrent = state.answer && trafficKey(state.answer.step) === trafficKey(state.step);
    shown.forEach((row, line) => {
      fillRow(body.rows[line], net, name, row, isCurrent ? frameOnScreen(state) : null);
    });
    const last = first + shown.length - 1;
    setText(
      "table-range",
      rows.length
        ? `${amount(first + 1, 7)} to ${amount(last, 7)} of ${amount(rows.length, 7)}`
        : "No rows",
    );
    setAttribute(byId("previous-rows"), "aria-disabled", String(first === 0));
    setAttribute(byId("next-rows"), "aria-disabled", String(last >= rows.length));
  }

  /** Whether it was taken. @param {number[]} rows @param {number} column @param {string[][]} block */
  function write(rows, column, block, isPasted = false) {
    try {
      if (name === "roads" && block.length > given.roads) throw tooMany();
      const written = writeCells(state.step.net, name, rows, column, block);
      const setsEnds = isPasted && name === "roads" && column === 0 && block[0].length > 1;
      const { net, notes } = setsEnds
        ? withoutLeftovers(state.step, written)
        : { net: written, notes: [] };
      if (net.roads.length > given.roads) throw tooMany();
      const { place, pair = [] } = state.step.chosen;
      const isLost = [place, ...pair].some(
        (id) => id && !net.places.some((each) => each.id === id),
      );
      if (notes.length) notify(notes.join(" "));
      edit(state, { net, unit: unitOf(net), ...(isLost ? { chosen: NOTHING } : {}) });
      setText("table-error", "");
      return true;
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      refusedOn = state.step.net;
      setText("table-error", `${error.message} Nothing was changed.`);
      return false;
    }
  }

  const tooMany = () => new Mistake(`This server takes at most ${amount(given.roads)} roads.`);

  /** A new row counts once the focus leaves it or Enter is pressed. @param {HTMLInputElement} cell */
  function commit(cell, staysInRow = false) {
    const line = /** @type {HTMLTableRowElement} */ (cell.closest("tr"));
    const cells = /** @type {HTMLInputElement[]} */ (all("input", line));
    const isNew = "new" in line.dataset;
    const typed = cells.filter((each) => "dirty" in each.dataset && (isNew || each === cell));
    if (!typed.length || (isNew && staysInRow)) return;
    const isBlank = isNew && cells.every(({ value }) => !value.trim());
    const block = [(isNew ? cells : [cell]).map(({ value }) => value)];
    const isTaken =
      isBlank || write([Number(line.dataset.row)], isNew ? 0 : cells.indexOf(cell), block);
    for (const each of typed) {
      setAttribute(each, "aria-invalid", isTaken ? null : "true");
      if (isTaken) delete each.dataset.dirty;
    }
    if (isTaken && isNew && !isBlank) first = Infinity;
    changed();
  }

  /** Drop what was typed and not taken. */
  function discard() {
    for (const cell of all("[data-dirty]", table)) {
      delete cell.dataset.dirty;
      cell.removeAttribute("aria-invalid");
    }
    setText("table-error", "");
  }

  /** The click that refused a cell may also take its row away, with the reason unread. */
  function leaveRows() {
    if (table.querySelector("[aria-invalid]")) notify(byId("table-error").textContent ?? "");
    discard();
  }

  function commitFocused() {
    const cell = document.activeElement;
    if (cell instanceof HTMLInputElement && table.contains(cell)) commit(cell);
  }

  table.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement) target.dataset.dirty = "";
  });
  table.addEventListener("focusout", ({ target, relatedTarget }) => {
    if (target instanceof HTMLInputElement)
      commit(target, closest(relatedTarget, "tr") === target.closest("tr"));
  });
  table.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!(cell instanceof HTMLInputElement) || event.isComposing) return;
    if (event.key === "Escape") {
      event.stopPropagation();
      discard();
      return follow();
    }
    const way = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!way) return;
    event.preventDefault();
    const line = /** @type {HTMLTableRowElement} */ (cell.closest("tr"));
    const [wasNew, column] = ["new" in line.dataset, all("input", line).indexOf(cell)];
    commit(cell);
    if ("dirty" in cell.dataset) return;
    const { rows } = table.tBodies[0];
    const next = wasNew && way > 0 ? rows[rows.length - 1] : rows[line.sectionRowIndex + way];
    const target = next?.querySelectorAll("input")[wasNew && way > 0 ? 0 : column];
    target?.focus();
    target?.select();
  });
  table.addEventListener("paste", (event) => {
    const [cell, text] = [event.target, event.clipboardData?.getData("text/plain") ?? ""];
    if (!(cell instanceof HTMLInputElement)) return;
    const line = /** @type {HTMLElement} */ (cell.closest("tr"));
    const column = all("input", line).indexOf(cell);
    const block = readBlock(text, COLUMNS[name][column]);
    if (block.flat().length < 2) return;
    event.preventDefault();
    discard();
    if (hasHeader(block)) return open([new File([text], "The pasted table")]);
    const rows = matching().filter((row) => row >= Number(line.dataset.row));
    write(rows, column, block, true);
    changed();
  });
  fold.addEventListener("toggle", follow);
  byId("input-table-filter").addEventListener("input", () => {
    [filter, first] = [readBox("table-filter"), 0];
    discard();
    follow();
  });

  /** @param {number} by */
  function turn(by) {
    first = Math.max(first + by, 0);
    leaveRows();
    follow();
  }

  const rowOf = (/** @type {HTMLElement} */ button) => Number(closest(button, "tr")?.dataset.row);

  return {
    follow,
    commit: commitFocused,
    discard,
    name: () => name,
    /** @param {TableName} next */
    show(next) {
      [name, first] = [next, 0];
      leaveRows();
    },
    actions: {
      "previous-rows": () => turn(-PAGE),
      "next-rows": () => turn(PAGE),
      /** @param {HTMLElement} button */
      "select-row"(button) {
        const [{ places, trips }, row] = [state.step.net, rowOf(button)];
        if (name === "roads") choose(state, picked(state.step.chosen, [row]));
        else if (name === "places") choose(state, { roads: [], place: places[row].id });
        else choose(state, { roads: [], pair: [trips[row][0], trips[row][1]] });
        changed();
        all("#selection fieldset:not([hidden]) input")[0].focus({ preventScroll: true });
        byId("network-card").scrollIntoView({ block: "end" });
      },
      /** @param {HTMLElement} button */
      "delete-row"(button) {
        const [{ net }, row] = [state.step, rowOf(button)];
        const rest = { ...net, [name]: net[name].filter((_, index) => index !== row) };
        discard();
        edit(state, {
          net: name === "places" ? deletePlace(net, net.places[row].id) : rest,
          chosen: NOTHING,
        });
        changed();
      },
    },
  };
}

/** @param {HTMLTableElement} table @param {TableName} name */
function buildHead(table, name) {
  table.replaceChildren();
  table.dataset.table = name;
  const row = table.createTHead().insertRow();
  for (const text of ["row", ...COLUMNS[name], ...RESULTS[name], "actions"]) {
    row.append(Object.assign(document.createElement("th"), { scope: "col", textContent: text }));
  }
  table.createTBody();
}

/** @param {HTMLTableRowElement} line @param {TableName} name */
function buildRow(line, name) {
  line.insertCell();
  for (const _ of COLUMNS[name]) {
    const cell = Object.assign(document.createElement("input"), {
      autocomplete: "off",
      spellcheck: false,
    });
    line.insertCell().append(cell);
  }
  for (const _ of RESULTS[name]) line.insertCell().className = "result";
  const buttons = ["Select", "Delete"].map((textContent) => {
    const button = Object.assign(document.createElement("button"), {
      className: "quiet",
      textContent,
    });
    button.dataset.action = `${textContent.toLowerCase()}-row`;
    return button;
  });
  line.insertCell().append(...buttons);
}

/** @param {HTMLTableRowElement} line @param {Network} net @param {TableName} name @param {number} row @param {Frame | null} frame */
function fillRow(line, net, name, row, frame) {
  const isNew = row === net[name].length;
  const [texts, title] = [rowTexts(net, name, row), isNew ? "new row" : `row ${row + 1}`];
  line.dataset.row = String(row);
  line.toggleAttribute("data-new", isNew);
  line.cells[0].textContent = isNew ? "new" : String(row + 1);
  line.querySelectorAll("input").forEach((cell, column) => {
    if (!("dirty" in cell.dataset) && cell.value !== texts[column]) cell.value = texts[column];
    showWhole(cell, cell.value);
    setAttribute(cell, "aria-label", `${COLUMNS[name][column]}, ${title}`);
  });
  all(".result", line).forEach((cell, index) => {
    const value = [frame?.flows, frame?.times][index]?.[row];
    cell.textContent = value === undefined ? "" : amount(value, 7);
  });
  for (const button of all("button", line)) {
    button.hidden = isNew;
    setAttribute(button, "aria-label", `${button.textContent} ${title}`);
  }
}
