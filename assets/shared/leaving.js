// Whatever leaves the page, be it a link, a file or the user, is what is on screen.
import { address, refreshLinks } from "./address.js";
import { commitBoxes } from "./boxes.js";
import { copy } from "./clipboard.js";
import { isInTrouble } from "./connection.js";
import { closest } from "./dom.js";
import { download, saveBlob } from "./files.js";
import { notify } from "./messages.js";
import { pictureOf } from "./picture.js";
import { figureIn } from "./plotly.js";
import { until } from "./time.js";

const BRIEF_MS = 1000; // for the server to tidy a link that the page can already write
const PATIENT_MS = 8000; // for what only the server knows
const NO_FIGURE = "There is no figure to save yet.";

let lastInput = 0;

/** @param {Page} page */
export function watchLinks(page) {
  refreshLinks();
  addEventListener("pageshow", refreshLinks);
  // Back between a page's anchors only scrolls, but it brings an address from before the edits.
  addEventListener("popstate", () => setTimeout(publish, 0, page));
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, noteInput, true);
  // A link can be opened in a new tab, or copied, without any click.
  for (const type of ["pointerdown", "focusin", "contextmenu"]) {
    document.addEventListener(type, ({ target }) => closest(target, "a") && publish(page));
  }
  document.addEventListener("click", (event) => {
    const link = closest(event.target, "a[href]");
    if (link instanceof HTMLAnchorElement) follow(page, link, event);
  });
}

/** @param {Page} page */
export async function copyLink(page) {
  commitBoxes();
  if (page.pending?.() === "link") await catchUp(page, PATIENT_MS);
  // At once if possible: browsers allow a copy only just after the click.
  publish(page);
  const [first, copiedAt] = [address(), performance.now()];
  const wasSettled = isSettled(page);
  await copy(first, "Link");
  if (wasSettled || !(await catchUp(page, PATIENT_MS))) return;
  // The server may have refused a value. If the user has moved on instead, the copy stands.
  page.publish?.();
  if (address() !== first && lastInput < copiedAt) await copy(address(), "Link");
}

/** Whether the results on screen belong to the inputs, after waiting for that. @param {Page} page */
export async function resultsAreIn(page) {
  commitBoxes();
  const caughtUp = await catchUp(page, PATIENT_MS);
  if (!caughtUp) notify("The server has not answered for these values yet. Try again shortly.");
  return caughtUp;
}

/**
 * @param {Page} page @param {HTMLElement} card @param {string} format
 * @param {string} [option] that the page's `forFile` knows
 */
export async function saveFigure(page, card, format, option) {
  if (!(await resultsAreIn(page))) return;
  const isDrawn = () => !page.pending?.() && card.dataset.state !== "loading";
  await until(() => isDrawn() || isInTrouble(), PATIENT_MS);
  const name = card.id.replace(/-card$/, "");
  if (card.dataset.state !== "ready") return notify(NO_FIGURE);
  const stem = page.stem?.() ?? "braess";
  try {
    const own = await page.forFile?.(name, option);
    const figure = own?.figure ?? figureIn(`${name}-figure`);
    if (!figure) return notify(NO_FIGURE);
    const { meta } = figure.layout;
    const title = own?.title ?? card.getAttribute("aria-label") ?? "";
    const about = own?.about ?? (meta.about?.length ? meta.about : [meta.alt]);
    const picture = await pictureOf(figure, { title, about }, format);
    saveBlob(picture, `${stem}_${own?.name ?? meta.name}.${format}`);
  } catch (error) {
    notify(`Nothing was downloaded. ${error instanceof Error ? error.message : error}`);
  }
}

function noteInput() {
  lastInput = performance.now();
}

/** @param {Page} page */
function publish(page) {
  commitBoxes();
  page.publish?.();
}

/** @param {Page} page */
function isSettled(page) {
  return (page.pending?.() ?? "figures") === "figures";
}

/** @param {Page} page @param {number} ms */
async function catchUp(page, ms) {
  await until(() => isSettled(page) || isInTrouble(), ms);
  return isSettled(page);
}

/** @param {Page} page @param {HTMLAnchorElement} link @param {MouseEvent} event */
async function follow(page, link, event) {
  publish(page);
  const isExport = "export" in link.dataset;
  const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  const mustWait = link.getAttribute("href")?.[0] !== "#" && !isSettled(page);
  if (elsewhere || !(isExport || mustWait)) return;
  event.preventDefault();
  const knowsLink = page.pending?.() !== "link" && (isExport || "to" in link.dataset);
  await catchUp(page, knowsLink ? BRIEF_MS : PATIENT_MS);
  publish(page);
  if (isExport) download(link.href);
  // A page hides a link when what it led to has been refused.
  else if (getComputedStyle(link).visibility === "visible") location.assign(link.href);
}
