import assert from "node:assert/strict";
import { test } from "node:test";
import { cameraOf, homeOf } from "../../assets/network/map/camera.js";
import { drawingOf, roadAt } from "../../assets/network/map/geometry.js";
import { surroundOf } from "../../assets/network/map/legend.js";
import { middleOf } from "../../assets/network/map/lines.js";
import { planOf } from "../../assets/network/map/plan.js";
import { groundOf } from "../../assets/network/map/scene.js";
import { hasHeader, readBlock, writeCells } from "../../assets/network/model/cells.js";
import * as edits from "../../assets/network/model/edits.js";
import { withIdsOf } from "../../assets/network/model/ids.js";
import { amount } from "../../assets/network/model/numbers.js";
import { keepResult, latestResult, roadsNow } from "../../assets/network/model/results.js";
import * as steps from "../../assets/network/model/state.js";
import { decode, encode, readOptions, writeOptions } from "../../assets/network/storage/link.js";
import { stemOf } from "../../assets/network/storage/python.js";
import { takenOver } from "../../assets/network/storage/release.js";
import { packHistory, packResult, unpack } from "../../assets/network/storage/saved.js";

/** Frozen, so that an edit in place throws. */
function frozen(value) {
  if (typeof value === "object") Object.values(value).forEach(frozen);
  return Object.freeze(value);
}

const NET = frozen({
  ...edits.BLANK,
  name: "Süd <b>",
  places: [
    { id: "A", x: 0, y: 0 },
    { id: "B", x: 1, y: 0 },
    { id: "C", x: 1, y: 1 },
  ],
  roads: [
    { id: "1", from: "A", to: "B", a: 1, b: 0 },
    { id: "2", from: "B", to: "C", a: 0, b: 2 },
  ],
  trips: [["A", "C", 10]],
});

function opened(more) {
  const state = steps.newState();
  steps.take(state, steps.openingStep(NET, more));
  return state;
}

function setB(state, b, gesture) {
  steps.edit(state, { net: edits.changeRoads(state.step.net, [0], () => ({ b })) }, gesture);
}

/** The first road's b at each step, going one way to the end. */
function walk(state, way) {
  const seen = [];
  while (steps.move(state, way)) seen.push(state.step.net.roads[0].b);
  return seen;
}

function reloaded(state, base = NET) {
  const [work, next] = [steps.workOf(state), steps.newState()];
  const head = { view: { show: work.show, look: work.look, chosen: work.step.chosen } };
  const results = work.results.map((result) => packResult(base, result));
  const saved = JSON.parse(JSON.stringify({ head, history: packHistory(base, work), results }));
  steps.resume(next, unpack(base, work.step.opening, saved));
  return next;
}

test("a drag is one step, and a selection or an unchanged value is none", () => {
  const state = opened();
  for (const b of [1, 2, 3]) setB(state, b, "first drag");
  steps.choose(state, { roads: [1] });
  setB(state, 3);
  setB(state, 4, "second drag");
  setB(state, 5);
  assert.deepEqual(walk(state, "undo"), [4, 3, 0]);
  assert.deepEqual(walk(state, "redo"), [3, 4, 5]);
  walk(state, "undo");
  setB(state, 9);
  assert.deepEqual([walk(state, "redo"), state.history.past.length], [[], 1]);
});

test("an example keeps its name through a change of demand, but not of a road", () => {
  const state = opened({ example: "textbook", about: "It takes 80 minutes." });
  steps.edit(state, { scale: 2 });
  assert.equal(state.step.example, "textbook");
  setB(state, 1);
  assert.deepEqual([state.step.example, state.step.about], ["", ""]);
  assert.deepEqual(state.step.before, { net: NET, scale: 1, tolls: false });
});

