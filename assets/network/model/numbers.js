// Numbers as people type them, and as the page prints them. Python has the same rules, and
// tests/data/typed.json holds the cases that both must pass.

const LARGEST = 1e50;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/; // 1,800 could be 1800 or 1.8
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED_POINT = /^[+-]?[1-9]\d{0,2}((,\d{3})+|([ ']\d{3})+)(\.\d*)?(e[+-]?\d+)?$/i;
const GROUPED_COMMA = /^[+-]?[1-9]\d{0,2}((\.\d{3})+|([ ']\d{3})+)(,\d*)?(e[+-]?\d+)?$/i;
const YES = /^(1|1\.0|true|t|yes|y|x|on|wahr|ja|vrai|oui|verdadero|sí)$/i;
const NO = /^(|0|0\.0|false|f|no|n|off|falsch|nein|faux|non|falso)$/i;
const THOUSANDS = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });

/** Something that the user can put right. Its message says how. */
export class Mistake extends Error {}

/**
 * A decimal with a point or a comma, with or without thousands marked, or a fraction.
 * @param {string} name for the message @param {string} text
 */
export function readNumber(name, text, least = 0, most = LARGEST) {
  const parts = fold(text).split("/");
  const [top, bottom = 1] = parts.map((part) => decimal(name, part.trim()));
  const value = parts.length > 2 ? Number.NaN : top / bottom;
  if (value >= least && value <= most) return value + 0;
  const [low, high] = [least, most].map((limit) => String(limit).replace("e+", "e"));
  throw new Mistake(`${name} must be a number from ${low} to ${high}; got “${text.slice(0, 40)}”.`);
}

/** Refuse 1,800 among pasted cells that have decimal commas. @param {string[]} cells */
export function checkCommas(cells) {
  const texts = cells.map(fold);
  const unsure = texts.find((text) => AMBIGUOUS.test(text));
  const hasDecimalComma = (/** @type {string} */ text) =>
    text.includes(",") && !AMBIGUOUS.test(text) && (PLAIN.test(text) || GROUPED_COMMA.test(text));
  if (unsure && texts.some(hasDecimalComma)) throw ambiguous("A cell", unsure);
}

/** Only these are folded, since all of NFKC would read 10² as 102. @param {string} text */
function fold(text) {
  const narrow = text.replace(/[！-～\s]/g, (character) => character.normalize("NFKC"));
  return narrow.replaceAll("−", "-").replaceAll("’", "'").trim();
}

/** @param {string} name @param {string} text */
function decimal(name, text) {
  if (AMBIGUOUS.test(text)) {
    // The page prints 1,800 for 1800. It reads that back unless the user writes decimal commas.
    if ((0.5).toLocaleString(globalThis.navigator?.language).includes(","))
      throw ambiguous(name, text);
  } else if (PLAIN.test(text)) return Number(text.replace(",", "."));
  if (GROUPED_POINT.test(text)) return Number(text.replace(/[, ']/g, ""));
  if (GROUPED_COMMA.test(text)) return Number(text.replace(/[. ']/g, "").replace(",", "."));
  return Number.NaN;
}

/** @param {string} name @param {string} text */
function ambiguous(name, text) {
  const [whole, part] = [text.replace(",", ""), text.replace(",", ".")];
  return new Mistake(`${name}: ${text} could be ${whole} or ${part}. Write one of those.`);
}

/** @param {string} name @param {string} text */
export function readFlag(name, text) {
  if (YES.test(fold(text))) return true;
  if (NO.test(fold(text))) return false;
  throw new Mistake(`${name} must be yes or no; got “${text.slice(0, 40)}”.`);
}

/** As the server's amount_text. @param {number} value */
export function amount(value, digits = 4) {
  const wholeDigits = Math.abs(value) < 1e12 ? String(Math.floor(Math.abs(value))).length : 0;
  const shown = Math.max(digits, wholeDigits);
  const rounded = Number((value * (1 + 10 ** -(shown + 6))).toPrecision(shown));
  const size = Math.abs(rounded);
  const isExtreme = size >= 1e12 || (size > 0 && size < 1e-4);
  return (isExtreme ? rounded.toExponential() : THOUSANDS.format(rounded)).replaceAll("-", "−");
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${amount(count, 10)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The least of 1, 2, 5, 10 and so on that is not below `value`. @param {number} value */
export function roundUp(value) {
  const power = Math.floor(Math.log10(value));
  const choices = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  return choices.find((choice) => choice >= value) ?? 1;
}

/** The median of the values above 0, or 0 if there are none. @param {number[]} values */
export function median(values) {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  return sorted[sorted.length >> 1] ?? 0;
}
