// What stays put while the network moves: its title, scale bar and credit, and the legend below.
import { amount } from "../model/numbers.js";
import { short } from "../model/words.js";
import { SLEEPERS } from "./backdrop.js";
import { isDegrees, KM_PER_DEGREE, LEGEND_PX, TITLE_PX } from "./camera.js";
import { lengthOf } from "./lines.js";
import { box, circle, cross, filled, stroked } from "./marks.js";
import { CLOSED, DOTTED, dottedZones, PROPOSED } from "./roads.js";
import { LETTER } from "./room.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("./marks.js").Mark} Mark */
/** @typedef {import("./marks.js").Label} Label */
/** @typedef {import("./marks.js").Layer} Layer */
/** @typedef {{text: string, draw: (line: Point[], middle: Point) => Mark[], badge?: boolean}} Key */

const SCALE_PX = 182;
const BAR_PX = 110; // the longest scale bar
const ROW_PX = 36;

/**
 * The screen has one row of keys, with those that fit. A file has all, and grows to hold them.
 * @param {Scene} scene @returns {Layer & {height: number}}
 */
export function surroundOf(scene, isForFile = false) {
  const { frame, drawing, colors, theme, step } = scene;
  const [width, height] = drawing.size;
  const [view, top] = [frame?.view, height - LEGEND_PX];
  const rows = rowsOf(keysOf(scene, isForFile), width - 24, view ? SCALE_PX + 24 : 0);
  if (!isForFile) rows.length = 1;
  const more = (rows.length - 1) * ROW_PX;
  const { marks, labels } = corners(scene);
  marks.push(
    filled([box(0, 0, width, TITLE_PX), box(0, top, width, LEGEND_PX + more)], colors.surface),
  );
  /** @param {string} text @param {Point} at @param {Partial<Label>} style */
  const write = (text, at, style = {}) =>
    labels.push({ at, lines: [text], size: 11, color: colors.muted, bare: true, ...style });
  // A file has the name as its heading.
  const title = isForFile ? "" : short(step.net.name, Math.floor(width / 11));
  if (title) write(title, [6, 12], { size: 13, align: "start" });

  rows.forEach(({ keys, used }, row) => {
    let [x, y] = [(width - used) / 2, top + row * ROW_PX];
    if (view && !row) {
      const palette = view.colors[theme];
      const step = SCALE_PX / palette.length;
      marks.push(
        ...palette.map((color, i) => filled([box(x + step * i, y + 20, step + 0.6, 7)], color)),
      );
      write(view.title, [x + SCALE_PX / 2, y + 10]);
      for (const [i, text] of view.ticks.entries()) {
        if (text) write(text, [x + (SCALE_PX / 2) * i, y + 36]);
      }
      x += SCALE_PX + 24;
    }
    for (const key of keys) {
      const [across, down] = [x + widthOf(key) / 2, y + (row ? 29.5 : 23.5)];
      marks.push(
        ...key.draw(
          [
            [across - 22, down],
            [across + 22, down],
          ],
          [across, down],
        ),
      );
      write(key.text, [across, down - 14.5]);
      if (key.badge) write("1", [across, down], { size: 10, color: colors.surface, bold: true });
      x += widthOf(key);
    }
  });
  return { marks, labels, height: height + more };
}

/** The scale bar, the credit and the mark of estimated trips, with the room that each takes. @param {Scene} scene */
export function corners({ step: { net }, drawing, lens, colors }) {
  const [width, floor] = [drawing.size[0], drawing.size[1] - LEGEND_PX];
  /** @type {Layer & {rooms: {at: Point, half: Point}[]}} */
  const { marks, labels, rooms } = { marks: [], labels: [], rooms: [] };
  /** @param {number} x @param {number} y @param {number} across @param {number} down */
  function plate(x, y, across, down, color = colors.surface, opacity = 0.8) {
    marks.push(filled([box(x, y, across, down)], color, opacity));
    rooms.push({ at: [x + across / 2, y + down / 2], half: [across / 2, down / 2] });
  }
  if (net.places.length > 1 && isDegrees(net.crs, lens.toPoint([width / 2, floor / 2])[1])) {
    const { text, pixels } = scaleBar(lens.scale / KM_PER_DEGREE);
    plate(2, floor - 24, pixels + 8, 24);
    const [left, right, y] = [6, 6 + pixels, floor - 5];
    marks.push(
      stroked(
        [
          [
            [left, y - 5],
            [left, y],
            [right, y],
            [right, y - 5],
          ],
        ],
        colors.text,
        1.2,
      ),
    );
    labels.push({ at: [left + pixels / 2, y - 9], lines: [text], size: 10.5, color: colors.text });
  }
  if (net.credit) {
    const credit = short(net.credit, Math.floor((width - BAR_PX - 24) / (LETTER * 10)));
    const across = credit.length * LETTER * 10 + 4;
    plate(width - across, floor - 16, across, 16);
    labels.push({
      at: [width - 4, floor - 8],
      lines: [credit],
      size: 10,
      color: colors.muted,
      align: "end",
    });
  }
  if (net.estimate) {
    plate(6, TITLE_PX + 4, 104, 20, colors.estimated, 1);
    const style = { size: 11.5, color: colors.text, bold: true, bare: true };
    labels.push({ at: [58, TITLE_PX + 14], lines: ["Estimated trips"], ...style });
  }
  return { marks, labels, rooms };
}