test("moving a place keeps the answer, and deleting a road takes it off the picture", () => {
  const state = opened();
  state.answer = { frame: "frame", step: state.step };
  const key = steps.trafficKey(state.step);
  steps.edit(state, { net: edits.changePlace(NET, "A", { x: 5 }) });
  assert.deepEqual([steps.trafficKey(state.step), steps.frameOnScreen(state)], [key, "frame"]);
  steps.edit(state, { net: edits.changePlace(NET, "B", { zone: true }) });
  assert.notEqual(steps.trafficKey(state.step), key);
  steps.edit(state, { net: edits.deleteRoads(NET, [0]) });
  assert.equal(steps.frameOnScreen(state), null);
});

test("a place takes its roads and trips along when it is renamed or deleted", () => {
  const renamed = edits.renamePlace(NET, "C", "Mill");
  assert.deepEqual([renamed.roads[1].to, renamed.trips], ["Mill", [["A", "Mill", 10]]]);
  assert.throws(() => edits.renamePlace(NET, "C", "A"), /already a place called A/);
  const { roads, trips } = edits.deletePlace(NET, "C");
  assert.deepEqual([roads, trips, edits.freeId(NET)], [[NET.roads[0]], [], "D"]);
});

test("stored work comes back with its history and its results", () => {
  const state = opened();
  for (const b of [1, 2, 3]) setB(state, b);
  steps.move(state, "undo");
  keepResult(state, "scan", state.step, { findings: [{ roads: [1] }] }, { options: "road" });
  const whole = reloaded(state);
  assert.deepEqual([whole.step, steps.harmfulRoads(whole).length], [state.step, 1]);
  assert.deepEqual([walk(whole, "redo"), walk(whole, "undo")], [[3], [2, 1, 0]]);
});

test("a hundred edits to a town are kept and stored as a hundred differences", () => {
  const roads = Array.from({ length: 5000 }, (_, i) => ({ ...NET.roads[0], id: `${i + 1}` }));
  const state = opened({ net: { ...NET, roads } });
  const base = state.step.net;
  for (let b = 1; b <= 100; b++) setB(state, b);
  assert.ok(
    state.history.past.every(({ net, change }) => !net && change.splice.roads.length === 1),
  );
  const stored = JSON.stringify(packHistory(base, steps.workOf(state)));
  assert.ok(stored.length < JSON.stringify(base).length / 5);
  assert.equal(walk(reloaded(state, base), "undo").length, 100);
});

test("Undo leads from one network to the last, and each is saved with its own steps", () => {
  const state = opened();
  setB(state, 1);
  const first = steps.workOf(state);
  steps.take(state, steps.openingStep(edits.changeRoads(NET, [0], () => ({ b: 7 }))));
  setB(state, 8);
  assert.equal(steps.workOf(state).past.length, 1);
  steps.resume(state, first);
  assert.deepEqual(
    [walk(state, "undo"), walk(state, "redo")],
    [
      [0, 8, 7],
      [8, 0, 1],
    ],
  );
});

test("a result stays with its network through edits, and is current whenever that is back", () => {
  const state = opened();
  keepResult(state, "study", state.step, "found", { options: "by street" });
  const close = (closed) =>
    steps.edit(state, { net: edits.changeRoads(state.step.net, [1], () => ({ closed })) });
  close(true);
  const old = latestResult(reloaded(state), "study");
  assert.deepEqual([old.value, old.isCurrent, old.traffic.net], ["found", false, NET]);
  close(false);
  assert.equal(latestResult(reloaded(state), "study", "by street").isCurrent, true);
  assert.deepEqual([latestResult(state, "study", ""), latestResult(state, "scan")], [null, null]);
  assert.deepEqual(roadsNow(old, edits.deleteRoads(NET, [0]), [0, 1]), [-1, 0]);
  for (let b = 1; b < 30; b++) {
    setB(state, b);
    keepResult(state, "study", state.step, b, { lasts: false });
  }
  assert.deepEqual(
    steps.workOf(state).results.map(({ value }) => value),
    ["found"],
  );
});

