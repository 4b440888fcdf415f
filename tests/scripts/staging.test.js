import assert from "node:assert/strict";
import { test } from "node:test";
import { staged } from "../../assets/network/map/staging.js";
import { BLANK } from "../../assets/network/model/edits.js";

const NET = {
  ...BLANK,
  places: [{ id: "A" }, { id: "B" }, { id: "C" }],
  roads: [
    { from: "A", to: "B", a: 1, b: 0 },
    { from: "B", to: "C", a: 0, b: 2 },
    { from: "A", to: "C", a: 0, b: 2, closed: true },
    { from: "C", to: "A", a: 0, b: 2, closed: true },
  ],
  trips: [["A", "C", 10]],
};
const POSITIONS = new Map(Object.entries({ A: [0, 0], B: [1, 0], C: [1, 1] }));
const FILM = { routes: [[0, 1], [2]] };

test("routes run between their places, upright, and of closed roads only the new one is drawn", () => {
  const { places, routes, roads, newRoad } = staged(FILM, NET, 2, POSITIONS);
  const [a, b, c] = places.map(({ at }) => at);
  assert.ok(a[0] < b[0] && b[1] < c[1]);
  for (const points of [newRoad, ...routes.map((route) => route.points)]) {
    assert.deepEqual([points[0], points.at(-1)], [a, c]);
  }
  assert.deepEqual(
    routes.map(({ isNew }) => isNew),
    [false, true],
  );
  assert.equal(roads.length, 2);
});

test("there is no stage until every place has a position", () => {
  assert.equal(staged(FILM, NET, 2, new Map([...POSITIONS].slice(1))), null);
});
