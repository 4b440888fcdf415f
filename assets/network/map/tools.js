// What a click or a drag on the canvas does, by the tool in hand.
import { byId, setAttribute, setText, svgElement } from "../../shared/dom.js";
import { looks } from "../../shared/looks.js";
import { notify } from "../../shared/messages.js";
import { watchPointer } from "../../shared/pointer.js";
import { place as placeTip } from "../../shared/tooltip.js";
import * as edits from "../model/edits.js";
import { lastNumber } from "../model/ids.js";
import { amount } from "../model/numbers.js";
import { choose, edit, frameOnScreen, NOTHING, scanOf, trafficKey } from "../model/state.js";
import { placeNote, roadTip, short } from "../model/words.js";
import { drawnRoad, takesClasses } from "./building.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { placeAt, roadAt } from "./geometry.js";
import { KEYS, startNavigation } from "./navigation.js";
import { picked } from "./picking.js";
import { MAP_ROADS } from "./plan.js";
import { startSearch } from "./search.js";

/** @typedef {import("../../shared/pointer.js").Spot} Spot */
/** @typedef {import("../../shared/pointer.js").Drag} Drag */

const FIRST_TRIPS = 100;

/** @param {import("../model/state.js").App} app @param {import("./canvas.js").Canvas} canvas */
export function startTools(app, canvas) {
  const { state, given, changed } = app;
  const navigation = startNavigation(app, canvas);
  const search = startSearch(app, canvas);
  const classes = /** @type {HTMLSelectElement} */ (byId("road-class"));
  const more = byId("select-more");
  /** The network as it was just after a road was drawn. @type {Network | null} */
  let built = null;
  const { area } = canvas;
  const tip = byId("tip");
  const band = addBand(area);
  let drags = 0;
  let isTabbedTo = false;

  /** @param {Spot} spot */
  function targetAt({ point, touch }) {
    const drawing = canvas.scene()?.drawing;
    if (!drawing || point[1] > drawing.size[1] - LEGEND_PX) return { place: null, road: null };
    // While selecting, places must leave the short roads between them to be clicked.
    const reach =
      state.tool === "select" ? Math.min(drawing.typical / 7, touch ? 12 : 5) : touch ? 20 : 12;
    // On a map, a click on a street must not find a junction that is not drawn.
    const least = state.tool === "select" && canvas.plan().isMap ? 2 : 0;
    const place = placeAt(drawing, point, reach, least);
    // A new place on top of a street would look joined to it, and not be.
    const snaps = (state.tool === "road" || state.tool === "trips") && canvas.plan().isMap;
    const wantsRoad = place === null && (snaps || state.tool === "select");
    const road = wantsRoad ? roadAt(drawing, point, touch ? 20 : 9) : null;
    return snaps && road !== null ? { place: nearerEnd(road, point), road: null } : { place, road };
  }

  /** @param {number} road @param {Point} pixel */
  function nearerEnd(road, [x, y]) {
    const { from, to } = canvas.scene()?.plan.roads[road] ?? state.step.net.roads[road];
    const [one, other] = [from, to].map((id) => {
      const at = canvas.camera().toPixels(canvas.positions().get(id) ?? [0, 0]);
      return Math.hypot(at[0] - x, at[1] - y);
    });
    return one <= other ? from : to;
  }

  /** @param {Spot | null} spot */
  function over(spot) {
    const { place = null, road = null } =
      spot && !byId("network-figure").hasAttribute("data-moving") ? targetAt(spot) : {};
    const { net } = state.step;
    area.dataset.over = place !== null ? "place" : road !== null ? "road" : "";
    let text = "";
    // A junction's tip would hide the streets that a new road is aimed at.
    const isAiming = state.tool === "road" && canvas.plan().isMap;
    if (place !== null && !isAiming) text = `${short(place, 60)}\n${placeNote(net, place)}`;
    else if (road !== null && net.roads[road]) {
      const key = trafficKey(state.step);
      const isCurrent = state.answer && trafficKey(state.answer.step) === key;
      const row = scanOf(state)?.rows.find((each) => each.roads.includes(road));
      // An overlay may have replaced the frame's own view.
      const [frame, view = null] = [isCurrent && frameOnScreen(state), canvas.scene()?.frame?.view];
      text = roadTip(state.step, road, frame ? { ...frame, view } : null, row);
    }
    tip.hidden = !text;
    setText("tip", text);
    if (spot && text) placeTip(tip, spot);
    stretch(spot);
  }

  /** A line from the place that waits for a second one to the pointer. @param {Spot | null} spot */
  function stretch(spot) {
    const at = canvas.positions().get(state.first ?? "");
    const from = at && canvas.camera().toPixels(at);
    setAttribute(band, "d", from && spot ? `M${from}L${spot.point}` : null);
  }

  /** Drawing fixes a layout, which would otherwise shift under the hand. */
  function drawn() {
    return edits.fixPositions(state.step.net, canvas.positions());
  }

  /** @param {Partial<NetworkStep>} changes @param {string} [gesture] */
  function change(changes, gesture) {
    canvas.camera();
    edit(state, changes, gesture);
    canvas.holdStill();
  }

  /** @param {Point} pixel @param {string} [gesture] */
  function addPlace(pixel, gesture) {
    const [x, y] = canvas.camera().toRoundPoint(pixel);
    const id = edits.freeId(state.step.net);
    change(
      { net: edits.addPlace(drawn(), { id, x, y }), chosen: { roads: [], place: id } },
      gesture,
    );
    return id;
  }

  /** @param {string} from @param {string} to @param {string} gesture */
  function addRoad(from, to, gesture) {
    const net = drawn();
    const { road, note } = drawnRoad(net, [from, to], chosenClass());
    const last = lastNumber(net.roads, state.step.before?.net.roads ?? []);
    const roads = state.both ? edits.bothWays(road, last) : [road];
    if (net.roads.length + roads.length > given.roads) {
      return notify(`This server takes at most ${amount(given.roads)} roads.`);
    }
    const chosen = { roads: roads.map((_, index) => net.roads.length + index) };
    change({ net: edits.addRoads(net, roads), chosen }, gesture);
    built = state.step.net;
    if (note) notify(note);
  }

  const chosenClass = () => JSON.parse(classes.selectedOptions[0].dataset.class ?? "");

  /** A class that is chosen just after drawing is meant for that road too. */
  function reclass() {
    const { net, chosen } = state.step;
    const last = net.roads.length - 1;
    if (net !== built || !chosen.roads.includes(last)) return;
    const { from, to, reverse } = net.roads[last];
    const { road, note } = drawnRoad(net, [from, to], chosenClass());
    const { a, b, capacity, road_class } = road;
    const roads = reverse ? [last - 1, last] : [last];
    change({ net: edits.changeRoads(net, roads, () => ({ a, b, capacity, road_class })) });
    built = state.step.net;
    notify(note);
    changed();
  }

  /** @param {Pair} pair */
  function pickPair(pair) {
    const { net } = state.step;
    const chosen = { roads: [], pair };
    change({ net: net.trips.length ? net : edits.setTrips(net, pair, FIRST_TRIPS), chosen });
  }

  /** @param {string | null} place @param {Spot} spot */
  function pickEnd(place, spot) {
    const gesture = `click ${++drags}`;
    const id = place ?? (state.tool === "road" ? addPlace(spot.point, gesture) : null);
    const { first } = state;
    state.first = first === null ? id : null;
    if (first === null || id === null || id === first) return;
    if (state.tool === "road") addRoad(first, id, gesture);
    else pickPair([first, id]);
  }

  /** @param {Spot} spot @param {boolean} isSecond of a double click */
  function click(spot, isSecond) {
    // A quick second click must find the place that the first one made.
    if (!canvas.isDrawn()) canvas.draw();
    const { place, road } = targetAt(spot);
    const [x, y] = spot.point;
    if (x < 0 || x > area.clientWidth || y < TITLE_PX || y > area.clientHeight - LEGEND_PX) return;
    if (isSecond && state.tool === "select" && canvas.plan().isMap)
      return navigation.zoomAt(spot.point);
    if (isSecond && state.tool === "select" && state.look) return canvas.fit();
    if (state.tool === "road" || state.tool === "trips") pickEnd(place, spot);
    else if (place !== null) choose(state, { roads: [], place });
    else if (state.tool === "place") addPlace(spot.point);
    else if (road === null) choose(state, NOTHING);
    else choose(state, picked(state.step.chosen, [road]));
    changed();
    if (spot.touch && road !== null) over(spot);
  }

  /** A finger, or any drag on a map, moves only the selected place: a pan must not disturb others. @param {Spot} spot */
  function grab(spot) {
    const { place } = targetAt(spot);
    const at = canvas.scene()?.drawing.discs.get(place ?? "")?.at;
    const pan = navigation.panning(spot);
    if (place === null || !at) return pan;
    const isCareful = spot.touch || canvas.plan().isMap;
    if (state.tool === "road" || state.tool === "trips")
      return isCareful ? pan : joining(state.first ?? place);
    return isCareful && state.step.chosen.place !== place ? pan : moving(place, at, spot);
  }

  /** A drag does what two clicks do. @param {string} place @returns {Drag} */
  function joining(place) {
    return {
      move(spot) {
        if (state.first !== place) {
          state.first = place;
          changed();
        }
        stretch(spot);
      },
      // A click that slipped ends where it began, and still waits for its second place.
      drop: (spot) => targetAt(spot).place === place || click(spot, false),
    };
  }

  /** @param {string} place @param {Point} at its middle @param {Spot} spot @returns {Drag} */
  function moving(place, at, spot) {
    const gesture = `drag ${++drags}`;
    /** @param {Spot} moved */
    const move = ({ point: to }) => {
      const [x, y] = canvas
        .camera()
        .toRoundPoint([
          Math.min(Math.max(at[0] + to[0] - spot.point[0], 8), area.clientWidth - 8),
          Math.min(
            Math.max(at[1] + to[1] - spot.point[1], TITLE_PX + 8),
            area.clientHeight - LEGEND_PX - 8,
          ),
        ]);
      change({ net: edits.changePlace(drawn(), place, { x, y }) }, gesture);
      changed();
    };
    return { move };
  }

  const advise = () => setText("advice", isTabbedTo ? KEYS : advice(state, canvas.plan().isMap));
  for (const type of ["focus", "blur", "pointerdown"]) {
    area.addEventListener(type, () => {
      isTabbedTo = type === "focus" && area.matches(":focus-visible");
      advise();
    });
  }
  area.tabIndex = 0;
  area.setAttribute("role", "group");
  area.setAttribute("aria-label", `The network. ${KEYS}`);
  watchPointer(area, { pointAt: navigation.pixelOf, over, click, grab });
  area.addEventListener("wheel", () => over(null), { passive: true });
  classes.addEventListener("change", reclass);

  return {
    actions: {
      ...navigation.actions,
      "select-more"() {
        more.ariaPressed = String(more.ariaPressed !== "true");
      },
    },
    clearSearch: search.clear,
    follow() {
      const { net, chosen } = state.step;
      area.dataset.tool = state.tool;
      if (state.first === null) stretch(null);
      byId("both-ways").hidden = state.tool !== "road";
      classes.hidden = state.tool !== "road" || !takesClasses(net);
      if (!chosen.roads.length) more.ariaPressed = "false";
      byId("network").toggleAttribute("data-large", net.roads.length > MAP_ROADS);
      search.follow();
      advise();
    },
  };
}

