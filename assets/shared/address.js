// The address bar, and the links to other pages. Every address carries Explore's scenario, and
// after it the page's own keys. Those wait in this tab while the user is on another page.
import { PREFIX } from "./connection.js";
import { all, setAttribute } from "./dom.js";
import { searchOf, writeQuery } from "./query.js";
import { tabStore } from "./storage.js";

/** @typedef {{query: string, anchor: string}} Place */

const RETRY_MS = 2000;
const places = tabStore("places", 1, () => /** @type {Record<string, Place>} */ ({}));

/** What the address should be, while the browser refuses to change it. @type {string | null} */
let refused = null;
/** @type {string | null} */
let scenario = null;

/** Explore's keys in the address that this page was opened with, as the server read them. */
export function arrivalQuery() {
  return writeQuery(JSON.parse(main().dataset.scenario ?? "{}"));
}

/** For Explore. @param {string} query @param {string} anchor */
export function publishScenario(query, anchor = "") {
  scenario = query;
  replaceAddress(searchOf(query) + anchor);
  refreshLinks();
}

/** For the other pages. @param {Texts} keys the page's own @param {string} anchor */
export function publishPlace(keys, anchor = "") {
  const query = writeQuery(keys);
  places.set({ ...places.get(), [main().dataset.page ?? ""]: { query, anchor } });
  replaceAddress(searchOf(scenarioQuery(), query) + anchor);
  refreshLinks();
}

export function refreshLinks() {
  const stored = places.get();
  for (const link of all("[data-to]")) {
    const page = link.dataset.to ?? "";
    const { query = "", anchor = "" } = link.dataset.keys
      ? { query: link.dataset.keys }
      : (stored[page] ?? {});
    const path = page === "explore" ? PREFIX : PREFIX + page;
    setAttribute(link, "href", path + searchOf(scenarioQuery(), query) + anchor);
  }
  for (const link of all("[data-export]")) {
    const path = `${PREFIX}api/export/${link.dataset.export}`;
    setAttribute(link, "href", path + searchOf(scenarioQuery()));
  }
}

/** A link to Explore has a scenario of its own. Any other gains this one. @param {string} href */
export function withScenario(href) {
  const url = new URL(href, location.href);
  if (url.pathname === new URL(PREFIX, location.href).pathname) return href;
  return url.pathname + searchOf(scenarioQuery(), url.search.slice(1)) + url.hash;
}

/** The whole address of what is on screen. */
export function address() {
  return refused ?? location.href;
}

function scenarioQuery() {
  return scenario ?? arrivalQuery();
}

/** @param {string} rest the query and the anchor */
function replaceAddress(rest) {
  const wasRefused = refused !== null;
  refused = location.origin + location.pathname + rest;
  if (!wasRefused) tryAddress();
}

/** Safari throws if the address changes too often. */
function tryAddress() {
  try {
    if (refused !== location.href) history.replaceState(history.state, "", refused);
    refused = null;
  } catch {
    setTimeout(tryAddress, RETRY_MS);
  }
}

function main() {
  return all("main")[0];
}
