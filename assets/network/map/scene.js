// The network as a Plotly figure whose axes count pixels. All roads of one colour are one shape,
// which is what lets Plotly draw a city.

import { short, summary } from "../model/words.js";
import { LEGEND_PX, TITLE_PX } from "./camera.js";
import { lengthOf, middleOf, outline } from "./geometry.js";
import { labelPlaces, labelRoads, labelTrace } from "./labels.js";
import { DOTTED, dottedZones, legend } from "./legend.js";
import { labelSheet, SIDEWAYS } from "./room.js";
import { box, circle, cross, filled, line, polygon, stroked } from "./shapes.js";

/**
 * @typedef {object} Scene
 * @property {NetworkStep} step
 * @property {Drawing} drawing
 * @property {Frame | null} frame
 * @property {string} show the view that the frame has
 * @property {number[]} harmful worst first
 * @property {Map<number, string>} toned the roads that have a verdict's colour
 * @property {string | null} first the place that waits for a second one
 * @property {Looks["theme"]} theme
 * @property {Texts} colors the theme's, and its font
 */

const RANKED = 9; // harmful roads that get a number

/** @param {Scene} scene @returns {Figure} */
export function figureOf(scene) {
  const { step, drawing, colors } = scene;
  const [width, height] = drawing.size;
  const sheet = labelSheet([width, height - LEGEND_PX], drawing.tracks);
  sheet.reserve([0, 0], [width, TITLE_PX]);
  /** @type {Spec[]} */
  const shapes = [...halos(scene), ...roads(scene), ...places(scene), ...badges(scene, sheet)];
  labelPlaces(scene, sheet);
  labelRoads(scene, sheet);
  const labels = sheet.labels.filter(({ at }) => at[1] > TITLE_PX && at[1] < height - LEGEND_PX);
  const title = short(step.net.name, Math.floor(width / 11));
  labels.push({ at: [6, 13], lines: [title], size: 13, color: colors.muted, startsHere: true });
  shapes.push(filled([box(0, 0, width, TITLE_PX)], colors.surface), ...legend(scene, labels));
  const axis = { visible: false, fixedrange: true };
  const alt = `${step.net.name || "A network"}: ${summary(step.net)}. The tables below list them.`;
  return {
    data: [labelTrace(labels, colors.surface)],
    layout: {
      meta: { name: scene.show, alt },
      paper_bgcolor: colors.surface,
      plot_bgcolor: colors.surface,
      font: { family: colors.font, color: colors.text },
      margin: { l: 0, r: 0, t: 0, b: 0 },
      showlegend: false,
      dragmode: false,
      hovermode: false,
      xaxis: { ...axis, range: [0, width] },
      yaxis: { ...axis, range: [height, 0], scaleanchor: "x" },
      shapes: shapes.filter(({ path }) => path),
    },
  };
}

/** Under the selection, and under the routes of a pair. @param {Scene} scene */
function halos({ step, drawing, frame, colors, toned, first }) {
  const routed = step.chosen.pair ? (frame?.routes.flatMap((route) => route.roads) ?? []) : [];
  /** @param {number[]} indices @param {string} color @param {number} opacity */
  function under(indices, color, opacity, spare = 9) {
    const tracks = [...new Set(indices)].flatMap((index) => drawing.tracks[index] ?? []);
    const wide = tracks.map((track) => outline({ ...track, width: track.width + spare }, false));
    return filled(wide.map(polygon), color, opacity);
  }
  const picked = [first, step.chosen.place, ...(step.chosen.pair ?? [])];
  const discs = picked.flatMap((id) => drawing.discs.get(id ?? "") ?? []);
  const harmful = [...toned.keys()].filter((index) => toned.get(index) === colors.harms);
  const spare = Math.min(Math.max(drawing.typical / 8, 9), 16);
  // A road of a few pixels gets a ring, or nobody would find it.
  const specks = step.chosen.roads
    .flatMap((index) => drawing.tracks[index] ?? [])
    .filter(({ points }) => lengthOf(points) < 20);
  return [
    stroked(
      specks.map((track) => circle(middleOf(track).at, 14)),
      colors.text,
      1.5,
    ),
    under(
      harmful.filter((index) => !step.chosen.roads.includes(index)),
      colors.harms,
      0.22,
      5,
    ),
    under(routed, colors.route, 0.5, 7),
    under(
      step.chosen.roads,
      toned.get(step.chosen.roads[0]) ?? colors.accent,
      drawing.typical > 100 ? 0.16 : 0.32,
      spare,
    ),
    filled(
      discs.map(({ at, radius }) => circle(at, radius + 7)),
      colors.accent,
      0.35,
    ),
  ];
}

