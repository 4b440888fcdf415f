import assert from "node:assert/strict";
import { test } from "node:test";
import { drawnRoad } from "../../assets/network/map/building.js";
import { cameraOf, homeOf, lookBetween } from "../../assets/network/map/camera.js";
import { roadAt } from "../../assets/network/map/geometry.js";
import { scaleBar, surroundOf } from "../../assets/network/map/legend.js";
import { contentOf, sceneOf } from "../../assets/network/map/overlay.js";
import { planOf } from "../../assets/network/map/plan.js";
import { groundOf } from "../../assets/network/map/scene.js";
import { lookUp } from "../../assets/network/map/streets.js";
import { BLANK, changeRoads } from "../../assets/network/model/edits.js";
import { newState, openingStep, take } from "../../assets/network/model/state.js";

const SIZE = [900, 700];
const NAMES = ["Große Straße", "Rue de l'Église", "Mill Lane", "Old Mill Lane", "Søndergade"];
const TERTIARY = { name: "tertiary", speed: 40, capacity: 600 };
const COLORS = { harms: "harms", route: "route", proposed: "proposed", water: "water" };
const SHADES = Array.from({ length: 13 }, (_, i) => `shade ${i}`);
const PALETTES = { themes: { light: COLORS }, diverging: { light: SHADES } };

/** Five streets that run north-east at 60° north, each of 14 roads. The first road has a bend. */
function town() {
  const places = NAMES.flatMap((_, row) =>
    Array.from({ length: 15 }, (_, i) => ({
      id: `${100 * row + i}`,
      x: 10 + 0.002 * i,
      y: 60 + 0.003 * row + 0.0005 * i,
    })),
  );
  const roads = NAMES.flatMap((name, row) =>
    Array.from({ length: 14 }, (_, i) => ({
      ...{ from: `${100 * row + i}`, to: `${100 * row + i + 1}`, a: 0.1, b: 1 },
      ...{ name, road_class: "residential" },
    })),
  );
  roads[0].shape = [
    [10, 60],
    [10.001, 59.999],
    [10.002, 60.0005],
  ];
  const units = { crs: "EPSG:4326", time_unit: "minutes", length_unit: "kilometres" };
  return { ...BLANK, ...units, places, roads };
}

const positionsOf = (net) => new Map(net.places.map(({ id, x, y }) => [id, [x, y]]));

function sceneFor(net, overlay = {}) {
  const [state, positions] = [newState(), positionsOf(net)];
  take(state, openingStep(net));
  const lens = cameraOf(homeOf([...positions.values()], net.crs), null, SIZE, 90);
  return sceneOf(contentOf(state, overlay, PALETTES, "light"), planOf(net, positions), lens, SIZE);
}

/** By the haversine formula, which the map does not use. */
function kilometres([x0, y0], [x1, y1]) {
  const [sin, cos] = [Math.sin, Math.cos].map((f) => (degrees) => f((degrees * Math.PI) / 180));
  const chord = sin((y1 - y0) / 2) ** 2 + cos(y0) * cos(y1) * sin((x1 - x0) / 2) ** 2;
  return 2 * 6371.0088 * Math.asin(Math.sqrt(chord));
}

const near = (value, expected, share = 1e-3) =>
  assert.ok(Math.abs(value / expected - 1) < share, `${value} is not ${expected}`);

test("a road is clicked on its shape, and not between its ends", () => {
  const { drawing, lens } = sceneFor(town());
  assert.equal(roadAt(drawing, lens.toPixels([10.001, 59.999]), 3), 0);
  assert.equal(roadAt(drawing, lens.toPixels([10.001, 60.00025]), 3), null);
});

test("each street is named once, upright and along itself, and no junction is", () => {
  const scene = sceneFor(town());
  const { labels } = groundOf(scene);
  assert.deepEqual(labels.map(({ lines }) => lines[0]).sort(), [...NAMES].sort());
  for (const { at, lines, turn } of labels) {
    near(turn, -Math.atan(0.5), 0.01);
    assert.equal(scene.plan.roads[roadAt(scene.drawing, at, 14)].name, lines[0]);
  }
});

test("the scale bar is true in both directions", () => {
  const scene = sceneFor(town());
  const { marks, labels } = surroundOf(scene);
  const [, [left], [right]] = marks.find(({ stroke, width }) => !stroke && width).shapes[0];
  const metres = Number(labels[0].lines[0].replace(" m", ""));
  const from = scene.lens.toPoint([450, 350]);
  near(1000 * kilometres(from, scene.lens.toPoint([450 + right - left, 350])), metres);
  near(1000 * kilometres(from, scene.lens.toPoint([450, 350 + right - left])), metres);
  assert.deepEqual(
    [11, 30, 400].map((x) => scaleBar(x).text),
    ["10 km", "2 km", "200 m"],
  );
  assert.deepEqual(surroundOf(sceneFor({ ...town(), crs: "" })).labels, []);
});