test("networks that differ in one number never share a key", () => {
  const net = (i) => edits.changeRoads(NET, [i % 2], () => ({ b: 3 + (i >> 1) / 1000 }));
  const keys = Array.from({ length: 20000 }, (_, i) => steps.trafficKey({ net: net(i) }));
  assert.equal(new Set(keys).size, keys.length);
});

test("version 1 of the stored work and of the link stay readable", async () => {
  const [there, back, on] = ["AB", "BA", "BC"].map(([from, to]) => ({ from, to, a: 1, b: 0 }));
  const net = { ...edits.BLANK, format_version: 1, places: 0, roads: 1, trips: 2 };
  const before = { net: { ...net, roads: 3 } };
  const present = { net, before, scale: 2, unit: "minutes", chosen: { roads: [1] }, opening: 1 };
  const lists = [NET.places, [there, back], NET.trips, [on, there, back]];
  const state = steps.newState();
  const { works } = takenOver({ lists, past: [], present, future: [], show: "edits", look: null });
  steps.resume(state, works[0]);
  assert.deepEqual(state.step.net.roads, [
    { ...there, id: "2", reverse: "3" },
    { ...back, id: "3", reverse: "2" },
  ]);
  assert.deepEqual(
    [state.step.net.time_unit, state.step.scale, state.show],
    ["minutes", 2, "edits"],
  );
  assert.equal(await decode("1.eJyrVirKT0wpVrKKjq0FABvxBEg"), '{"roads":[]}');
});

test("a link holds a small network, and says when it is cut short or too new", async () => {
  const text = await encode(NET);
  assert.match(text, /^1\.[\w-]+$/);
  assert.deepEqual(JSON.parse(await decode(text)), NET);
  await assert.rejects(decode(text.slice(0, -9)), /cut short/);
  await assert.rejects(decode(`2${text.slice(1)}`), /later release/);
  const roads = Array.from({ length: 900 }, (_, i) => ({ ...NET.roads[0], b: Math.sqrt(i) }));
  assert.equal(await encode({ ...NET, roads }), null);
});

test("a link's good options hold when others are bad", () => {
  const keys = { show: "optimum", road: "2,1", demand: "1.5", tolls: "1", look: "0.5,-1,2" };
  const state = opened();
  assert.deepEqual([readOptions(state, keys), writeOptions(state)], [[], keys]);
  const other = opened();
  const notes = readOptions(other, { road: "3", demand: "1O", to: "A", show: "edits" });
  assert.deepEqual([notes.length, writeOptions(other)], [3, { show: "edits" }]);
});

test("rows with commas, semicolons or spaces are cells, and names and decimals are not", () => {
  const row = [["S", "B", "1", "50"]];
  for (const text of ["S,B,1,50", "S;B;1;50\r\n", " S  B 1 50\n", '"S",B,1,50'])
    assert.deepEqual(readBlock(text, "from"), row);
  assert.deepEqual(readBlock("0.5,3\n1,2", "a"), [
    ["0.5", "3"],
    ["1", "2"],
  ]);
  for (const [text, column] of [
    ["0,5\n1,800\n1 000", "a"],
    ["Paris, France\nRome, Italy", "from"],
    ["(0,1)\n(10,12)", "to"],
    ["Main St 5", "from"],
    ["A,B,1", "name"],
  ])
    assert.deepEqual(readBlock(text, column).flat(), text.split("\n"));
});

