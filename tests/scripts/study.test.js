import assert from "node:assert/strict";
import test from "node:test";
import { addRoads, BLANK, changeRoads } from "../../assets/network/model/edits.js";
import { areNew, planOf, withoutPlan } from "../../assets/network/model/results.js";
import {
  fromStored,
  isDone,
  scanNote,
  timeLeft,
  withSlice,
} from "../../assets/network/model/scan.js";
import * as steps from "../../assets/network/model/state.js";
import { timeText } from "../../assets/network/model/words.js";

const stored = (rows, todo = []) => fromStored({ rows, todo, total: 10 });

test("a scan says that no road harms only when it has judged them all", () => {
  const note = (verdict, todo) => scanNote(stored([{ road: 0, verdict }], todo), "road", false);
  assert.match(note("helps", []), /^None: /);
  assert.match(note("unsure", []), /1 road could not be judged/);
  assert.match(note("helps", [1]), /^Stopped: 1 of 2 roads tried/);
});

test("a scan of version 1.1 is ranked without its connectors", () => {
  const rows = [-1, -9, -2].map((change, road) => ({
    road,
    change,
    verdict: "harms",
    connector: road === 1,
  }));
  assert.deepEqual(
    stored(rows).findings.map(({ roads }) => roads),
    [[2], [0]],
  );
  assert.match(scanNote(stored(rows), "road", false), /^2 of 2 roads .* 1 connector\.$/);
});

test("slices add up, unless the server began again", () => {
  const slice = (row, isFresh, done) => ({
    isFresh,
    rows: [row],
    saved: { rows: [row], trials: [] },
    steps: [done, 2],
  });
  const first = withSlice(undefined, slice("a", true, 1), true);
  const second = withSlice(first, slice("b", false, 2), true);
  assert.deepEqual(
    [second.rows, second.saved.rows],
    [
      ["a", "b"],
      ["a", "b"],
    ],
  );
  assert.deepEqual([first, second].map(isDone), [false, true]);
  assert.deepEqual(withSlice(second, slice("c", true, 1), true).saved.rows, ["c"]);
});

test("the time left follows the recent pace", () => {
  const marks = Array.from({ length: 20 }, (_, i) => [1000 * i, i ? 500 + 10 * i : 0]);
  const left = (count) => timeLeft(marks, [690, 690 + count]);
  assert.deepEqual([180, 6000, 108000].map(left), [
    "About 20 seconds left.",
    "About 10 minutes left.",
    "About 3 hours left.",
  ]);
  assert.equal(timeLeft(marks.slice(0, 1), [0, 9]), "");
});

test("a plan is what was closed and built, and naming a road keeps its results", () => {
  const road = { from: "A", to: "B", a: 1, b: 1 };
  const state = steps.newState();
  steps.take(
    state,
    steps.openingStep(
      addRoads(BLANK, [
        { ...road, id: "1" },
        { ...road, id: "2" },
      ]),
    ),
  );
  const key = steps.trafficKey(state.step);
  steps.edit(state, { net: changeRoads(state.step.net, [0], () => ({ name: "Mill Lane" })) });
  assert.equal(steps.trafficKey(state.step), key);
  steps.edit(state, { net: changeRoads(state.step.net, [1], () => ({ closed: true })) });
  steps.edit(state, { net: addRoads(state.step.net, [road]) });
  assert.deepEqual(planOf(state.step), { closed: [1], built: [2] });
  assert.deepEqual(
    [[2], [1, 2], []].map((roads) => areNew({ ...state.step, chosen: { roads } })),
    [true, false, false],
  );
  steps.edit(state, { net: changeRoads(state.step.net, [0], () => ({ b: 77 })), scale: 2 });
  assert.deepEqual(planOf(state.step), { closed: [1], built: [2] });
  const { net, scale } = withoutPlan(state.step);
  assert.deepEqual([net.roads.length, net.roads[0].b, scale], [2, 77, 2]);
  assert.ok(!net.roads[1].closed);
});

test("times are in the network's own unit", () => {
  const texts = ["Min", "hrs", "sec", "ticks", ""].map((time_unit) =>
    timeText(2, steps.unitOf({ time_unit })),
  );
  assert.deepEqual(texts, ["2 min", "2 h", "2 s", "2 ticks", "2"]);
});

test("estimated trips that were edited say so, once", () => {
  const state = steps.newState();
  const estimate = { assumptions: ["A guess."], settings: {} };
  steps.take(state, steps.openingStep({ ...BLANK, trips: [["s", "t", 1]], estimate }));
  const said = (trips) => {
    steps.edit(state, { net: { ...state.step.net, trips } });
    return state.step.net.estimate.assumptions.length;
  };
  const counts = [1, 2, 3].map((count) => said([["s", "t", count]]));
  assert.deepEqual(counts, [1, 2, 2]);
  for (const _ of [1, 2]) steps.move(state, "undo");
  assert.deepEqual(state.step.net.estimate, estimate);
});
