// A network as three tables of text. The boxes, the tables and a paste all come through here.
import { changedRoad, readId, renamePlace, usualRoad, withPlaces } from "./edits.js";
import { checkCommas, Mistake, readFlag, readNumber } from "./numbers.js";

/** @type {Record<TableName, string[]>} */
export const COLUMNS = {
  roads: ["from", "to", "a", "b", "power", "capacity", "toll", "length", "name", "closed"],
  places: ["id", "x", "y", "zone"],
  trips: ["from", "to", "trips"],
};

/** @param {Network} net @param {TableName} table @param {number} row @returns {string[]} */
export function rowTexts(net, table, row) {
  /** @type {Record<string, unknown>} */
  const item = { ...net[table][row] };
  return COLUMNS[table].map((column, index) => {
    const value = item[table === "trips" ? index : column];
    return value === true ? "yes" : String(value === false ? "" : (value ?? ""));
  });
}

/** One field of a road, from its text. @param {string} column @param {string} text */
export function roadField(column, text) {
  const isBlank = !text.trim();
  if (column === "from" || column === "to") return { [column]: readId(column, text) };
  if (column === "name") return { name: text.trim() };
  if (column === "closed") return { closed: readFlag(column, text) };
  if (column === "power") return { power: isBlank ? 1 : readNumber(column, text, 0, 50) };
  if (column === "capacity")
    return { capacity: isBlank ? undefined : readNumber(column, text, 1e-50) };
  return { [column]: isBlank ? 0 : readNumber(column, text) };
}

/**
 * Write a block of cells, adding rows at the end as needed. One bad cell refuses it all.
 * @param {Network} net @param {TableName} table
 * @param {number[]} rows where each line goes; further lines become new rows
 * @param {number} column of the block's first cell @param {string[][]} block
 */
export function writeCells(net, table, rows, column, block) {
  checkCommas(block.flat());
  const names = COLUMNS[table].slice(column);
  let next = { ...net, [table]: [...net[table]] };
  const template = usualRoad(net, ["", ""]);
  block.forEach((cells, line) => {
    const row = Math.min(rows[line] ?? Infinity, next[table].length);
    try {
      if (cells.slice(names.length).some(Boolean)) {
        throw new Mistake(`there are more cells than the ${names.length} columns from here.`);
      }
      const texts = Object.fromEntries(cells.slice(0, names.length).map((x, i) => [names[i], x]));
      if (table === "roads") writeRoad(next.roads, row, texts, template);
      else if (table === "trips") writeTrip(next.trips, row, texts);
      else next = writePlace(next, row, texts);
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      throw new Mistake(`Row ${row + 1}: ${error.message}`);
    }
  });
  if (table === "trips") checkTrips(next);
  return withPlaces(
    next,
    next.roads.flatMap(({ from, to }) => [from, to]),
  );
}

/**
 * Cells as a spreadsheet copies them, or as the lines of a CSV file have them.
 * @param {string} text @param {string} column that the first goes into
 */
export function readBlock(text, column = "") {
  const byTabs = split(text, "\t");
  if (text.includes("\t") || column === "name") return byTabs;
  // One column of numbers, such as 1,5, must not be cut at its commas. Nor must a name such as
  // "Paris, France", unless numbers follow it.
  const isId = ["from", "to", "id"].includes(column);
  if (!isId && byTabs.every(([cell]) => !cell.trim() || isNumber(cell))) return byTabs;
  for (const separator of [";", ",", " "]) {
    const lines = separator === " " ? text.replace(/^ +| +$/gm, "").replace(/ +/g, " ") : text;
    const block = split(lines, separator).filter((cells) => cells.some(Boolean));
    const isRow = (/** @type {string[]} */ cells) => {
      if (separator === " ") return cells.length > 2 && cells.slice(-2).every(isNumber);
      return cells.length > 2 ? cells.some(isNumber) : /^\S(?!.*\)$)/.test(cells[1] ?? "");
    };
    const rows = hasHeader(block) ? block.slice(1) : block;
    if (rows.length && rows.every(isRow)) return block;
  }
  return byTabs;
}

/** With quotes round odd cells. @param {string} text @param {string} separator */
function split(text, separator) {
  /** @type {string[][]} */
  const block = [[]];
  const ends = `${separator}\\n`;
  const cells = new RegExp(`(?:"((?:[^"]|"")*)"(?=[${ends}]|$)|([^${ends}]*))([${ends}]|$)`, "g");
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").matchAll(cells)) {
    block[block.length - 1].push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") block.push([]);
  }
  const last = block.map((line) => line.some(Boolean)).lastIndexOf(true);
  return block.slice(0, last + 1);
}