test("a paste adds rows and places, and one bad cell refuses it all", () => {
  const block = readBlock('C\t"New ""town"""\t0,5\t3\r\nA\tC\t\t7\r\n');
  const { roads, places } = writeCells(NET, "roads", [1], 0, block);
  assert.deepEqual(roads.slice(1), [
    { from: "C", to: 'New "town"', a: 0.5, b: 3 },
    { from: "A", to: "C", a: 0, b: 7 },
  ]);
  assert.deepEqual(places.at(-1), { id: 'New "town"' });
  assert.throws(() => writeCells(NET, "roads", [0, 1], 2, [["1"], ["x"]]), /Row 2: a must be/);
  assert.throws(() => writeCells(NET, "roads", [0], 2, [["0,5", "1,800"]]), /could be 1800/);
  assert.throws(() => writeCells(NET, "trips", [], 0, [["A", "C", "1"]]), /Rows 1 and 2/);
  assert.throws(() => writeCells(NET, "trips", [], 0, [["A", "Z", "1"]]), /no place called Z/);
  assert.deepEqual([hasHeader(block), hasHeader([["Source", "Target"], ...block])], [false, true]);
});

test("degrees are drawn in true proportion, and a zoom keeps its point still", () => {
  const corners = [
    [10, 59.95],
    [10.2, 60.05],
  ];
  const [home, size] = [homeOf(corners, "EPSG:4326"), [800, 600]];
  assert.equal(homeOf(corners).stretch, 1);
  const camera = cameraOf(home, null, size, 20);
  const [[x0, y0], [x1, y1]] = corners.map(camera.toPixels);
  assert.ok(Math.abs(x1 - x0 - (y0 - y1)) < 1e-6);
  const closer = cameraOf(home, camera.moved([x0, y0], [x0, y0], 3), size, 20);
  const [x, y] = closer.toPixels(corners[0]);
  assert.ok(Math.hypot(x - x0, y - y0) < 1e-6);
});

const AS_PIXELS = { toPixels: (at) => at, toPoint: (at) => at, scale: 1 };
const drawn = (net, pixels, size) => drawingOf(net, planOf(net, pixels), AS_PIXELS, null, size);

test("parallel roads and the two ways of a street are each clicked apart", () => {
  const back = { ...NET.roads[0], from: "B", to: "A" };
  const street = edits.bothWays(NET.roads[0], 2);
  const net = edits.addRoads(NET, [...street, back, NET.roads[1], NET.roads[1]]);
  const pixels = new Map(net.places.map(({ id, x, y }) => [id, [100 + 300 * x, 400 - 300 * y]]));
  const drawing = drawn(net, pixels, [600, 500]);
  const hit = drawing.tracks.map((track) => roadAt(drawing, middleOf(track).at, 9));
  assert.deepEqual(hit, [...net.roads.keys()]);
});

test("many roads get a bare number each, and the legend explains the unused one", () => {
  const places = Array.from({ length: 19 }, (_, i) => ({ id: `P${i}` }));
  const roads = places.slice(1).map(({ id }, i) => ({ from: `P${i}`, to: id, a: 1, b: 0 }));
  const net = { ...NET, name: "", places, roads, trips: [] };
  const pixels = new Map(places.map(({ id }, i) => [id, [50 + 110 * i, 200]]));
  const values = roads.map((_, i) => i / 7);
  const shades = values.map((value) => (value ? 0 : -1));
  const view = {
    title: "Flow",
    palette: "ramp",
    values,
    shades,
    ticks: [],
    colors: { t: ["red"] },
  };
  const scene = {
    step: steps.openingStep(net),
    plan: planOf(net, pixels),
    lens: AS_PIXELS,
    drawing: drawn(net, pixels, [2100, 400]),
    ranked: [],
    marked: [],
    proposed: [],
    frame: { view, flows: values, times: values },
    ...{ show: "flow", toned: new Map(), first: null, theme: "t", colors: {} },
  };
  const text = [groundOf(scene), surroundOf(scene)].flatMap((x) =>
    x.labels.flatMap((y) => y.lines),
  );
  const numbers = values.slice(1).map((value) => amount(value, 3));
  assert.deepEqual(text, [...pixels.keys(), ...numbers, "Flow", "Unused"]);
});

