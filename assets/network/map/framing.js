// What is in view. The state has where the view is going, and this glides there.
import { cameraOf, homeOf, LEGEND_PX, lookBetween, TITLE_PX } from "./camera.js";

const GLIDE_MS = 220;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {import("../model/state.js").State} state @param {() => Plan} plan @param {() => Point} size */
export function startFraming(state, plan, size) {
  let home = homeOf([]);
  /** The positions that `home` suits. @type {{positions: Map<string, Point>, opening: number} | null} */
  let fitted = null;
  /** @type {{from: Look, start: number} | null} */
  let glide = null;

  /** Where the view is going. @param {Point} within the picture's size */
  function camera(within = size(), look = state.look) {
    const { positions, courses } = plan();
    if (fitted?.positions !== positions) {
      const points = [...positions.values()];
      if (!suits(points)) {
        const bends = courses.flatMap((course) => course?.points.slice(1, -1) ?? []);
        [home, glide] = [homeOf(points.concat(bends), state.step.net.crs), null];
      }
      holdStill();
    }
    return cameraOf(home, look, within, marginOf(within[0]));
  }

  /** Where the view is at this moment. */
  function present() {
    const target = camera();
    const share = glide ? (performance.now() - glide.start) / GLIDE_MS : 1;
    if (share >= 1) glide = null;
    return glide
      ? camera(size(), lookBetween(glide.from, target.look, 1 - (1 - share) ** 3))
      : target;
  }

  /** A rename or an Undo must not move the picture, unless it loses a place. @param {Point[]} points */
  function suits(points) {
    if (fitted?.opening !== state.step.opening) return false;
    const known = new Set([...fitted.positions.values()].map(String));
    const [width, height] = size();
    const lens = cameraOf(home, null, size(), marginOf(width));
    const isInView = (/** @type {Point} */ [x, y]) =>
      x > 0 && x < width && y > TITLE_PX && y < height - LEGEND_PX;
    const stayed = points.filter((point) => known.has(String(point)));
    const isAlike = stayed.length > 0 && 2 * stayed.length >= known.size;
    return isAlike && points.map(lens.toPixels).every(isInView);
  }

  /** Room for the labels, which are largest on a small network. @param {number} width */
  function marginOf(width) {
    const { places } = state.step.net;
    if (places.length <= 12) return Math.min(width / 13, 64);
    if (places.length > 120 || plan().isMap) return 22;
    const hasNames = places.some(({ id }) => id.length > 6);
    return hasNames && width > 560 ? 78 : Math.min(width / 14, 56);
  }

  /** After an edit on the canvas itself, the picture must not jump to fit it. */
  function holdStill() {
    fitted = { positions: plan().positions, opening: state.step.opening };
  }

  return {
    camera,
    present,
    holdStill,
    home: () => home,
    isGliding: () => glide !== null,
    /** The next picture is fitted to the places afresh. */
    refit() {
      fitted = null;
    },
    /** @param {Look | null} look null is the whole network @param {boolean} glides */
    go(look, glides) {
      const from = present().look;
      if (!look) fitted = null;
      state.look = look;
      camera();
      glide = glides && !calm.matches ? { from, start: performance.now() } : null;
    },
  };
}
