// The work outlasts the page: in this tab's storage, and in the address if it fits.
import { publishPlace } from "../../shared/address.js";
import { byId, setText } from "../../shared/dom.js";
import { read, write } from "../../shared/storage.js";
import { throttled } from "../../shared/time.js";
import { hasStarted } from "../model/state.js";
import { encode, writeOptions } from "./link.js";
import { fromVersion1, pack, unpack, VERSION } from "./saved.js";

const KEEP_MS = 400; // Safari allows a hundred changes of address in thirty seconds
const ROOMS = [1000000, 1, 0]; // for the history, in characters: less and less if storage is full

/** @param {import("../model/state.js").App} app */
export function startKeeping({ state }) {
  /** @type {{net: Network | null, text: string | null}} */
  let coded = { net: null, text: null };
  /** @type {Network | null} */
  let coding = null;
  /** The page's own keys in the address. @type {Texts} */
  let published = {};
  /** Those before them, which a reload asks for if it began just before they changed. */
  let earlier = published;
  /** @type {unknown[]} */
  let savedFrom = [];

  const isCoded = () => Boolean(state.step.example) || coded.net === state.step.net;

  async function publish() {
    const { net, example } = state.step;
    if (!hasStarted(state)) return;
    if (isCoded()) {
      const [key, text] = example
        ? ["example", example]
        : coded.text
          ? ["net", coded.text]
          : ["kept", "1"];
      const keys = { [key]: text, ...writeOptions(state) };
      if (!areSame(keys, published)) [earlier, published] = [published, keys];
      publishPlace(published, byId("watch").hasAttribute("open") ? "#watch" : "");
    }
    save();
    if (isCoded() || coding === net) return;
    coding = net;
    const text = await encode(net);
    if (coding === net) [coded, coding] = [{ net, text }, null];
    publish();
  }

  function save() {
    const from = [
      state.step,
      state.history,
      state.show,
      state.look,
      JSON.stringify(published),
      ...state.scans.values(),
    ];
    const isSame = from.length === savedFrom.length && from.every((x, i) => x === savedFrom[i]);
    if (!hasStarted(state) || isSame) return;
    savedFrom = from;
    const store = (/** @type {number} */ room) =>
      write("sessionStorage", "network", {
        version: VERSION,
        value: { ...pack(state, room), keys: published, earlier },
      });
    const isKept = ROOMS.some(store);
    // An older network left in storage would come back in place of this one.
    if (!isKept) write("sessionStorage", "network", null);
    const advice =
      coded.text || state.step.example
        ? "The address holds this network, but a reload will lose its history."
        : "A reload would lose this network: download it under Take it away.";
    setText("storage-note", isKept ? "" : `This browser's storage is full or blocked. ${advice}`);
  }

  /**
   * Bring back this tab's work. Returns whether that is what the address asks for.
   * @param {Texts | null} keys null to take it whatever the address says
   */
  function restore(keys) {
    const stored = /** @type {Spec | null} */ (read("sessionStorage", "network"));
    if (!stored || ![1, VERSION].includes(stored.version)) return false;
    try {
      unpack(state, stored.version === 1 ? fromVersion1(stored.value) : stored.value);
    } catch {
      return false; // damaged
    }
    published = stored.value.keys;
    if (!keys || !Object.keys(keys).length || (keys.kept && published.kept)) return true;
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    return (
      areSame(keys, published) ||
      (visit?.type === "reload" && areSame(keys, stored.value.earlier ?? {}))
    );
  }

  return {
    publish,
    publishSoon: throttled(publish, KEEP_MS),
    save,
    restore,
    isCoded,
    fitsInLink: () => Boolean(state.step.example || coded.text),
  };
}

/** @param {Texts} one @param {Texts} other */
function areSame(one, other) {
  return Object.keys({ ...one, ...other }).every((key) => one[key] === other[key]);
}
