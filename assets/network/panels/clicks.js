// A double click is one click. The first may have put another row under the pointer, or turned
// the button into its opposite, such as Stop or Reopen.
import { closest } from "../../shared/dom.js";

const REPEATABLE = ["undo", "redo", "zoom-in", "zoom-out", "previous-rows", "next-rows"];

export function ignoreSecondClicks() {
  /** @param {MouseEvent} event */
  function clicked(event) {
    const button = closest(event.target, "button");
    if (event.detail < 2 || !button || REPEATABLE.includes(button.dataset.action ?? "")) return;
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("click", clicked, true);
}
