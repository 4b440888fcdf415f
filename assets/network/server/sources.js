// Naming a network to the server: as a base that it has been sent, and the edit made since.
import { difference, sizeOf } from "../model/difference.js";

/** @typedef {{net: Network, id: string | null, packed?: Promise<Blob>}} Base */

const MOST_CHANGES = 1000;
const REMEMBERED = 4;

/** Latest first. @type {Base[]} */
let bases = [];

/** A base without an id has yet to be sent. @param {Network} net */
export function describe(net) {
  const size = net.places.length + net.roads.length + net.trips.length;
  const most = Math.min(2 + size / 4, MOST_CHANGES);
  const base = bases.find((each) => each.net === net);
  for (const near of base ? [base] : bases) {
    if (Math.abs(near.net.roads.length - net.roads.length) > most) continue;
    const edit = difference(near.net, net);
    if (sizeOf(edit) <= most) return { base: remember(near), edit };
  }
  return { base: remember({ net, id: null }), edit: difference(net, net) };
}

/** Its JSON, in gzip. The bytes stay the same, and so does the digest. @param {Base} base */
export function packed(base) {
  base.packed ??= new Response(
    new Blob([JSON.stringify(base.net)]).stream().pipeThrough(new CompressionStream("gzip")),
  ).blob();
  return base.packed;
}

/** The id of the latest network sent, whose equilibrium is a good start for the next. */
export function latestId() {
  return bases.find(({ id }) => id)?.id ?? null;
}

/** @param {Base} base */
function remember(base) {
  bases = [base, ...bases.filter((other) => other !== base)].slice(0, REMEMBERED);
  return base;
}
