// Your networks: the list of what this browser has saved, to open, rename, copy or delete.
import { setText } from "../../shared/dom.js";
import { BLANK } from "../model/edits.js";
import * as steps from "../model/state.js";
import { readHeads } from "../storage/database.js";
import { whyNotSaved } from "../storage/keeping.js";
import { tidy } from "../storage/saver.js";
import { button, element, foot, openDialog } from "./dialog.js";
import { showReport } from "./report.js";

/** @typedef {import("../storage/database.js").Head} Head */

const WHERE =
  "They are saved in this browser alone, as you work. Clearing its data deletes them, so download what matters.";
const NONE = "There are none yet. A network is saved here once you edit it, or open it from files.";
const GONE = "That network has been deleted in another tab.";
const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {steps.App} app
 * @param {ReturnType<typeof import("../storage/keeping.js").startKeeping>} keeping
 */
export function startLibrary({ state, changed }, keeping) {
  const { saver } = keeping;
  const list = element("ul", { id: "saved-list" });
  const problem = element("p", { className: "error", role: "alert" });
  /** @type {HTMLDialogElement | null} */
  let dialog = null;
  let queue = Promise.resolve();

  const isOpen = (/** @type {Head} */ { id }) => id === saver.homeOf(state.step).id;

  /** Do something, and list the networks again. @param {() => unknown} work @param {string} [id] whose row gets the focus */
  function run(work, id) {
    queue = queue.then(async () => {
      try {
        problem.textContent = "";
        await work();
        changed();
        await saver.flush();
        const heads = (await readHeads()).filter(({ listed }) => listed);
        const none = element("li", { className: "note" }, NONE);
        list.replaceChildren(...(heads.length ? heads.map(rowOf) : [none]));
        const row = list.children[heads.findIndex((head) => head.id === id)] ?? list;
        (row.querySelector("button") ?? dialog?.querySelector("button"))?.focus();
      } catch (error) {
        problem.textContent = whyNotSaved(error);
      }
    });
  }

  /** @param {Head} head */
  async function open(head) {
    if (!isOpen(head) && !(await keeping.open(head.id))) problem.textContent = GONE;
    else {
      dialog?.close();
      scrollTo(0, 0); // on a phone, the list's button is far below the map
    }
    showReport([], "");
    setText("link-notes", "");
  }

  /** @param {Head} head @param {string} name @param {boolean} isCopy */
  async function saveAs(head, name, isCopy) {
    const work = isOpen(head) ? steps.workOf(state) : await saver.load(head.id);
    if (!work) return void Object.assign(problem, { textContent: GONE });
    const { past, step, future } = work;
    const isInTab = [...state.history.past, ...state.history.future].some(
      ({ opening }) => opening === step.opening,
    );
    const other = isOpen(head) && !isCopy ? state : steps.newState();
    const opening = isCopy ? Math.random() : step.opening;
    /** @template {object} Item @param {Item} item */
    const moved = (item) => ({ ...item, opening });
    if (other !== state) {
      const lists = { past: past.map(moved), future: future.map(moved) };
      steps.resume(other, {
        ...work,
        ...lists,
        step: moved(step),
        results: work.results.map(moved),
      });
      // Undo would otherwise bring back the old name, and save that.
      if (isInTab && !isCopy) steps.forget(state, opening);
    }
    steps.edit(other, { net: { ...step.net, name } });
    saver.note(steps.workOf(other));
    await saver.flush();
    const failure = saver.failureOf(other.step);
    if (failure) problem.textContent = whyNotSaved(failure);
  }

  /** @param {Head} head */
  async function remove(head) {
    const opening = await saver.remove(head.id);
    if (opening === state.step.opening) {
      steps.take(state, steps.openingStep(BLANK));
      showReport([], "");
    }
    if (opening !== undefined) steps.forget(state, opening);
  }

  /** @param {Head} head */
  function rowOf(head) {
    const name = head.name || "Untitled network";
    const marks = [isOpen(head) && "Open now", head.forked && "Second version, from another tab"];
    const facts = [...marks, WHEN.format(head.time), head.summary].filter(Boolean).join(" · ");
    const back = () => run(() => {}, head.id);
    /** @param {string} text @param {() => void} press */
    const action = (text, press) => button(text, press, "quiet", `${text} ${name}`);

    function rename() {
      const box = element("input", { value: head.name, ariaLabel: "New name", maxLength: 200 });
      const form = element("form", {}, box, element("button", { className: "primary" }, "Rename"));
      form.append(button("Cancel", back));
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        const text = box.value.trim();
        run(() => text !== head.name && saveAs(head, text, false), head.id);
      });
      row.replaceChildren(form);
      box.focus();
      box.select();
    }

    function confirm() {
      const [keep, question] = [button("Keep it", back), `Delete ${name}, with its history?`];
      const yes = button("Delete for good", () => run(() => remove(head)), "danger");
      row.replaceChildren(element("p", {}, question), element("span", {}, yes, keep));
      keep.focus();
    }

    const title = button(name, () => run(() => open(head)), "link", `Open ${name}`);
    const copy = () => run(() => saveAs(head, `${name} (copy)`, true));
    const row = element(
      "li",
      {},
      element("div", {}, title, element("p", { className: "note" }, facts)),
      element(
        "span",
        {},
        action("Rename", rename),
        action("Copy", copy),
        action("Delete", confirm),
      ),
    );
    return row;
  }

  function show() {
    const close = button("Close", () => dialog?.close());
    const where = element("p", { className: "note" }, WHERE);
    list.replaceChildren();
    dialog = openDialog("saved", "Your networks", where, list, problem, foot(close));
    run(tidy);
  }

  /** For a visitor who has come back in a new tab, and so sees the textbook. */
  async function offerLast() {
    const heads = await readHeads().catch(() => []);
    const last = heads.find(({ listed }) => listed);
    if (!last) return;
    const name = button(last.name || "Untitled network", () => run(() => open(last)), "link");
    showReport([element("span", {}, "Your work is saved in this browser. Go on with ", name)], "");
  }

  return { offerLast, actions: { saved: show } };
}
