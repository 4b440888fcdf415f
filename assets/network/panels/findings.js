// The list of a study's findings, and rows of closures for the best set.
import { byId } from "../../shared/dom.js";
import { amount } from "../model/numbers.js";
import { roadsNow } from "../model/results.js";
import { isSmall } from "../model/state.js";
import { roadsTitle, unitMark } from "../model/words.js";
import { showRows } from "./lists.js";

/** @type {Texts} */
const MEANINGS = {
  robust: "The saving survives other assumptions, such as more or less traffic",
  fragile: "The saving can vanish under other assumptions, such as more or less traffic",
};

/** @param {NetworkStep} step @param {Result | null} result @param {boolean} running */
export function showFindings(step, result, running) {
  /** @type {Scan | undefined} */
  const scan = result?.value;
  const titles = ["Road", savingTitle(scan?.isRated ? "Saves" : "Closing saves", step.unit)];
  showHeader("scan", [...titles, scan?.isRated ? "How\u00a0sure" : "Share"]);
  if (!result || !scan) return showRows("scan", []);
  const rows = scan.findings.map((finding, rank) => {
    const { title, where, data, isChosen, isClosed } = closureRow(step, result, finding);
    const [saving, share] = [
      -finding.change,
      `${amount((-100 * finding.change) / scan.total, scan.isRated && -finding.change < scan.total / 100 ? 2 : 3)}%`,
    ];
    const row = { data, isChosen, rank: rank + 1 };
    if (!scan.isRated) return { ...row, cells: [title, amount(saving), share], details: [where] };
    const { rating, sure } = finding;
    const button = {
      text: isClosed ? "Reopen" : "Close",
      label: `${isClosed ? "Reopen" : "Close"} ${title}`,
      data: { ...data, action: "shut" },
    };
    return {
      ...row,
      cells: [title, amount(saving, 3), rating === "untested" && running ? "…" : rating],
      details: [where, share],
      tag: { kind: rating, title: MEANINGS[rating] ?? "" },
      more: isChosen ? { text: sure, button } : undefined,
    };
  });
  showRows("scan", rows);
}

/**
 * A result's closure, as the network is now.
 * @param {NetworkStep} step @param {Result} result @param {{roads: number[], label: string}} closure
 */
export function closureRow({ net, chosen }, result, { roads: then, label }) {
  const was = then.map((road) => result.traffic.net.roads[road]);
  const roads = roadsNow(result, net, then).filter((road) => road >= 0);
  const now = roads.map((road) => net.roads[road]);
  const isClosed = now.length > 0 && now.every(({ closed }) => closed);
  const isRenamed = now.length > 0 && now[0].name !== was[0].name;
  const isLabelled = label && !isSmall(net) && !isRenamed;
  const [name, ...rest] = isLabelled ? label.split(", ") : [roadsTitle(now.length ? now : was)];
  const since = now.length ? (isClosed && !was[0].closed ? ", now closed" : "") : ", now deleted";
  return {
    title: name + since,
    where: rest.join(", ").replace(/^between (.+?) and /, "$1 – "),
    data: { action: "harmful", roads: String(roads) },
    isChosen: roads.length > 0 && roads.every((road) => chosen.roads.includes(road)),
    isClosed,
  };
}

/** @param {string} title @param {string} unit */
export function savingTitle(title, unit) {
  return unit ? `${title},${unitMark(unit).replace(" ", "\u00a0")}` : title;
}

/** @param {string} name @param {string[]} titles */
export function showHeader(name, titles) {
  for (const [index, cell] of [...byId(`${name}-head`).querySelectorAll("th")].entries()) {
    if (cell.textContent !== titles[index]) cell.textContent = titles[index];
  }
}

/** What the map's numbered badges stand for. @param {NetworkStep} step @param {Result | undefined} result @param {number} most */
export function ranking(step, result, most) {
  /** @type {Finding[]} */
  const findings = result?.value.findings.slice(0, most) ?? [];
  const names = findings.map((finding, rank) => {
    const { title, where } = closureRow(step, /** @type {Result} */ (result), finding);
    const rating = finding.rating === "untested" ? "" : ` (${finding.rating})`;
    return `${rank + 1}.\u00a0${[title, where].filter(Boolean).join(", ")}${rating}`;
  });
  return names.length ? `By rank: ${names.join("; ")}.` : "";
}