test("close places do not overlap", () => {
  const pixels = new Map(Object.entries({ A: [0, 0], B: [400, 0], C: [400, 20] }));
  const { discs } = drawn(NET, pixels, [500, 500]);
  assert.ok(discs.get("B").radius + discs.get("C").radius < 20);
  assert.ok(discs.get("A").radius >= 17);
});

test("a file's name keeps words whole across accents, apostrophes and thousands", () => {
  const stem = (name) => stemOf({ name });
  assert.equal(stem("The textbook's 4,000 drivers"), "the-textbooks-4000-drivers");
  assert.equal(stem("Zürich, Süd"), "zurich-sud");
  assert.equal(stem("東京"), "braess");
});

const BEND = [
  [0, 0],
  [0.5, 0.2],
  [1, 0],
];
const TOWN = frozen({
  ...NET,
  ...{ crs: "EPSG:4326", credit: "Its makers", time_unit: "hours", banned_turns: [["1", "2"]] },
  estimate: { assumptions: ["A guess."], settings: { seed: 1 } },
  backdrop: [{ kind: "railway", name: "", shape: BEND }],
  places: [{ ...NET.places[0], homes: 7 }, ...NET.places.slice(1)],
  roads: [
    { ...NET.roads[0], reverse: "3", shape: BEND, road_class: "primary", street: "s" },
    { ...NET.roads[1], reverse: "", connector: true },
    { id: "3", from: "B", to: "A", a: 1, b: 0, reverse: "1" },
  ],
});

function edited(...changes) {
  const state = opened({ net: TOWN });
  for (const change of changes) steps.edit(state, { net: change(state.step.net) });
  return state;
}

test("every field of a town outlasts edits, storage and a link", async () => {
  const state = edited(
    (net) => writeCells(net, "roads", [0, 1], 2, [["5"], ["5"]]),
    (net) => writeCells(net, "places", [0], 0, [["Z", "9"]]),
    (net) => writeCells(net, "places", [0], 0, [["A", "0"]]),
    (net) => edits.changeRoads(net, [0, 1], ({ id }) => ({ a: id === "1" ? 1 : 0 })),
  );
  assert.deepEqual(reloaded(state).step.net, TOWN);
  assert.deepEqual([TOWN, NET].map(edits.versionOf), [2, 1]);
  assert.deepEqual(JSON.parse(await decode(await encode(state.step.net))), TOWN);
});

test("ids are not given twice, and what refers to a road goes with it", () => {
  const road = { from: "B", to: "A", a: 0, b: 1 };
  const { net } = edited(
    (x) => edits.deleteRoads(x, [1, 2]),
    (x) => edits.addRoads(x, [road]),
  ).step;
  const links = net.roads.map(({ id, reverse }) => [id, reverse]);
  assert.deepEqual(
    [links, net.banned_turns],
    [
      [
        ["1", undefined],
        ["4", undefined],
      ],
      [],
    ],
  );
  const turned = edited((x) => edits.changeRoads(x, [0, 2], (r) => ({ from: r.to, to: r.from })));
  const [{ shape, reverse }] = turned.step.net.roads;
  assert.deepEqual([shape, reverse], [[...BEND].reverse(), "3"]);
  assert.equal(edits.changedRoad(TOWN.roads[0], { to: "C" }).shape, undefined);
  const pasted = withIdsOf(
    [
      { ...road, id: "1" },
      { ...road, id: "2" },
    ],
    TOWN.roads,
  );
  assert.deepEqual(
    pasted.map(({ id }) => id),
    ["3", "4"],
  );
});

test("naming a road keeps the search, and lifting a ban does not", () => {
  const key = steps.trafficKey(edited().step);
  const named = edited((net) => edits.changeRoads(net, [0], () => ({ name: "Mill Lane" })));
  assert.equal(steps.trafficKey(named.step), key);
  assert.notEqual(steps.trafficKey(edited((net) => ({ ...net, banned_turns: [] })).step), key);
});
