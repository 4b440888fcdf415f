// The work outlasts the page: in this browser's storage, and in the address if it fits.
import { publishPlace } from "../../shared/address.js";
import { byId, setText } from "../../shared/dom.js";
import { notify } from "../../shared/messages.js";
import { read, tabStore, write } from "../../shared/storage.js";
import { throttled } from "../../shared/time.js";
import { hasStarted, resume, workOf } from "../model/state.js";
import { encode, writeOptions } from "./link.js";
import { takenOver } from "./release.js";
import { isListed, startSaver, tidy } from "./saver.js";

/** @typedef {{id: string, writer: string, keys: Texts, earlier: Texts}} Tab */

const KEEP_MS = 400; // Safari allows a hundred changes of address in thirty seconds
const FORKED = "Another tab changed this network too. Both versions are kept, under Your networks.";

/** Which network this tab has open, and the keys that its address had. */
const tab = tabStore("network-tab", 1, () => /** @type {Tab | null} */ (null));

/** @param {import("../model/state.js").App} app */
export function startKeeping({ state }) {
  const saver = startSaver(settled);
  /** @type {{net: Network | null, text: string | null}} */
  let coded = { net: null, text: null };
  /** @type {Network | null} */
  let coding = null;
  /** The page's own keys in the address. @type {Texts} */
  let published = {};
  /** Those before them, which a reload asks for if it began just before they changed. */
  let earlier = published;
  let followed = { history: state.history, result: state.results.at(-1) };
  let noted = { opening: 0, id: "" };

  const isCoded = () => Boolean(state.step.example) || coded.net === state.step.net;
  const fitsInLink = () => Boolean(state.step.example || coded.text);
  const publishSoon = throttled(publish, KEEP_MS);

  async function publish() {
    const { net, example } = state.step;
    if (!hasStarted(state)) return;
    if (isCoded()) {
      const [key, text] = example
        ? ["example", example]
        : coded.text
          ? ["net", coded.text]
          : ["kept", saver.homeOf(state.step).id];
      const keys = { [key]: text, ...writeOptions(state) };
      if (!areSame(keys, published)) [earlier, published] = [published, keys];
      publishPlace(published, byId("watch").hasAttribute("open") ? "#watch" : "");
    }
    note();
    saver.flush();
    if (isCoded() || coding === net) return;
    coding = net;
    const text = await encode(net);
    if (coding === net) [coded, coding] = [{ net, text }, null];
    publish();
  }

  function note() {
    if (!hasStarted(state)) return;
    saver.note(workOf(state));
    const [{ opening }, { id, writer }] = [state.step, saver.homeOf(state.step)];
    if (noted.opening === opening && noted.id !== id) notify(FORKED);
    noted = { opening, id };
    // After a failure the address is newer than what is stored, so a reload must read it.
    const keys = saver.failureOf(state.step) ? {} : published;
    tab.set({ id, writer, keys, earlier: keys === published ? earlier : {} });
  }

  function settled() {
    const failure = saver.failureOf(state.step);
    const advice = fitsInLink()
      ? "Its link holds this network, but not its history."
      : "Closing this page would lose this network.";
    setText("storage-note", failure ? `${whyNotSaved(failure)} ${advice}` : "");
    byId("storage-trouble").hidden = !failure;
    if (hasStarted(state) && noted.id !== saver.homeOf(state.step).id) publishSoon();
    note();
    const { past, future } = state.history;
    saver.keepOnly(new Set([...past, state.step, ...future].map(({ opening }) => opening)));
  }

  /** Whether it was there. @param {string} id */
  async function open(id) {
    note();
    const work = await saver.load(id);
    if (work) resume(state, work);
    return Boolean(work);
  }

  /** The tab's last keys, if it had work. @returns {Promise<Partial<Tab> | null>} */
  async function restoreTab() {
    const last = tab.get();
    try {
      await tidy();
      // A write that was finished after the page had closed may have met another tab's.
      if (last && ((await open(last.writer)) || (await open(last.id)))) return last;
    } catch {
      // Storage is blocked, which the first write will say.
    }
    return takeOver();
  }

  async function takeOver() {
    const old = /** @type {Spec | null} */ (read("sessionStorage", "network"));
    if (old?.version !== 1) return null;
    let found;
    try {
      found = takenOver(old.value);
    } catch {
      return null; // damaged
    }
    for (const work of found.works) saver.note(work);
    for (const work of found.works.slice(0, found.at + 1)) resume(state, work);
    note();
    await saver.flush();
    if (!saver.atRisk().length) write("sessionStorage", "network", null);
    return { keys: old.value.keys, earlier: old.value.earlier };
  }

  /**
   * Bring back this tab's work, so that Undo leads from a link to it. Returns whether the network
   * that the address asks for is now open.
   * @param {Texts} keys
   */
  async function restore(keys) {
    const last = await restoreTab();
    published = last?.keys ?? {};
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
      performance.getEntriesByType("navigation")
    );
    const isSame =
      !Object.keys(keys).length ||
      areSame(keys, published) ||
      (keys.kept === "1" && Boolean(published.kept)) ||
      (visit?.type === "reload" && areSame(keys, last?.earlier ?? {}));
    if (last && isSame) return true;
    return Boolean(keys.kept) && open(keys.kept).catch(() => false);
  }

  addEventListener("beforeunload", (event) => {
    const isInLink = (/** @type {Work} */ { step }) => step.net === state.step.net && fitsInLink();
    if (saver.atRisk().some((work) => isListed(work) && !isInLink(work))) event.preventDefault();
  });

  return {
    saver,
    publish,
    follow() {
      saver.note(workOf(state));
      // An edit or a result is saved at once. A drag or a view can wait for the address.
      const isChanged = state.history !== followed.history && state.gesture === undefined;
      const result = state.results.filter(({ lasts }) => lasts).at(-1);
      if (isChanged || result !== followed.result) saver.flush();
      followed = { history: state.history, result };
      publishSoon();
    },
    leave() {
      note();
      saver.leave();
    },
    open,
    restore,
    isCoded,
    fitsInLink,
  };
}

/** @param {unknown} error */
export function whyNotSaved(error) {
  const name = /** @type {Error} */ (error)?.name;
  if (name === "QuotaExceededError")
    return "This browser's storage is full, so your work is not saved. Deleting a network makes room.";
  if (name === "VersionError")
    return "A later release of Braess Grid uses this browser's storage, so your work is not saved.";
  return "This browser's storage is blocked, so your work is not saved.";
}

/** @param {Texts} one @param {Texts} other */
function areSame(one, other) {
  return Object.keys({ ...one, ...other }).every((key) => one[key] === other[key]);
}