/** @param {string} text */
function isNumber(text) {
  try {
    return Number.isFinite(readNumber("", text, -1e50));
  } catch {
    return /^\s*[+-]?\d+,\d{3}\s*$/.test(text); // a number, though it is unclear which
  }
}

/** Whether a pasted block starts with its columns' names. @param {string[][]} block */
export function hasHeader([first = [], ...rest]) {
  const words = first
    .join(" ")
    .toLowerCase()
    .split(/[^a-z]+/);
  const hasAll = (/** @type {RegExp[]} */ ...names) =>
    names.every((name) => words.some((word) => name.test(word)));
  const ends = [/^(from|source|origin|tail|init)$/, /^(to|target|destination|head|term)$/];
  return (
    rest.length > 0 && (hasAll(...ends) || hasAll(/^(x|lon|longitude)$/, /^(y|lat|latitude)$/))
  );
}

/** @param {Road[]} roads @param {number} row @param {Texts} texts @param {Road} template */
function writeRoad(roads, row, texts, template) {
  // A new row that gives its own time takes nothing from the usual road.
  const isTimed = texts.a?.trim() || texts.b?.trim();
  const was = roads[row];
  // A line that gives both ends and a time is a whole road, and inherits nothing from another.
  const isOther =
    was && isTimed && texts.from && (texts.from.trim() !== was.from || texts.to?.trim() !== was.to);
  const old = (!isOther && was) || (isTimed ? { from: "", to: "", a: 0, b: 0 } : template);
  const given = Object.entries(texts).filter(([, text]) => old === was || text.trim());
  const road = changedRoad(
    old,
    Object.assign({}, ...given.map(([name, text]) => roadField(name, text))),
  );
  if (!road.from || !road.to) throw new Mistake("a road needs both from and to.");
  roads[row] = road;
}

/** @param {Trip[]} trips @param {number} row @param {Texts} texts */
function writeTrip(trips, row, texts) {
  const [from, to, count] = trips[row] ?? ["", "", 0];
  trips[row] = [
    readId("from", texts.from ?? from),
    readId("to", texts.to ?? to),
    texts.trips === undefined ? count : readNumber("trips", texts.trips.trim() || "0"),
  ];
}

/** @param {Network} net whose list of places is its own @param {number} row @param {Texts} texts */
function writePlace(net, row, texts) {
  const old = net.places[row];
  const id = readId("id", texts.id ?? old?.id ?? "");
  if (!old && net.places.some((place) => place.id === id)) {
    throw new Mistake(`There is already a place called ${id}.`);
  }
  const next = old ? renamePlace(net, old.id, id) : net;
  const [x, y] = /** @type {const} */ (["x", "y"]).map((axis) => {
    const text = texts[axis];
    if (text === undefined) return old?.[axis];
    return text.trim() ? readNumber(axis, text, -1e50) : undefined;
  });
  // Typed one at a time, the other half of a position starts at 0. Emptying one drops both.
  const isEmptied = old?.x !== undefined && (x === undefined || y === undefined);
  const position = isEmptied || (x ?? y) === undefined ? {} : { x: x ?? 0, y: y ?? 0 };
  const zone = texts.zone === undefined ? old?.zone : readFlag("zone", texts.zone);
  const weights = Object.entries(old ?? {}).filter(([key]) => !COLUMNS.places.includes(key));
  next.places[row] = { ...Object.fromEntries(weights), id, ...position, ...(zone ? { zone } : {}) };
  return next;
}

/** @param {Network} net */
function checkTrips(net) {
  const known = new Set(net.places.map(({ id }) => id));
  /** @type {Map<string, number>} */
  const rows = new Map();
  net.trips.forEach(([from, to], row) => {
    const unknown = [from, to].find((id) => !known.has(id));
    if (unknown) throw new Mistake(`Row ${row + 1}: there is no place called ${unknown}.`);
    const earlier = rows.get(`${from}\n${to}`);
    if (earlier) throw new Mistake(`Rows ${earlier} and ${row + 1} both go from ${from} to ${to}.`);
    rows.set(`${from}\n${to}`, row + 1);
  });
}
