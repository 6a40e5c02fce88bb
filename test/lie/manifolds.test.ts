import { describe, expect, test } from "vitest";
import {
  checkManifoldLaws,
  euclideanManifold,
  lineManifold,
  productManifold,
  quaternionManifold,
  SE3,
  seededRandom,
  SO3,
  sphereManifold,
  subsetManifold,
} from "lienav";
import { expectClose, expectRefusal } from "./support.js";

const random = seededRandom(1);
const vectors = (size) => Array.from({ length: 5 }, () => Array.from({ length: size }, () => 2 * random.normal()));
const nearAxes = [
  [0, 0, 1],
  [0, 0, -2],
  [1e-9, 0, 1],
  [1e-9, 0, -1],
  [3, 0, 0],
  [0, 1e-3, 1e-20],
];
const pose = SE3.random(random);

function plus(manifold, value, delta) {
  const out = new Float64Array(manifold.ambientSize);
  manifold.plus(manifold.toAmbient(value), delta, out);
  return manifold.fromAmbient(out);
}

function minus(manifold, y, x) {
  const out = new Float64Array(manifold.tangentSize);
  manifold.minus(y, x, out);
  return out;
}

test.each([
  ["Euclidean", euclideanManifold(3), vectors(3)],
  ["quaternion wxyz", quaternionManifold("wxyz"), vectors(4)],
  ["quaternion xyzw", quaternionManifold("xyzw"), vectors(4)],
  ["subset", subsetManifold(5, [3, 0]), vectors(5)],
  ["subset with nothing free", subsetManifold(2, [0, 1]), vectors(2)],
  ["subset of a group", subsetManifold(SE3.manifold("left-invariant"), [2, 5]), [pose]],
  ["circle", sphereManifold(2), vectors(2)],
  ["sphere", sphereManifold(3), [...vectors(3), ...nearAxes]],
  ["sphere in six dimensions", sphereManifold(6), vectors(6)],
  ["line in the plane", lineManifold(2), vectors(4)],
  ["line", lineManifold(3), [...vectors(6), ...nearAxes.map((direction) => [5, -6, 7, ...direction])]],
  [
    "product",
    productManifold(sphereManifold(3), SE3.manifold("right-invariant"), productManifold(subsetManifold(2, [1]))),
    vectors(3).map((direction) => [direction, pose, [[1, 2]]]),
  ],
])("%s keeps the laws", (_, manifold, samples) => {
  expect(checkManifoldLaws(manifold, samples, { tolerance: 1e-14, derivativeTolerance: 1e-9 })).toEqual([]);
});

test("a quaternion steps in world axes by a rotation vector, in either order", () => {
  const delta = [0.3, -0.2, 0.1];
  const expected = SO3.exp(delta).compose(pose.rotation);
  const wxyz = plus(quaternionManifold("wxyz"), pose.rotation.toQuaternionWxyz(), delta);
  const xyzw = plus(quaternionManifold("xyzw"), pose.rotation.toQuaternionXyzw(), delta);
  expect(SO3.fromQuaternionWxyz(wxyz).isClose(expected, 1e-15)).toBe(true);
  expect(SO3.fromQuaternionXyzw(xyzw).isClose(expected, 1e-15)).toBe(true);
});

test("a subset moves only what is free", () => {
  expect(plus(subsetManifold(4, [2, 0]), [1, 2, 3, 4], [10, 20])).toEqual([1, 12, 3, 24]);
  const level = subsetManifold(SE3.manifold("world-axes"), [5]);
  expect(plus(level, pose, [1, 1, 1, 1, 1]).position[2]).toBe(pose.position[2]);
});

test("a sphere keeps the length, and a step is the angle turned", () => {
  const [x, sphere] = [[2, -3, 6], sphereManifold(3)];
  const y = plus(sphere, x, [1.8, 2.4]);
  expectClose(Math.hypot(...y), 7);
  expectClose(Math.acos(x.reduce((dot, value, i) => dot + value * y[i], 0) / 49), 3);
  expectClose(minus(sphere, y, x), [1.8, 2.4]);
  for (const start of [x, [0, 0, 1]]) {
    const opposite = start.map((value) => -value);
    expectClose(plus(sphere, start, minus(sphere, opposite, start)), opposite);
  }
});

test("a line's origin moves at right angles to it", () => {
  const moved = plus(lineManifold(3), [0, 0, 0, 2, -3, 6], [3, 4, 0, 0]);
  expectClose([Math.hypot(...moved.slice(0, 3)), 2 * moved[0] - 3 * moved[1] + 6 * moved[2]], [5, 0]);
  expect(moved.slice(3)).toEqual([2, -3, 6]);
});

test("bad sizes and values are refused", () => {
  expectRefusal(() => euclideanManifold(0), "out-of-range");
  expectRefusal(() => euclideanManifold(2).toAmbient([1, NaN]), "not-finite");
  expectRefusal(() => quaternionManifold("zyxw"), "invalid-argument");
  expectRefusal(() => quaternionManifold("xyzw").toAmbient([0, 0, 0, 0]), "zero-quaternion");
  expectRefusal(() => subsetManifold(3, [3]), "out-of-range");
  expectRefusal(() => subsetManifold(3, [1, 1]), "invalid-argument", /twice/);
  expectRefusal(() => sphereManifold(1), "out-of-range");
  expectRefusal(() => lineManifold(2).toAmbient([1, 2, 0, 0]), "out-of-range", /no direction/);
  expectRefusal(() => productManifold([euclideanManifold(1)]), "invalid-argument");
  expectRefusal(() => productManifold(euclideanManifold(1)).toAmbient([[1], [2]]), "wrong-size");
});

describe("a user's manifold", () => {
  const positive = {
    ambientSize: 1,
    tangentSize: 1,
    plus: (x, delta, out) => void (out[0] = x[0] * Math.exp(delta[0])),
    minus: (y, x, out) => void (out[0] = Math.log(y[0] / x[0])),
    plusJacobian: (x, out) => void (out[0] = x[0]),
    minusJacobian: (x, out) => void (out[0] = 1 / x[0]),
    toAmbient: (value) => [value],
    fromAmbient: (x) => x[0],
  };

  test("passes when it is right", () => {
    expect(checkManifoldLaws(positive, [1, 0.01, 50])).toEqual([]);
  });

  test.each([
    ["minus", (y, x, out) => void (out[0] = y[0] - x[0]), "(x ⊞ δ) ⊟ x = δ"],
    ["plusJacobian", (_, out) => void (out[0] = 1), "plusJacobian = ∂(x ⊞ δ)/∂δ"],
    ["minusJacobian", (_, out) => void (out[0] = 1), "minusJacobian · plusJacobian = I"],
  ])("is told the law and the sample when its %s is wrong", (name, wrong, law) => {
    const violations = checkManifoldLaws({ ...positive, [name]: wrong }, [1, 50]);
    expect(violations).toContainEqual({ law, sample: 1, deviation: expect.any(Number) });
  });

  test("is told when it leaves an output unwritten", () => {
    expect(checkManifoldLaws({ ...positive, minusJacobian: () => {} }, [1])[0].deviation).toBe(Infinity);
  });
});
