// Watch it happen, for the selected road. The server is asked only while the section is open.
import { player } from "../../play/player.js";
import { byId, setAttribute, setBusy, setText } from "../../shared/dom.js";
import { looks } from "../../shared/looks.js";
import { paint, setCard } from "../../shared/paint.js";
import { heldSlider } from "../../shared/sliders.js";
import { staged } from "../map/staging.js";
import { choose, subjectOf, trafficKey } from "../model/state.js";
import { roadTitle } from "../model/words.js";
import { follower } from "../server/follower.js";
import { CALM_MS } from "./results.js";

const MOST_CHOICES = 8;

/** @param {import("../model/state.js").App} app @param {() => Map<string, Point>} positions */
export function startWatch({ state, changed }, positions) {
  const section = /** @type {HTMLDetailsElement} */ (byId("watch"));
  const screen = player();
  /** The server's film, or why there is none. @type {RoadFilm | string} */
  let answer = "";
  /** The places that the film on screen was staged with. @type {Place[] | null} */
  let stagedFor = null;
  let subject = "";
  let choices = "";
  let timer = 0;
  let playSoon = false;

  const isSolved = () => Boolean(state.answer?.frame.flows);
  const isWanted = () => section.open && state.step.chosen.roads.length === 1 && isSolved();

  /** @type {ReturnType<typeof follower<{figure: Figure, film: RoadFilm, texts: Texts}>>} */
  const chart = follower(state, "watch", {
    key() {
      const { step } = state;
      // A drag has the server to itself.
      if (!isWanted() || heldSlider()) return null;
      return `${subjectOf(step)} ${trafficKey(step)} ${step.unit} ${looks().theme}`;
    },
    request: () => ({ roads: state.step.chosen.roads, unit: state.step.unit }),
    async answer({ figure, film, texts }, step, request) {
      if (subjectOf(step) !== subject) return chart.forget();
      [answer, stagedFor] = [film, null];
      changed(); // first, so that the chart is drawn at the size that it will have
      const figures = { "switching-figure": figure };
      await paint({ figures, texts }, request);
    },
    refuse(message) {
      blank(message);
      changed();
    },
    calmMs: CALM_MS,
  });

  /** @param {string} reason */
  function blank(reason) {
    [answer, stagedFor] = [reason, null];
    screen.load(null);
    setCard("switching", "loading");
  }

  function restage() {
    const { net, chosen } = state.step;
    if (typeof answer === "string" || !chart.isCurrent()) return;
    const film = staged(answer, net, chosen.roads[0], positions());
    if (!film) return;
    stagedFor = net.places;
    screen.load(film);
  }

  function follow() {
    const { net, chosen } = state.step;
    if (subjectOf(state.step) !== subject || (answer && !isSolved())) {
      subject = subjectOf(state.step);
      blank("");
      chart.forget();
    }
    const isOffered = chosen.roads.length && state.answer?.frame.canWatch;
    setAttribute(byId("to-watch"), "hidden", isOffered ? null : "");
    setAttribute(byId("player"), "hidden", isWanted() && !refusal() ? null : "");
    setBusy("watch", !isCurrent());
    setText("watch-subject", advice());
    showChoices(chosen.roads[1] === undefined ? [] : chosen.roads.slice(0, MOST_CHOICES));
    clearTimeout(timer);
    if (!chart.isCurrent()) screen.pause();
    else if (!stagedFor) restage();
    else if (stagedFor !== net.places) timer = setTimeout(restage, CALM_MS); // a place is dragged
    if (playSoon && chart.isCurrent() && (stagedFor || refusal())) {
      playSoon = false;
      screen.playUnlessReduced();
    }
    chart.check();
  }

  const isCurrent = () => !isWanted() || chart.isCurrent();
  const refusal = () => (typeof answer === "string" ? answer : "");

  function advice() {
    const [road, other] = state.step.chosen.roads;
    if (road === undefined) return "Select a road, to watch drivers move over to it as it opens.";
    if (!isSolved()) return "There is nothing to watch until the network has an equilibrium.";
    if (other !== undefined) return "This opens one road, in one direction. Choose which:";
    return refusal() || `The road that opens: ${roadTitle(state.step.net.roads[road])}.`;
  }

  /** @param {number[]} roads */
  function showChoices(roads) {
    const titles = roads.map((road) => roadTitle(state.step.net.roads[road]));
    if (choices === `${roads} ${titles}`) return;
    choices = `${roads} ${titles}`;
    const buttons = roads.map((road, index) => {
      const button = document.createElement("button");
      Object.assign(button.dataset, { action: "watch", road });
      return Object.assign(button, { type: "button", textContent: titles[index] });
    });
    byId("watch-choices").replaceChildren(...buttons);
  }

  section.open = location.hash.endsWith("#watch");
  section.addEventListener("toggle", changed);
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => isWanted() && setTimeout(follow));
  }
  byId("to-watch").addEventListener("click", () => {
    [section.open, playSoon] = [true, state.step.chosen.roads.length === 1];
    changed();
  });

  return {
    follow,
    isCurrent,
    actions: {
      /** @param {HTMLElement} button */
      watch({ dataset }) {
        choose(state, { roads: [Number(dataset.road)] });
        playSoon = true;
        changed();
        section.scrollIntoView();
        byId("play-button").focus({ preventScroll: true });
      },
    },
  };
}
