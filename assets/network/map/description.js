// The picture in words: for a screen reader, for the list of roads in view, and for a file.
import { byId, setAttribute, setText } from "../../shared/dom.js";
import { amount, counted } from "../model/numbers.js";
import { roadTitle, short, signed, summary } from "../model/words.js";
import { showRows } from "../panels/lists.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { roadLines } from "./labels.js";
import { boxOf, overlap } from "./lines.js";
import { MAP_ROADS } from "./plan.js";

/** @typedef {import("./scene.js").Scene} Scene */

const LISTED = 20;

/** @param {Scene} scene */
export function summaryOf({ step: { net } }) {
  const estimated = net.estimate ? " The trips are estimated." : "";
  return `${net.name || "A network"}: ${summary(net)}.${estimated} ${net.credit ?? ""}`.trim();
}

/** The roads that can be seen, those with the largest values first. @param {Scene} scene */
export function roadsInView({ drawing, plan, lens, frame }) {
  const [width, height] = drawing.size;
  const view = boxOf([lens.toPoint([0, TITLE_PX]), lens.toPoint([width, height - LEGEND_PX])]);
  const values = frame?.view?.values ?? [];
  return drawing.inView
    .filter((road) => overlap(/** @type {Course} */ (plan.courses[road]).box, view))
    .sort((one, other) => Math.abs(values[other] ?? 0) - Math.abs(values[one] ?? 0));
}

/** @param {Scene} scene @param {number} road */
export function roadSentence(scene, road) {
  const { step, toned, colors } = scene;
  const verdict = { [colors.harms]: ["harmful"], [colors.helps]: ["helpful"] }[
    toned.get(road) ?? ""
  ];
  const facts = [...roadLines(scene, road), ...(verdict ?? [])];
  if (step.chosen.roads.includes(road)) facts.push("selected");
  return `${roadTitle(step.net.roads[road])}: ${facts.join(", ")}.`;
}

/** @param {Road} road */
function streetName({ name, road_class }) {
  return name ? short(name, 40) : road_class && `Unnamed ${road_class.replaceAll("_", " ")}`;
}

/** @param {Scene} scene */
export function describe(scene) {
  const { step, frame, plan } = scene;
  const { roads } = step.net;
  const seen = roadsInView(scene);
  const isLarge = roads.length > MAP_ROADS;
  // On a large network, a street is listed once, by its first road.
  const names = new Set();
  const listed = [];
  for (const index of seen) {
    const { name, connector } = roads[index];
    if (listed.length === LISTED) break;
    if (!isLarge || !(connector || (name && names.has(name)))) listed.push(index);
    names.add(name);
  }
  const order = frame?.view ? `, by ${frame.view.title.toLowerCase()}` : "";
  const lead = seen.length > listed.length ? `The first ${listed.length}${order}:` : "";
  setText(
    "network-figure-alt",
    `${summaryOf(scene)} In view: ${counted(seen.length, "road")}. ${lead}`,
  );
  byId("network-figure-roads").replaceChildren(
    ...listed.map((road) =>
      Object.assign(document.createElement("li"), { textContent: roadSentence(scene, road) }),
    ),
  );

  const view = frame?.view;
  const isNeeded = view && (isLarge || !(step.chosen.roads.length || step.chosen.pair));
  setAttribute(byId("seen-card"), "hidden", isNeeded ? null : "");
  if (!view || !isNeeded) return;
  setText("seen-note", `${view.title}, largest first.`);
  const print = view.palette === "ramp" ? amount : signed;
  showRows(
    "seen",
    listed.map((road) => ({
      cells: [
        (plan.isMap && streetName(roads[road])) || roadTitle(roads[road]),
        print(view.values[road], 4),
      ],
      data: { action: "seen", road: String(road) },
      isChosen: step.chosen.roads.includes(road),
    })),
  );
}