/** @param {Scene} scene */
function roads({ step, drawing, frame, colors, theme, toned }) {
  const view = frame?.view;
  const palette = view?.colors[theme] ?? [];
  const zones = dottedZones(step.net);
  // Arrowheads clutter a map until it is zoomed in. A lattice has room for them sooner.
  const headed = drawing.typical >= (zones.size ? 42 : 17);
  /** @type {Record<string, string[]>} */
  const paths = { idle: [], closed: [], cross: [], connector: [], harms: [], helps: [] };
  /** @type {string[][]} */
  const shaded = palette.map(() => []);
  drawing.tracks.forEach((track, index) => {
    if (!track) return;
    const road = step.net.roads[index];
    const shade = view?.shades[index] ?? -1;
    // In a view with two sides, colour is the data: there a verdict keeps to the halo.
    const tone = view?.palette === "ramp" && toned.get(index);
    if (road.closed) {
      paths.closed.push(line(track.points));
      paths.cross.push(
        cross(middleOf(track).at, Math.min(Math.max(lengthOf(track.points) / 8, 3.5), 8)),
      );
    } else if (!tone && (road.connector || zones.has(road.from) || zones.has(road.to))) {
      paths.connector.push(line(track.points));
    } else {
      // A selected road shows its direction, however faint or crowded it is.
      const isChosen = step.chosen.roads.includes(index);
      const least = tone || isChosen ? (lengthOf(track.points) > 80 ? 4 : 2.6) : 0;
      const hasHead = headed && (shade >= 0 || drawing.typical >= 60 || !track.paired);
      const width = Math.max(track.width, least);
      const path = polygon(outline({ ...track, width }, hasHead || isChosen));
      if (tone) paths[tone === colors.harms ? "harms" : "helps"].push(path);
      else (shaded[shade] ?? paths.idle).push(path);
    }
  });
  // The strongest go on top, and in a view with two sides those are at both ends.
  const middle = view?.palette === "ramp" ? 0 : palette.length >> 1;
  const order = [...palette.keys()].sort((i, j) => Math.abs(i - middle) - Math.abs(j - middle));
  return [
    stroked(paths.connector, colors.muted, 0.8, DOTTED, 0.5),
    filled(paths.idle, colors.muted, view ? 0.38 : 0.7),
    ...order.map((shade) => filled(shaded[shade], palette[shade])),
    filled(paths.helps, colors.helps),
    filled(paths.harms, colors.harms),
    stroked(paths.closed, colors.muted, 1.6, { dash: "5px,4px" }),
    stroked(paths.cross, colors.text, 2.2),
  ];
}

/** @param {Scene} scene */
function places({ drawing, colors }) {
  const [width, height] = drawing.size;
  const inView = [...drawing.discs.values()].filter(
    ({ at: [x, y], radius }) =>
      radius > 1.1 && x > -30 && x < width + 30 && y > -30 && y < height + 30,
  );
  /** @param {(disc: Disc) => boolean} test */
  const circles = (test) => inView.filter(test).map(({ at, radius }) => circle(at, radius));
  const isSolid = (/** @type {Disc} */ disc) => disc.isEnd && drawing.ends <= 12;
  const isDot = (/** @type {Disc} */ disc) => !disc.isEnd && !disc.holdsName;
  const edge = { color: colors.text, width: drawing.typical > 70 ? 1.6 : 1 };
  return [
    filled(circles(isDot), colors.muted),
    {
      ...filled(
        circles((disc) => !isDot(disc) && !isSolid(disc)),
        colors.surface,
      ),
      line: edge,
    },
    { ...filled(circles(isSolid), colors.text), line: { color: colors.surface, width: 1.5 } },
  ];
}

/** The worst roads carry their rank, so that colour is not the only sign. @param {Scene} scene @param {ReturnType<typeof labelSheet>} sheet */
function badges({ harmful, drawing, colors }, sheet) {
  const discs = harmful.slice(0, RANKED).flatMap((road, rank) => {
    const track = drawing.tracks[road];
    if (!track) return [];
    const { at, right } = middleOf(track);
    const label = {
      at,
      lines: [`${rank + 1}`],
      size: 11,
      color: colors.surface,
      bold: true,
      bare: true,
    };
    // A short road would be hidden under its own badge.
    const isLong = lengthOf(track.points) > 90;
    /** @type {Point[]} */
    const ways = isLong ? [[0, 0]] : [right, [-right[0], -right[1]], ...SIDEWAYS, [0, -1], [0, 1]];
    const fits = (/** @type {number} */ gap) =>
      sheet.beside(label, ways, track.width / 2 + gap, [9, 9]);
    if (![2, 12].some(fits)) return [];
    return [circle(sheet.labels[sheet.labels.length - 1].at, 9)];
  });
  return [{ ...filled(discs, colors.harms), line: { color: colors.surface, width: 1.5 } }];
}