test("a panel highlights and ranks roads, shows a change, and proposes a road", () => {
  const net = town();
  const change = net.roads.map((_, i) => ({ 20: -8, 21: 2 })[i] ?? 0);
  const overlay = { roads: [30], ranked: [[40, 41]], change, proposed: [{ from: "0", to: "414" }] };
  const scene = sceneFor(net, overlay);
  const { marks, labels } = groundOf(scene);
  const inked = (color) => marks.filter(({ stroke }) => stroke === color).flatMap((x) => x.shapes);
  const lines = (...roads) => roads.map((road) => scene.drawing.tracks[road].points);
  assert.deepEqual(inked("route"), lines(30));
  assert.deepEqual(inked("harms"), lines(40, 41));
  assert.deepEqual([inked("shade 0"), inked("shade 9")], [lines(20), lines(21)]);
  const ends = ["0", "414"].map((id) => scene.lens.toPixels(scene.plan.positions.get(id)));
  assert.deepEqual(inked("proposed"), [ends]);
  assert.equal(labels.filter((label) => label.lines[0] === "1").length, 1);
  const legend = surroundOf(scene).labels.flatMap((label) => label.lines);
  for (const text of ["Change in flow", "+8", "Harmful, by rank", "Proposed"]) {
    assert.ok(legend.includes(text), text);
  }
});

test("a plan outlasts a change of time, but not of name", () => {
  const net = town();
  const plan = planOf(net, positionsOf(net));
  const after = (change) =>
    planOf(
      changeRoads(net, [3], () => change),
      plan.positions,
      plan,
    );
  assert.equal(after({ b: 5, closed: true }), plan);
  assert.equal(lookUp(after({ name: "New Cut" }), "cut")[0].name, "New Cut");
});

test("a street is found whatever its accents, case or order of words", () => {
  const plan = planOf(town(), positionsOf(town()));
  const found = (text) => lookUp(plan, text).map(({ name }) => name);
  assert.deepEqual(found("GROSSE str"), ["Große Straße"]);
  assert.deepEqual(found("l’eglise rue"), ["Rue de l'Église"]);
  assert.deepEqual(found("sonder"), ["Søndergade"]);
  assert.deepEqual(found(" mill"), ["Mill Lane", "Old Mill Lane"]);
  assert.deepEqual([found("10"), found("(*"), found("nowhere")], [["10"], [], []]);
});

test("a glide keeps the point under the pointer still", () => {
  const home = homeOf([
    [0, 0],
    [4, 3],
  ]);
  const start = cameraOf(home, null, SIZE, 20);
  const look = lookBetween(start.look, start.moved([200, 100], [200, 100], 8), 0.4);
  const [x, y] = cameraOf(home, look, SIZE, 20).toPixels(start.toPoint([200, 100]));
  assert.ok(Math.hypot(x - 200, y - 100) < 1e-6);
});

test("a road drawn in a town takes its time from its length and its class", () => {
  const net = town();
  const km = kilometres(...["0", "414"].map((id) => positionsOf(net).get(id)));
  const { road, note } = drawnRoad(net, ["0", "414"], TERTIARY);
  near(road.length, km);
  near(road.b, (60 * km) / 40);
  near(road.a, 0.15 * road.b);
  assert.deepEqual([road.power, road.capacity, road.road_class], [4, 600, "tertiary"]);
  assert.match(note, /2\.62 km long, and takes 3\.94 min at 40 km\/h\.$/);
  const other = drawnRoad(
    { ...net, time_unit: "hours", length_unit: "metres" },
    ["0", "414"],
    TERTIARY,
  ).road;
  near(other.b, km / 40);
  near(other.length, 1000 * km);
});

test("elsewhere it has the usual speed, or is the middling road, and a zone is named", () => {
  const places = [0, 1, 2, 10].map((x) => ({ id: `P${x}`, x, y: 0, zone: x === 10 }));
  const roads = [
    { from: "P0", to: "P1", a: 1, b: 2, length: 500 },
    { from: "P1", to: "P2", a: 1, b: 2, length: 500 },
    { from: "P2", to: "P10", a: 0, b: 99, length: 1 },
  ];
  const { road, note } = drawnRoad({ ...BLANK, places, roads }, ["P0", "P10"], TERTIARY);
  assert.deepEqual(road, { from: "P0", to: "P10", a: 10, b: 20, length: 5000 });
  assert.match(note, /only trips that start or end at P10/);
  const bare = { ...BLANK, places, roads: roads.map(({ length: _, ...rest }) => rest) };
  assert.deepEqual(drawnRoad(bare, ["P0", "P2"], TERTIARY), {
    road: { from: "P0", to: "P2", a: 1, b: 2 },
    note: "",
  });
});
