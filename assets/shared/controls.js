// Buttons and keys. A button's data- attributes say what it does; widgets.py writes them.
import { commitBoxes, isTaken, watchBoxes } from "./boxes.js";
import { all, closest, setAttribute } from "./dom.js";
import { copyLink, saveFigure, watchLinks } from "./leaving.js";
import { switchTheme } from "./looks.js";
import { closeMenus, watchMenus } from "./menus.js";
import { readQuery } from "./query.js";
import { watchSliders } from "./sliders.js";

/** @param {Page} page */
export function connectControls(page) {
  watchBoxes((key, entered) => page.typed?.(key, entered));
  watchSliders((key, value, gesture) => page.slide?.(key, value, gesture));
  watchMenus();
  watchLinks(page);
  document.addEventListener("click", ({ target }) => {
    const button = closest(target, "button");
    if (button) press(page, button);
  });
  document.addEventListener("keydown", (event) => pressKey(page, event));
}

/** Show which choices and switches are on. @param {Texts} fields */
export function showPressed(fields) {
  for (const button of all("[data-edit]:not(.link), [data-toggle]")) {
    const [key, value] = (button.dataset.edit ?? `${button.dataset.toggle}=1`).split("=");
    setAttribute(button, "aria-pressed", String(fields[key] === value));
  }
}

/** @param {Page} page @param {HTMLElement} button */
function press(page, button) {
  const { action, edit, toggle, load, save, option } = button.dataset;
  const isOn = button.getAttribute("aria-pressed") === "true";
  const card = closest(button, ".card");
  if (action && page.actions?.[action]) page.actions[action](button);
  else if (action === "copy-link") copyLink(page);
  else if (action === "theme") switchTheme();
  else if (action === "hide-note") button.parentElement?.setAttribute("hidden", "");
  else if (edit) page.edit?.(readQuery(edit));
  else if (toggle) page.edit?.({ [toggle]: isOn ? "0" : "1" });
  else if (load) page.load?.(load);
  else if (save && card) saveFigure(page, card, save, option);
}

/** @param {Page} page @param {KeyboardEvent} event */
function pressKey(page, event) {
  if (event.key === "Escape" && !closest(event.target, "dialog") && !closeMenus()) page.escape?.();
  if (!(event.ctrlKey || event.metaKey) || closest(event.target, "dialog")) return;
  // These keys belong to a box's text until the page has taken it, and then to the page.
  const box = closest(event.target, "input, textarea");
  if (box && !isTaken(box)) return;
  const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  const action = name && page.actions?.[name];
  if (!action) return;
  event.preventDefault();
  commitBoxes();
  action(document.body);
}
