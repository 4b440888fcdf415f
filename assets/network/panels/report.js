// The lines under the verdict: what was read, or why nothing was.
import { byId, setAttribute } from "../../shared/dom.js";
import { element } from "./dialog.js";

/** @param {(string | Node)[]} lines @param {string} tone */
export function showReport(lines, tone) {
  const [list, said] = [byId("report-lines"), byId("report-lines").textContent];
  list.replaceChildren(...lines.map((line) => element("li", {}, line)));
  setAttribute(byId("report"), "data-report", tone);
  byId("report").hidden = !lines.length;
  if (lines.length && said !== list.textContent)
    byId("report").scrollIntoView({ block: "nearest" });
}