/** The longest round length that fits. @param {number} pixelsPerKm */
export function scaleBar(pixelsPerKm) {
  const most = BAR_PX / pixelsPerKm;
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
  return { text: km < 1 ? `${amount(1000 * km)} m` : `${amount(km)} km`, pixels: km * pixelsPerKm };
}

/** @param {Key} key */
function widthOf({ text }) {
  return Math.max(text.length * LETTER * 11, 48) + 18;
}

/** @param {Key[]} keys @param {number} width @param {number} taken at the start of the first row */
function rowsOf(keys, width, taken) {
  /** @type {{keys: Key[], used: number}[]} */
  const rows = [{ keys: [], used: taken }];
  for (const key of keys) {
    if (rows[rows.length - 1].used + widthOf(key) > width) rows.push({ keys: [], used: 0 });
    const row = rows[rows.length - 1];
    row.keys.push(key);
    row.used += widthOf(key);
  }
  return rows;
}

/** Most important first: a phone has room for one. @param {Scene} scene @param {boolean} isForFile @returns {Key[]} */
function keysOf(
  { step: { net, chosen }, plan, drawing, frame, colors, toned, ranked, marked, proposed },
  isForFile,
) {
  const { palette, shades = [] } = frame?.view ?? {};
  const tones = [...toned.values()];
  const idle = { diverging: "No change", verdict: "No effect" }[String(palette)] ?? "Unused";
  // In a view with two sides, a verdict is only a halo.
  const verdict = { opacity: palette === "ramp" ? 1 : 0.25 };
  const has = (/** @type {string} */ kind) => net.backdrop?.some((x) => x.kind.startsWith(kind));
  /** @param {string} color @param {number} width @returns {Key["draw"]} */
  const line =
    (color, width, more = {}) =>
    (points) => [stroked([points], color, width, more)];
  /** @param {unknown} isNeeded @param {string} text @param {Key["draw"]} draw */
  const key = (isNeeded, text, draw, badge = false) => (isNeeded ? [{ text, draw, badge }] : []);
  const isDotted = (/** @type {number} */ road) =>
    net.roads[road].connector && lengthOf(drawing.tracks[road]?.points ?? []) > 8;
  const harms = line(colors.harms, 7, verdict);
  const hasRings =
    drawing.ends > 12 && [...drawing.discs.values()].some((x) => x.isEnd && x.radius > 2);
  return [
    ...key(
      ranked.length,
      "Harmful, by rank",
      (points, at) => [
        ...harms(points, at),
        stroked([circle(at, 8)], colors.surface, 1.5, { fill: colors.harms }),
      ],
      true,
    ),
    ...key(!ranked.length && tones.includes(colors.harms), "Harmful road", harms),
    ...key(tones.includes(colors.helps), "Helpful road", line(colors.helps, 7, verdict)),
    ...key(proposed.length, "Proposed", line(colors.proposed, 3, PROPOSED)),
    ...key(
      net.roads.some(({ closed }) => closed),
      "Closed",
      (points, at) => [
        stroked([points], colors.muted, 1.6, CLOSED),
        stroked(cross(at, 4), colors.text, 2.2),
      ],
    ),
    ...key(
      shades.some((shade, road) => shade < 0 && !net.roads[road].closed),
      idle,
      line(colors.idle, 2),
    ),
    ...key(
      dottedZones(net).size || drawing.inView.some(isDotted),
      net.places.some(({ gate }) => gate) ? "Link at the map's edge" : "Link to a zone",
      line(colors.muted, 1, DOTTED),
    ),
    ...key(plan.isMap && hasRings, "Trips start or end", (_, at) => [
      stroked([circle(at, 3.5)], colors.text, 1.2),
    ]),
    ...key(isForFile && chosen.pair, "Routes", line(colors.route, 9, { opacity: 0.5 })),
    ...key(isForFile && marked.length, "Highlighted", line(colors.route, 9, { opacity: 0.5 })),
    ...key(
      isForFile && chosen.roads.length,
      "Selected",
      line(toned.get(chosen.roads[0]) ?? colors.accent, 12, { opacity: plan.isMap ? 0.5 : 0.25 }),
    ),
    ...key(isForFile && has("water"), "Water", line(colors.water, 8)),
    ...key(isForFile && has("railway"), "Railway", (points) => [
      stroked([points], colors.idle, 0.8),
      stroked([points], colors.idle, 5, SLEEPERS),
    ]),
  ];
}
