// The two canvases: the network, and over it what stays put.
import { byId } from "../../shared/dom.js";
import { surroundOf } from "./legend.js";
import { boxOf } from "./lines.js";
import { paintLayer } from "./pen.js";
import { groundOf } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */

const CROWDED = 1200; // roads in view, above which a moving picture slides
const MOST_BLANK = 0.25; // of the view, that a slide may uncover
const MOST_GROWTH = 2.5;

export function startScreen() {
  const figure = byId("network-figure");
  const [ground, surround] = [0, 1].map(() => document.createElement("canvas"));
  for (const canvas of [ground, surround]) canvas.setAttribute("aria-hidden", "true");
  figure.prepend(ground, surround);
  /** @type {Scene | null} */
  let painted = null;
  let paints = 0;

  return {
    /** @param {Scene} scene */
    paint(scene) {
      const { drawing, colors } = scene;
      const layers = [groundOf(scene), surroundOf(scene)];
      paintLayer(ground, layers[0], drawing.size, colors);
      paintLayer(surround, layers[1], drawing.size, colors);
      ground.style.transform = "";
      painted = scene;
      // A canvas cannot be read, so tests and benchmarks find here what it shows, and when.
      Object.assign(figure, { scene, layers });
      figure.dataset.paints = String(++paints);
    },
    /**
     * Move the picture as it is, where painting it again would hold up the hand.
     * @param {import("./camera.js").Lens} lens @returns {boolean} whether that was good enough
     */
    slide(lens) {
      if (!painted || painted.drawing.inView.length <= CROWDED) return false;
      const { size, inView, tracks } = painted.drawing;
      const [from, growth] = [painted.lens, lens.scale / painted.lens.scale];
      const [left, right, top, bottom] = boxOf(
        [from.toPoint([0, 0]), from.toPoint(size)].map(lens.toPixels),
      );
      const across = Math.max(Math.min(right, size[0]) - Math.max(left, 0), 0) / size[0];
      const down = Math.max(Math.min(bottom, size[1]) - Math.max(top, 0), 0) / size[1];
      const isWhole = inView.length === tracks.length;
      if (growth > MOST_GROWTH || (!isWhole && across * down < 1 - MOST_BLANK)) return false;
      ground.style.transform = `translate(${left}px, ${top}px) scale(${growth})`;
      if (growth !== 1)
        paintLayer(surround, surroundOf({ ...painted, lens }), size, painted.colors);
      return true;
    },
    scene: () => painted,
  };
}