/** @param {HTMLElement} area */
function addBand(area) {
  const sheet = svgElement("svg", { id: "band", "aria-hidden": "true" });
  const path = sheet.appendChild(svgElement("path", {}));
  area.append(sheet);
  return path;
}

/** @param {import("../model/state.js").State} state @param {boolean} isMap */
function advice({ tool, first, step }, isMap) {
  const { touch } = looks();
  const [verb, lower] = touch ? ["Tap", "tap"] : ["Click", "click"];
  if (first !== null)
    return `From ${short(first)}. Now ${lower} where ${tool === "road" ? "the road ends" : "the trips end"}.`;
  if (tool === "place") return `${verb} empty ground to add a place.`;
  if (tool === "road" && isMap)
    return `${verb} two streets to join their nearest junctions. Empty ground makes a new place.`;
  if (tool === "road") return `${verb} two places to join them. Empty ground makes a new place.`;
  if (tool === "trips") return `${verb} where trips start, then where they end.`;
  if (touch)
    return step.chosen.place
      ? "Drag this place to move it."
      : "Tap a road or a place. Pinch to zoom.";
  if (isMap) return "Click a road to select it; Shift adds more. Drag to move. The wheel zooms.";
  return "Click a road to change it; Shift adds more. Drag a place to move it. The wheel zooms.";
}
