// What the scripts say about roads and places. The server writes the sentences about results.
import { amount, counted } from "./numbers.js";

const POWERS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const OSM_NODE = /^\d{8,}$/; // such an id tells a reader nothing
const MARKS = new Map(Object.entries({ seconds: "s", minutes: "min", hours: "h" }));

/** @param {string} text */
export function short(text, most = 28) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** @param {Road} road */
export function roadTitle({ from, to, name }) {
  const ends = `${short(from)} → ${short(to)}`;
  if (!name) return ends;
  return ends.includes("(") ? `${short(name)} ${ends}` : `${short(name)} (${ends})`;
}

/** @param {Road[]} roads one or more */
export function roadsTitle(roads) {
  const [{ from, to, name }, other] = roads;
  const called = name ? short(name) : "Unnamed road";
  if (!other) return OSM_NODE.test(from) ? called : roadTitle(roads[0]);
  const isStreet = !roads[2] && other.from === to && other.to === from && other.name === name;
  if (!isStreet) return `${roads.length} roads`;
  return name || OSM_NODE.test(from) ? `${called}, both ways` : `${short(from)} ⇄ ${short(to)}`;
}

/** Its time at a flow of x, such as "50 + 0.01·x". @param {Road} road */
export function formula({ a, b, power = 1, capacity }) {
  if (!a || !power) return amount(a + b);
  const load = capacity ? `(x/${amount(capacity)})` : "x";
  const raised = power === 1 ? load : load + (POWERS[power] ?? `^${amount(power)}`);
  return `${b ? `${amount(b)} + ` : ""}${a === 1 ? "" : `${amount(a)}·`}${raised}`;
}

/** @param {number} value @param {string} unit */
export function timeText(value, unit, digits = 4) {
  return amount(value, digits) + unitMark(unit);
}

/** What follows a time, such as " min". @param {string} unit */
export function unitMark(unit) {
  return unit && ` ${MARKS.get(unit) ?? unit}`;
}

/** @param {number} value */
export function signed(value, digits = 4) {
  return (value > 0 ? "+" : "") + amount(value, digits);
}

/** @param {Network} net */
export function summary({ places, roads, trips }) {
  const pairs = `${counted(trips.length, "pair")} with trips`;
  return `${counted(places.length, "place")}, ${counted(roads.length, "road")} and ${pairs}`;
}

/**
 * A road's tooltip.
 * @param {NetworkStep} step @param {number} index @param {Frame | null} frame
 * @param {ScanRow | undefined} row
 */
export function roadTip({ net, unit }, index, frame, row) {
  const road = net.roads[index];
  const lines = [
    `Road ${index + 1}: ${roadTitle(road)}`,
    `Takes ${formula(road)}${road.a ? " with x trips" : ""}`,
  ];
  const { flows, times, view, tolls } = frame ?? {};
  if (road.closed) lines.push("Closed");
  else if (flows && times) {
    lines.push(`Flow ${amount(flows[index], 7)}`, `Time ${timeText(times[index], unit, 7)}`);
  }
  const toll = tolls?.[index] ?? road.toll;
  if (toll) lines.push(`Toll ${amount(toll, 7)}`);
  if (view && view.title !== "Flow, in trips") {
    const value = view.values[index];
    lines.push(`${view.title}: ${view.palette === "ramp" ? amount(value, 7) : signed(value, 7)}`);
  }
  if (row?.verdict === "essential") lines.push("Some trips have no other route");
  if (row?.change && ["harms", "helps"].includes(row.verdict)) {
    lines.push(
      `Closing ${row.roads.length > 1 ? (row.roads.length > 2 ? "its street" : "it both ways") : "it"} ${row.change < 0 ? "saves" : "costs"} ${timeText(Math.abs(row.change), unit, 6)} in all`,
    );
  }
  return lines.join("\n");
}

/** @param {Network} net @param {string} id */
export function placeNote({ roads, trips }, id) {
  const touching = roads.filter(({ from, to }) => from === id || to === id).length;
  const [leaving, arriving] = [0, 1].map((end) =>
    trips.reduce((sum, trip) => sum + (trip[end] === id ? trip[2] : 0), 0),
  );
  const ends =
    leaving || arriving
      ? ` Trips: ${amount(leaving, 6)} from here, ${amount(arriving, 6)} to here.`
      : "";
  return `It has ${counted(touching, "road")}.${ends}`;
}
