// The fixtures are what version 1 stores. They are never written again.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Decoupled, Rn, SE2, SE23, SE3, SEK2, SEK3, SGal3, SO2, SO3, State, bundle } from "lienav";
import { expectClose, expectRefusal } from "./support.js";

const read = (name) => JSON.parse(readFileSync(new URL(`../fixtures/version-1/${name}`, import.meta.url), "utf8"));
const [elements, [uncertain, plain]] = [read("elements.json"), read("states.json")];

const planar = SO2.fromAngle(Math.atan2(4, 3));
const rotation = SO3.fromEuler({ pitch: 2 * Math.atan2(3, 4) });
const [velocity, position, further] = [
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
];
const pose = SE2.from({ rotation: planar, position: [1, 2] });
const Rest = bundle([Rn(1), SO2]);
const EXPECTED = [
  planar,
  rotation,
  pose,
  SE3.from({ rotation, position: [500000.1, 5000000.2, 0.1 + 0.2] }),
  SE23.from({ rotation, velocity, position }),
  Decoupled.from({ rotation, velocity, position }),
  SGal3.from({ rotation, velocity, position, time: 7 }),
  SEK2(2).fromColumns(planar, [
    [1, 2],
    [3, 4],
  ]),
  SEK3(3).fromColumns(rotation, [velocity, position, further]),
  SEK3(2, { velocity: false }).fromColumns(rotation, [
    [1, 2, 3],
    [4, 5, 6],
  ]),
  Rn(2).from([1, 2]),
  bundle({ pose: SE2, rest: Rest }).from({ pose, rest: Rest.from([Rn(1).from([3]), SO2.fromAngle(Math.PI / 2)]) }),
];

test("an element of each group opens with its meaning, and is written back the same", () => {
  expect(elements).toHaveLength(EXPECTED.length);
  EXPECTED.forEach((expected, i) => {
    const opened = expected.group.fromJSON(elements[i]);
    expect(opened.isClose(expected, 1e-15), elements[i].group).toBe(true);
    expect(opened.toJSON()).toEqual(elements[i]);
  });
});

test("a state opens whole, and is written back the same", () => {
  const state = State.fromJSON(SE2, uncertain);
  expect([state.element.rotation.angle, state.element.position]).toEqual([Math.PI / 2, [10, 20]]);
  expect(state.partNames.map((name) => state.part(name))).toEqual([[0.4], [0.1, -0.2]]);
  // The body's x axis points along the world's y.
  const sigmas = ["attitude", "position", "motion.track", "gnss.leverArm"].flatMap((name) => state.sigma(name));
  expectClose(sigmas, [0.1, 3, 2, 0.25, 4, 5]);
  expect(state.toJSON()).toEqual(uncertain);
  expect(State.fromJSON(SO3, plain).hasCovariance).toBe(false);
  expect(State.fromJSON(SO3, plain).toJSON()).toEqual(plain);
});

test("what a newer version wrote is refused, whatever else it holds", () => {
  const newer = /has version 2, but this lienav reads version 1\. Update lienav/;
  expectRefusal(() => SE3.fromJSON({ version: 2, pose: "new" }), "newer-version", newer);
  expectRefusal(() => State.fromJSON(SE2, { version: 2 }), "newer-version", newer);
  expectRefusal(() => State.fromJSON(SE2, { ...uncertain, element: { version: 2 } }), "newer-version", newer);
});
