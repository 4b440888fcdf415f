// The page's own keys in a link. docs/network-page.md has the format.
import { placeOf } from "../model/edits.js";
import { Mistake, readNumber } from "../model/numbers.js";
import { choose, VIEWS } from "../model/state.js";

/** @typedef {import("../model/state.js").State} State */

const VERSION = "1";
const LONGEST = 7000; // characters: servers and proxies refuse an address of about 8,000
const WORTH_TRYING = 1500; // places, roads and pairs together

/** The network as the key `net`, or null if it is too large. @param {Network} net */
export async function encode(net) {
  if (net.places.length + net.roads.length + net.trips.length > WORTH_TRYING) return null;
  const packed = new Blob([JSON.stringify(net)])
    .stream()
    .pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  if (bytes.length > LONGEST * 0.75) return null;
  const text = btoa(String.fromCharCode(...bytes));
  return `${VERSION}.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The JSON in the key `net`, for the server to check. @param {string} text */
export async function decode(text) {
  const [version, body = ""] = text.split(".");
  if (Number(version) > Number(VERSION)) {
    throw new Mistake("Its network was written by a later release of Braess Grid.");
  }
  try {
    const binary = atob(body.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    return await new Response(
      bytes.stream().pipeThrough(new DecompressionStream("deflate")),
    ).text();
  } catch {
    throw new Mistake("Its network is damaged or cut short, as mail can do to a long link.");
  }
}

/** What is shown and selected, where that is not the default. @param {State} state @returns {Texts} */
export function writeOptions({ step, show, look }) {
  const [from = "", to = ""] = step.chosen.pair ?? [];
  const options = {
    show: show === "flow" ? "" : show,
    road: step.chosen.roads.map((index) => index + 1).join() || (step.example && "0"),
    from,
    to,
    demand: step.scale === 1 ? "" : String(step.scale),
    tolls: step.tolls ? "1" : "",
    unit: step.example || step.unit !== "minutes" ? "" : step.unit,
    look: look?.map((value) => Number(value.toPrecision(8))).join() ?? "",
  };
  return Object.fromEntries(Object.entries(options).filter(([, text]) => text));
}

/** Apply every good key, and return a sentence for each bad one. @param {State} state @param {Texts} keys */
export function readOptions(state, keys) {
  const { net } = state.step;
  /** @type {Record<string, (text: string) => void>} */
  const readers = {
    demand: (text) => Object.assign(state.step, { scale: readNumber("demand", text, 0, 1e6) }),
    tolls: (text) => Object.assign(state.step, { tolls: oneOf("tolls", text, ["0", "1"]) === "1" }),
    unit(text) {
      const unit = oneOf("unit", text, ["minutes"]);
      Object.assign(state.step, { unit, net: { ...net, time_unit: unit } });
    },
    show: (text) => Object.assign(state, { show: oneOf("show", text, VIEWS) }),
    road(text) {
      const numbers = text === "0" ? [] : text.split(",").map(Number);
      if (!numbers.every((number) => net.roads[number - 1])) {
        throw new Mistake(
          `road must be from 1 to ${net.roads.length}; got “${text.slice(0, 40)}”.`,
        );
      }
      choose(state, { roads: [...new Set(numbers)].map((number) => number - 1) });
    },
    [keys.from === undefined ? "to" : "from"]() {
      const { from = "", to = "" } = keys;
      if (!placeOf(net, from) || !placeOf(net, to))
        throw new Mistake("from and to must be places.");
      choose(state, { roads: [], pair: [from, to] });
    },
    look(text) {
      const [x = "", y = "", zoom = ""] = text.split(",");
      const middle = [x, y].map((part) => readNumber("look", part, -1e50));
      state.look = [middle[0], middle[1], readNumber("look", zoom, 0.01, 1e4)];
    },
  };
  return Object.entries(readers).flatMap(([key, read]) => {
    try {
      if (key in keys) read(keys[key]);
      return [];
    } catch (error) {
      if (error instanceof Mistake) return [`${error.message} It was left out.`];
      throw error;
    }
  });
}

/** @param {string} name @param {string} text @param {string[]} allowed */
function oneOf(name, text, allowed) {
  if (allowed.includes(text)) return text;
  throw new Mistake(`${name} must be one of ${allowed.join(", ")}; got “${text.slice(0, 40)}”.`);
}
