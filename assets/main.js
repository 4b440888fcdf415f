// Start Dash, wait for the page that it renders, and give that page its behaviour.
import { startExplore } from "./explore/page.js";
import { startBounds } from "./pages/bounds.js";
import { startLearn } from "./pages/learn.js";
import { startPrevalence } from "./pages/prevalence.js";
import { makeBoxes } from "./shared/boxes.js";
import { startDash } from "./shared/callbacks.js";
import { watchConnection } from "./shared/connection.js";
import { connectControls } from "./shared/controls.js";
import { appears } from "./shared/dom.js";
import { fontIsIn } from "./shared/font.js";
import { watchLooks } from "./shared/looks.js";
import { loadPlotly, scaleForPrint } from "./shared/plotly.js";

/** @type {Record<string, () => Page>} */
const PAGES = {
  explore: startExplore,
  prevalence: startPrevalence,
  bounds: startBounds,
  learn: startLearn,
};

async function main() {
  if (document.documentElement.dataset.broken === "all") return;
  watchConnection();
  loadPlotly();
  scaleForPrint();
  await Promise.all([fontIsIn(), loadNetworkPage()]);
  startDash();
  const name = (await appears(document.body, "main")).dataset.page ?? "";
  document.title = `${name[0].toUpperCase()}${name.slice(1)} · Braess Grid`;
  makeBoxes();
  const page = PAGES[name]?.() ?? {};
  connectControls(page);
  watchLooks(() => page.redraw?.());
  showAnchor();
}

/** It is a third of all the scripts, so the other pages do not wait for it. */
async function loadNetworkPage() {
  if (!/\/network\/*$/.test(location.pathname)) return;
  try {
    PAGES.network = (await import("./network/page.js")).startNetwork;
  } catch {
    // boot.js reports a script that fails, but cannot see an import that does.
    document.querySelector("script[type=module]")?.dispatchEvent(new Event("error"));
  }
}

/** The browser looked for the address's anchor before Dash had rendered it. */
function showAnchor() {
  // A note on the link stands at the top, and matters more.
  if (document.querySelector("#stray, #link-notes:not(:empty)")) return;
  const anchor = location.hash.split("#").at(-1);
  if (anchor && anchor !== "find") document.getElementById(anchor)?.scrollIntoView();
}

main();
