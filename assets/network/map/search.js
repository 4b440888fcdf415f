// The box that finds a street or a place, and takes the view there.
import { byId, closest, setAttribute } from "../../shared/dom.js";
import { announce } from "../../shared/messages.js";
import { counted } from "../model/numbers.js";
import { choose } from "../model/state.js";
import { FEW_PLACES } from "./plan.js";
import { lookUp } from "./streets.js";

const OFFERED = 7;

/** @param {import("../model/state.js").App} app @param {import("./canvas.js").Canvas} canvas */
export function startSearch({ state, changed }, canvas) {
  const [frame, list] = [byId("street-search"), byId("street-matches")];
  const box = Object.assign(document.createElement("input"), {
    id: "street-name",
    type: "search",
    placeholder: "Find a street",
    autocomplete: "off",
    spellcheck: false,
  });
  const roles = {
    role: "combobox",
    "aria-label": "Find a street or a place",
    "aria-controls": list.id,
  };
  for (const [name, value] of Object.entries(roles)) box.setAttribute(name, value);
  frame.prepend(box);
  /** @type {import("./streets.js").Found[]} */
  let matches = [];
  let [active, opening] = [0, 0];

  function offer() {
    const found = lookUp(canvas.plan(), box.value);
    [matches, active] = [found.slice(0, OFFERED), 0];
    const items = matches.map(({ name, roads }) =>
      item(name, roads.length ? counted(roads.length, "road") : "place"),
    );
    const isEmpty = !box.value.trim();
    if (isEmpty) canvas.overlay("search", null);
    else if (!found.length) {
      items.push(item("Nothing here has that name.", ""));
      announce("Nothing here has that name.");
    }
    list.replaceChildren(...items);
    show(!isEmpty);
  }

  /** @param {boolean} isOpen */
  function show(isOpen) {
    list.hidden = !isOpen;
    setAttribute(box, "aria-expanded", String(isOpen));
    setAttribute(
      box,
      "aria-activedescendant",
      isOpen && matches.length ? `street-${active}` : null,
    );
    [...list.children].forEach((option, index) => {
      option.id = `street-${index}`;
      option.ariaSelected = String(index === active && matches.length > 0);
    });
  }

  /** A street is only pointed out: selecting it would start a solve. @param {number} index */
  function take(index) {
    if (!matches[index]) return;
    const { name, roads, place } = matches[index];
    box.value = name;
    show(false);
    canvas.overlay("search", { roads });
    if (place) choose(state, { roads: [], place });
    canvas.zoomTo(roads, place ? [place] : []);
    announce(`Showing ${name}.`);
    changed();
    // On a phone, the keyboard would cover what was found.
    canvas.area.focus({ preventScroll: true });
  }

  function clear() {
    box.value = "";
    offer();
  }

  box.addEventListener("input", offer);
  box.addEventListener("focus", () => box.select());
  box.addEventListener("blur", () => show(false));
  box.addEventListener("keydown", (event) => {
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !(way || event.key === "Enter" || event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape") return clear();
    if (list.hidden) offer();
    else if (way) active = (active + way + matches.length) % (matches.length || 1);
    if (way) show(!list.hidden);
    else take(active);
  });
  // The box keeps the focus, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const option = closest(target, "li");
    if (option) take([...list.children].indexOf(option));
  });

  return {
    clear,
    follow() {
      frame.hidden = state.step.net.places.length <= FEW_PLACES;
      if (opening !== state.step.opening) clear();
      opening = state.step.opening;
    },
  };
}

/** @param {string} name @param {string} note */
function item(name, note) {
  const option = Object.assign(document.createElement("li"), { role: "option" });
  option.append(name, " ", Object.assign(document.createElement("small"), { textContent: note }));
  return option;
}
