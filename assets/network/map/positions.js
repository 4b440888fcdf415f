// Where the places are: where the network says, or else where the server has laid them out.
import { notify } from "../../shared/messages.js";
import { follower } from "../server/follower.js";

/** @param {import("../model/state.js").State} state @param {() => void} laid is called when a layout comes */
export function startPositions(state, laid) {
  /** @type {{opening: number, points: Map<string, Point>}} */
  let laidOut = { opening: 0, points: new Map() };
  /** @type {{places: Place[] | null, laidOut: unknown, points: Map<string, Point>}} */
  let known = { places: null, laidOut: null, points: new Map() };

  const layout = follower(state, "layout", {
    key() {
      const { places, roads } = state.step.net;
      if (places.every(({ x }) => x !== undefined)) return null;
      return JSON.stringify([state.step.opening, places, roads.map(({ from, to }) => [from, to])]);
    },
    request() {
      const { net } = state.step;
      // A single pair is drawn from left to right. Other trips play no part.
      const trips = net.trips.length === 1 ? net.trips : [];
      return { network: { net: { ...net, trips }, scale: 1, tolls: false }, exact: true };
    },
    /** @param {{places: string[], points: Point[]}} data */
    answer({ places, points }, { opening }) {
      laidOut = { opening, points: new Map(places.map((id, index) => [id, points[index]])) };
      laid();
    },
    refuse: (message) => notify(`The network could not be laid out. ${message}`),
  });

  /** The same map for as long as no place moves. */
  function positions() {
    const { places } = state.step.net;
    const usable = laidOut.opening === state.step.opening ? laidOut : null;
    if (known.places === places && known.laidOut === usable) return known.points;
    known = { places, laidOut: usable, points: new Map() };
    for (const { id, x, y = 0 } of places) {
      const at = x === undefined ? usable?.points.get(id) : [x, y];
      if (at) known.points.set(id, /** @type {Point} */ (at));
    }
    return known.points;
  }

  return { positions, check: layout.check };
}
