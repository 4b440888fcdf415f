// Text boxes. One counts when it is left or Enter is pressed, so half-typed text is never read.
import { all, byId, setAttribute, setText } from "./dom.js";

/** Boxes with text that the page has not been told of. @type {Set<string>} */
const dirty = new Set();
/** @type {(key: string, entered: boolean) => void} */
let tell = () => {};

/** Fill the frames that widgets.py leaves. A box of type "number" would read 1,5 as 15. */
export function makeBoxes() {
  for (const frame of all("[data-box]")) {
    const box = document.createElement("input");
    const usual = { type: "text", autocomplete: "off", class: "dash-input-element" };
    const attributes = { ...usual, ...JSON.parse(frame.dataset.box ?? "") };
    for (const [name, value] of Object.entries(attributes)) box.setAttribute(name, value);
    frame.append(box);
  }
}

/** @param {typeof tell} typed */
export function watchBoxes(typed) {
  tell = typed;
  document.addEventListener("input", (event) => {
    const key = keyOf(event.target);
    if (key) dirty.add(key);
    // The browser's own Undo can bring back an older value, and the results must follow it.
    if (event instanceof InputEvent && event.inputType.startsWith("history")) commitBoxes();
  });
  document.addEventListener("focusout", commitBoxes);
  document.addEventListener("keydown", ({ key, target, isComposing }) => {
    const box = keyOf(target);
    if (key !== "Enter" || !box || isComposing) return;
    dirty.delete(box);
    tell(box, true);
  });
  // Plotly, and Safari's buttons, leave the focus in the box.
  for (const type of ["pointerdown", "click"]) {
    addEventListener(type, ({ target }) => keyOf(target) || commitBoxes(), true);
  }
}

/** Tell the page of all that has been typed. */
export function commitBoxes() {
  const keys = [...dirty];
  dirty.clear();
  for (const key of keys) tell(key, false);
}

/** Whether a box, or a cell of a table, shows a value that the page has taken. @param {HTMLElement} box */
export function isTaken(box) {
  const key = keyOf(box);
  const isClean = key ? !dirty.has(key) : box.matches("td > input:not([data-dirty])");
  return isClean && box.getAttribute("aria-invalid") !== "true";
}

/** @param {string} key */
export function readBox(key) {
  return boxOf(key).value;
}

/** What the user is typing is left alone. @param {string} key @param {string} text */
export function setBox(key, text) {
  const box = boxOf(key);
  if (dirty.has(key)) return;
  showWhole(box, text);
  if (box.value === text) return;
  // Text that Tab has selected is about to be typed over, so it must stay selected.
  const selected = box === document.activeElement && box.selectionStart !== box.selectionEnd;
  box.value = text;
  if (selected) box.select();
}

/** Style sheets may widen a box by this length. @param {HTMLElement} box @param {string} text */
export function showWhole(box, text) {
  box.parentElement?.style.setProperty("--length", String(text.length));
}

/** @param {string} key @param {string} message empty for none */
export function showError(key, message) {
  setText(`error-${key}`, message);
  setAttribute(boxOf(key), "aria-invalid", String(Boolean(message)));
  setAttribute(boxOf(key), "aria-describedby", `error-${key}`);
}

/** @param {string} key */
function boxOf(key) {
  return /** @type {HTMLInputElement} */ (byId(`input-${key}`));
}

/** @param {EventTarget | null} target */
function keyOf(target) {
  return target instanceof HTMLInputElement && target.id.match(/^input-(.+)/)?.[1];
}
