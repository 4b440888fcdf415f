import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { stretchOf } from "../../assets/network/map/camera.js";
import { applied, difference, sizeOf } from "../../assets/network/model/difference.js";
import * as edits from "../../assets/network/model/edits.js";
import { describe } from "../../assets/network/server/sources.js";

const { network, cases } = JSON.parse(readFileSync("tests/data/differences.json", "utf8"));

function street(length) {
  const places = Array.from({ length: length + 1 }, (_, i) => ({ id: `P${i}`, x: i, y: 0 }));
  const roads = places.slice(1).map(({ id }, i) => ({ from: `P${i}`, to: id, a: 1, b: 0 }));
  return { ...edits.BLANK, places, roads, trips: [["P0", "P9", 1]] };
}

test("differences and format versions are those that the server reads", () => {
  for (const { name, changed, version, difference: expected } of cases) {
    const fields = Object.entries({ ...network, ...changed });
    const net = Object.fromEntries(fields.filter(([, value]) => value !== null));
    assert.deepEqual(difference(network, net), expected, name);
    assert.deepEqual(applied(network, expected), net, name);
    assert.equal(edits.versionOf(net), version, name);
  }
});

test("positions are degrees just where Python says so", () => {
  for (const { crs, at, x_scale } of JSON.parse(readFileSync("tests/data/degrees.json", "utf8")))
    assert.ok(Math.abs(stretchOf(crs, at[1]) - x_scale) < 1e-12, crs);
});

test("any list turns into any other, whether or not they share their items", () => {
  let seed = 1;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const pool = Array.from({ length: 6 }, (_, i) => ["A", "B", i]);
  const item = () => (random(4) ? pool[random(6)] : [...pool[random(6)]]);
  const some = () => ({ trips: Array.from({ length: random(8) }, item) });
  for (let count = 0; count < 3000; count++) {
    const [old, net] = [some(), some()];
    assert.deepEqual(applied(old, difference(old, net)), net);
  }
});

test("every kind of edit to a town is sent as that edit, and another network whole", () => {
  const town = street(5000);
  const { base } = describe(town);
  let net = town;
  for (const [change, size] of [
    [(x) => edits.changeRoads(x, [1, 4000], () => ({ b: 3 })), 2],
    [(x) => edits.addRoads(x, [{ from: "P1", to: "New", a: 0, b: 1 }]), 4],
    [(x) => edits.deleteRoads(x, [20, 3000]), 6],
    [(x) => edits.changePlace(x, "P70", { x: 5 }), 7],
    [(x) => edits.renamePlace(x, "P9", "Mill"), 11],
    [(x) => edits.deletePlace(x, "P2000"), 14],
    [(x) => edits.setTrips(x, ["P1", "P5"], 3), 15],
  ]) {
    net = change(net);
    const source = describe(net);
    assert.deepEqual([source.base === base, sizeOf(source.edit)], [true, size]);
    assert.deepEqual(applied(town, source.edit), net);
  }
  assert.equal(describe(network).base.net, network);
});
