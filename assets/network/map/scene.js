// The network as a layer of marks and labels. The screen, the files and paper all draw this one.
import { clamp } from "../../shared/view.js";
import { backdrop, featuresInView } from "./backdrop.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { labelPlaces, labelRoads } from "./labels.js";
import { corners } from "./legend.js";
import { lengthOf, middleOf } from "./lines.js";
import { circle, filled, stroked } from "./marks.js";
import { nameRivers, nameStreets } from "./names.js";
import { proposals, roads } from "./roads.js";
import { labelSheet, SIDEWAYS } from "./room.js";

/**
 * @typedef {object} Scene
 * @property {NetworkStep} step
 * @property {Plan} plan
 * @property {import("./camera.js").Lens} lens
 * @property {Drawing} drawing
 * @property {Pick<Frame, "view"> & Partial<Frame> | null} frame
 * @property {string} show the view that the frame has
 * @property {number[][]} ranked the harmful closures, worst first
 * @property {Map<number, string>} toned the roads that have a verdict's colour
 * @property {number[]} marked roads that a panel or a search points out
 * @property {Proposed[]} proposed
 * @property {string | null} first the place that waits for a second one
 * @property {Looks["theme"]} theme
 * @property {Texts} colors the theme's, and its font
 */

export const RANKED = 9; // harmful closures that get a number

/** @param {Scene} scene @returns {import("./marks.js").Layer} */
export function groundOf(scene) {
  const { drawing, plan } = scene;
  const [width, height] = drawing.size;
  const sheet = labelSheet([width, height - LEGEND_PX], drawing.tracks);
  sheet.reserve([0, 0], [width, TITLE_PX]);
  for (const { at, half } of corners(scene).rooms) sheet.reserve(at, half);
  const features = featuresInView(scene);
  const marks = [
    ...backdrop(scene, features),
    ...halos(scene),
    ...roads(scene),
    ...proposals(scene),
    ...places(scene),
    badges(scene, sheet),
  ];
  labelPlaces(scene, sheet);
  nameRivers(scene, sheet, features);
  if (plan.isMap) nameStreets(scene, sheet);
  labelRoads(scene, sheet);
  const labels = sheet.labels.filter(({ at }) => at[1] > TITLE_PX && at[1] < height - LEGEND_PX);
  return { marks, labels };
}

/** Under the selection, and under the routes of a pair. @param {Scene} scene */
function halos({ step, plan, drawing, frame, colors, toned, marked, first }) {
  const routed = step.chosen.pair ? (frame?.routes?.flatMap((route) => route.roads) ?? []) : [];
  const tracksOf = (/** @type {number[]} */ indices) =>
    [...new Set(indices)].flatMap((index) => drawing.tracks[index] ?? []);
  /** One width for all, so that they are one mark and do not darken where they meet.
   * @param {number[]} indices @param {string} color @param {number} opacity @param {number} spare */
  function under(indices, color, opacity, spare) {
    const tracks = tracksOf(indices);
    const width = tracks.reduce((most, track) => Math.max(most, track.width), 0) + spare;
    const lines = tracks.map(({ points }) => points);
    return stroked(lines, color, width, { opacity, round: plan.isMap });
  }
  const picked = [first, step.chosen.place, ...(step.chosen.pair ?? [])];
  const discs = picked.flatMap((id) => drawing.discs.get(id ?? "") ?? []);
  const chosen = new Set(step.chosen.roads);
  const harmful = [...toned.keys()].filter((i) => toned.get(i) === colors.harms && !chosen.has(i));
  // A selection of a few pixels gets a ring, or nobody would find it.
  const specks = tracksOf(chosen.size > 4 ? [] : step.chosen.roads).filter(
    ({ points }) => lengthOf(points) < 20,
  );
  return [
    stroked(
      specks.map((track) => circle(middleOf(track).at, 14)),
      colors.text,
      1.5,
    ),
    under(harmful, colors.harms, 0.22, 5),
    under([...routed, ...marked], colors.route, 0.5, 7),
    under(
      step.chosen.roads,
      toned.get(step.chosen.roads[0]) ?? colors.accent,
      plan.isMap ? 0.5 : drawing.typical > 100 ? 0.16 : 0.32,
      clamp(drawing.typical / 8, 9, 16),
    ),
    filled(
      discs.map(({ at, radius }) => circle(at, radius + 7)),
      colors.accent,
      0.35,
    ),
  ];
}

/** @param {Scene} scene */
function places({ drawing, colors }) {
  const seen = [...drawing.discs.values()].filter(({ radius }) => radius > 1.1);
  /** @param {(disc: Disc) => boolean} test */
  const circles = (test) => seen.filter(test).map(({ at, radius }) => circle(at, radius));
  const isSolid = (/** @type {Disc} */ disc) => disc.isEnd && drawing.ends <= 12;
  const isDot = (/** @type {Disc} */ disc) => !disc.isEnd && !disc.holdsName;
  const rings = circles((disc) => !isDot(disc) && !isSolid(disc));
  return [
    filled(circles(isDot), colors.muted),
    stroked(rings, colors.text, drawing.typical > 70 ? 1.6 : 1, { fill: colors.surface }),
    stroked(circles(isSolid), colors.surface, 1.5, { fill: colors.text }),
  ];
}

/** The worst roads carry their rank, so that colour is not the only sign. @param {Scene} scene @param {ReturnType<typeof labelSheet>} sheet */
function badges({ ranked, drawing, colors }, sheet) {
  const discs = ranked.slice(0, RANKED).flatMap((closure, rank) => {
    const tracks = closure.flatMap((road) => drawing.tracks[road] ?? []);
    const track = tracks[tracks.length >> 1];
    if (!track) return [];
    const { at, right } = middleOf(track);
    const label = { at, lines: [`${rank + 1}`], size: 11, color: colors.surface };
    // A short road would be hidden under its own badge.
    const isLong = lengthOf(track.points) > 90;
    /** @type {Point[]} */
    const ways = isLong ? [[0, 0]] : [right, [-right[0], -right[1]], ...SIDEWAYS, [0, -1], [0, 1]];
    const fits = (/** @type {number} */ gap) =>
      sheet.beside({ ...label, bold: true, bare: true }, ways, track.width / 2 + gap, [9, 9]);
    if (![2, 12].some(fits)) return [];
    return [circle(sheet.labels[sheet.labels.length - 1].at, 9)];
  });
  return stroked(discs, colors.surface, 1.5, { fill: colors.harms });
}
