// A table whose header we do not know: its first rows, with a choice of role above each column.
import { element } from "./dialog.js";

/** @type {Texts} */
const TITLES = {
  a: "a (congestion)",
  b: "b (time when empty)",
  free_flow_time: "free-flow time",
  two_way: "two-way",
  id: "id of a place",
  x: "x or longitude",
  y: "y or latitude",
};
const AND = new Intl.ListFormat("en-GB");

/** @param {UnknownTable} table @param {(columns: Texts) => void} matched called once a layout has all that it needs */
export function matcher({ file, header, has_header, rows, matched: guessed, layouts }, matched) {
  const roles = [...new Set(layouts.flatMap(({ needs, optional }) => [...needs, ...optional]))];
  const titleOf = (/** @type {string} */ role) => TITLES[role] ?? role;
  const names = header.map((name, index) => (has_header && name) || `Column ${index + 1}`);
  const selects = names.map((name, index) => {
    const options = roles.map((value) => element("option", { value }, titleOf(value)));
    const none = element("option", { value: "" }, "not read");
    const select = element("select", { ariaLabel: `${name} holds` }, none, ...options);
    select.value = roles.find((role) => guessed[role] === index + 1) ?? "";
    select.addEventListener("change", () => choose(select));
    return select;
  });

  /** @param {HTMLSelectElement} changed */
  function choose(changed) {
    for (const other of selects)
      if (other !== changed && other.value === changed.value) other.value = "";
    const columnOf = (/** @type {string} */ role) => selects.findIndex((x) => x.value === role) + 1;
    const whole = layouts.filter(({ needs }) => needs.every(columnOf));
    const layout = whole.find(({ needs }) => needs.includes(changed.value)) ?? whole[0];
    if (!layout && !isSent) return;
    isSent = Boolean(layout);
    // A role that the header suggested and the user took away must be said to be absent.
    const said = [...(layout?.needs ?? []), ...(layout?.optional ?? [])].filter(
      (role) => columnOf(role) || guessed[role],
    );
    matched(Object.fromEntries(said.map((role) => [role, String(columnOf(role) || "")])));
  }
  let isSent = false;

  /** @param {"th" | "td"} tag @param {(Node | string)[]} cells */
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const head = element("thead", {}, line("th", names), line("td", selects));
  const body = element("tbody", {}, ...rows.map((cells) => line("td", cells)));
  const needs = [...new Set(layouts.map(({ holds }) => holds))].map((kind) => {
    const ways = layouts.filter(({ holds }) => holds === kind);
    return `For ${kind}: ${ways
      .map((way) => AND.format(way.needs))
      .join("; or ")
      .replaceAll("_", " ")}.`;
  });
  const section = element(
    "section",
    { className: "matcher", ariaLabel: `The columns of ${file}` },
    element("h3", {}, `What do the columns of ${file} hold?`),
    element("div", {}, element("table", {}, head, body)),
    element("p", { className: "note" }, needs.join(" ")),
  );
  section.dataset.file = file;
  return section;
}
