// The Python that reproduces what is on screen.
import { fileDigest } from "../model/digest.js";
import { isSmall } from "../model/state.js";

/** @param {Network} net */
export function stemOf({ name }) {
  return (
    name
      .toLowerCase()
      .normalize("NFKD")
      .replace(/['’\p{M}]|(?<=\d),(?=\d)/gu, "") // none of these ends a word
      .match(/[a-z0-9]+/g)
      ?.join("-")
      .slice(0, 40) || "braess"
  );
}

/** It changes with the network, so that Python never reads an older download. @param {Network} net */
export function fileName(net) {
  return `${stemOf(net)}-${fileDigest(net).slice(-5)}_network.json`;
}

/** @param {NetworkStep} step @param {string} show the view @param {string} by what a closure shuts */
export function snippet({ net, example, scale, tolls, chosen: { roads, pair } }, show, by) {
  const source = example
    ? `nw.examples.load("${example}")`
    : `bc.read_network("${fileName(net)}")  # downloads with this code`;
  const chosen = roads.length === 1 ? String(roads[0]) : `[${roads.join(", ")}]`;
  const view = ["congestion", "optimum", "marginal"].includes(show) ? `, view="${show}"` : "";
  const lines = [
    !example && "import braess_core as bc",
    "from braess_core import figures, network as nw",
    "",
    `net = ${source}`,
    scale !== 1 && `net = net.scaled(${scale})`,
    "best = nw.optimum(net)",
    tolls && "net = best.tolled",
    "result = nw.solve(net)",
    "print(result.total_time, best.price_of_anarchy)",
    roads.length > 0 && `ratio = nw.braess_ratio(net, ${chosen})  # roads count from 0 here`,
    roads.length > 0 && "print(ratio)",
    pair && `print(result.routes(${pair.map((id) => JSON.stringify(id)).join(", ")}))`,
    isSmall(net) ? "print(nw.scan(net))" : `print(nw.study(net, by="${by}"))`,
    `figure = figures.network_figure(${show === "closure" && roads.length ? "ratio" : "result"}${view})`,
  ];
  return lines.filter((line) => typeof line === "string").join("\n");
}
