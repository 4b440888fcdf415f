// The Learn page: a live figure for each step, with the reader's step and values in the link.
import { publishPlace, withScenario } from "../shared/address.js";
import { showPressed } from "../shared/controls.js";
import { all, setAttribute } from "../shared/dom.js";
import { askForFile, lane, live } from "../shared/lanes.js";
import { paint } from "../shared/paint.js";
import { throttled } from "../shared/time.js";

const ADDRESS_MS = 300;
const STALE_MS = 600;

/**
 * @typedef {object} Step
 * @property {HTMLElement} section
 * @property {number} value
 * @property {boolean} isDrawn for this value
 * @property {() => void} draw
 */

/** @type {Map<string, Step>} */
const steps = new Map();
let roadOpen = true;
/** The step that the reader last used, or came for. @type {HTMLElement | null} */
let lastUsed = null;
const publishSoon = throttled(publish, ADDRESS_MS);

/** @returns {Page} */
export function startLearn() {
  const sections = all(".step");
  for (const section of sections) steps.set(section.id, newStep(section));
  roadOpen = sections[0].dataset.on === "1";
  followAnchor();
  addEventListener("popstate", followAnchor);
  showPressed({ on: roadOpen ? "1" : "0" });
  redraw();
  addEventListener("scroll", publishSoon, { passive: true });
  return { edit, slide, redraw, publish, pending, forFile };
}

function followAnchor() {
  lastUsed = all(".step, #glossary").find(({ id }) => location.hash.endsWith(`#${id}`)) ?? null;
}

/** Two steps may draw the same view, so a file is named after its step. @param {string} name */
async function forFile(name) {
  const request = { step: name, value: steps.get(name)?.value, on: roadOpen };
  const { figures, texts } = await askForFile("step", request);
  const figure = figures[`${name}-figure`];
  const knob = all(`#${name} .slider`)[0].dataset.label;
  const reading = `${knob}: ${texts[`${name}-value`]}. ${texts[`${name}-reading`]}`;
  return { figure, about: [...figure.layout.meta.about, reading], name: `learn-${name}` };
}

/** @param {HTMLElement} section @returns {Step} */
function newStep(section) {
  let staleTimer = 0;
  /** @type {Step} */
  const step = {
    section,
    value: Number(section.dataset.value),
    isDrawn: false,
    draw: lane(live("step"), {
      ask() {
        clearTimeout(staleTimer);
        staleTimer = setTimeout(setAttribute, STALE_MS, section, "data-stale", "");
        return { step: section.id, value: step.value, on: roadOpen };
      },
      async answer(reply, request) {
        clearTimeout(staleTimer);
        const link = reply.attributes[`${section.id}-link`];
        link.href = withScenario(link.href ?? "");
        await paint(reply, request);
        step.isDrawn = request.value === step.value;
        setAttribute(section, "data-stale", null);
      },
    }),
  };
  return step;
}

/** @param {string} name @param {number} value */
function slide(name, value) {
  const step = steps.get(name);
  if (step) use(Object.assign(step, { value }));
}

/** @param {Texts} edits */
function edit({ on }) {
  roadOpen = on === "1";
  showPressed({ on });
  use(/** @type {Step} */ (steps.get("classic")));
}

/** @param {Step} step */
function use(step) {
  lastUsed = step.section;
  step.isDrawn = false;
  step.draw();
  publishSoon();
}

function redraw() {
  for (const step of steps.values()) step.draw();
}

/** @returns {Pending} */
function pending() {
  return [...steps.values()].every((step) => step.isDrawn) ? null : "results";
}

function publish() {
  /** @type {Texts} */
  const keys = roadOpen ? {} : { "road-open": "0" };
  for (const [name, { value, section }] of steps) {
    if (value !== Number(section.dataset.start)) keys[`step-${name}`] = String(value);
  }
  const section = presentSection();
  publishPlace(keys, section ? `#${section.id}` : "");
}

/** The step that the reader is at. Near the top, where Copy link is, it is the last one used. */
function presentSection() {
  const sections = all(".step, #glossary");
  const passed = sections.filter((each) => each.getBoundingClientRect().top < innerHeight / 3);
  const box = lastUsed?.getBoundingClientRect();
  const usedInView = box && box.bottom > 0 && box.top < innerHeight;
  return usedInView || scrollY < innerHeight / 3 ? lastUsed : passed.at(-1);
}
