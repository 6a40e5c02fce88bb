import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { bundle, Decoupled, Rn, SE2, SE23, SE3, seededRandom, SEK2, SEK3, SGal3, SO2, SO3 } from "lienav";
import { ERRORS, expectClose, expectRefusal, NESTED } from "./support.js";

const rotation = SO3.fromEuler({ yaw: Math.PI / 2 });
const parts = { rotation, velocity: [1, 2, 3], position: [4, 5, 6] };

describe("parts", () => {
  test.each([SE23, Decoupled, SGal3])("come back from %s", (group) => {
    const x = group.from(parts);
    expect([x.rotation.toJSON(), x.velocity, x.position]).toEqual([rotation.toJSON(), [1, 2, 3], [4, 5, 6]]);
    expect(group.from({}).toJSON()).toEqual(group.identity().toJSON());
  });

  test("a pose turns a point, then adds its position", () => {
    expectClose(SE3.from({ rotation, position: [4, 5, 6] }).act([1, 0, 0]), [4, 6, 6]);
    expectClose(SE23.from(parts).act(Float32Array.of(1, 0, 0)), [4, 6, 6]);
    expectClose(SE2.from({ rotation: SO2.fromAngle(Math.PI / 2), position: [4, 5] }).act([1, 0]), [4, 6]);
    expectClose(SGal3.from({ ...parts, time: 10 }).act([1, 0, 0, 2]), [6, 10, 12, 12]);
  });

  test("SE_K has its columns in order", () => {
    const x = SEK2(2).fromColumns(SO2.identity(), [
      [1, 2],
      [3, 4],
    ]);
    expect([x.columnCount, x.position, x.column(1), x.log()]).toEqual([2, [1, 2], [3, 4], [0, 1, 2, 3, 4]]);
    expectRefusal(() => x.column(2), "out-of-range");
    expectRefusal(() => SEK3(3).fromColumns(rotation, [[1, 2, 3]]), "wrong-size", /3 columns/);
  });

  test("no array that goes in or comes out is shared with the element", () => {
    const [position, storage] = [
      [1, 2, 3],
      [1, 0, 0, 0, 1, 2, 3],
    ];
    for (const x of [SE3.from({ position }), SE3.fromAmbient(storage)]) {
      for (const array of [position, storage, x.position, x.log(), x.toJSON().data]) array.fill(9);
      expect(x.position).toEqual([1, 2, 3]);
    }
  });
});

test("the same arguments give the same group and manifold", () => {
  expect(SEK2(1)).toBe(SE2);
  expect(SEK3(1)).toBe(SE3);
  expect(SEK3(2)).toBe(SE23);
  expect(SEK3(7)).toBe(SEK3(7));
  expect(bundle({ a: SE3, b: Rn(2) })).toBe(bundle({ a: SE3, b: Rn(2) }));
  expect(bundle({ a: SE3, b: Rn(2) })).not.toBe(bundle({ b: Rn(2), a: SE3 }));
  expect(SE3.manifold("world-axes")).toBe(SE3.manifold("world-axes"));
  expect(Decoupled.kernel.blocks).toEqual(SE23.kernel.blocks);
});

test("each error convention steps where it says", () => {
  const x = SE23.from(parts);
  const delta = [0.1, 0.2, 0.3, 1, 0, 0, 0, 0, 2];
  expect(x.plus(delta, "left-invariant").isClose(x.compose(SE23.exp(delta)))).toBe(true);
  expect(x.plus(delta, "right-invariant").isClose(SE23.exp(delta).compose(x))).toBe(true);
  const turned = SO3.exp([0.1, 0.2, 0.3]).compose(rotation);
  const expected = SE23.from({ rotation: turned, velocity: [2, 2, 3], position: [4, 5, 8] });
  expect(x.plus(delta, "world-axes").isClose(expected)).toBe(true);
  expect(x.plus(delta, "left-invariant").isClose(expected)).toBe(false);
});

test("console.log shows the parts", () => {
  expect(inspect(SE3.from({ rotation, position: [1, 2.5, 1 / 3] }))).toBe(
    "SE3 { rotation: { wxyz: [0.707107, 0, 0, 0.707107] }, position: [1, 2.5, 0.333333] }",
  );
  expect(inspect(bundle({ a: SO2, b: Rn(2) }).exp([0.5, 1, 2]))).toBe("Bundle { a: SO2 { angle: 0.5 }, b: R2 [1, 2] }");
  expect(inspect({ group: SE23 })).toBe("{ group: [LieGroup SE23] }");
});

test("bad input is refused with the cause", () => {
  const x = SE3.identity();
  expectRefusal(() => x.compose(SE23.identity()), "group-mismatch", /SE3.*SE23/);
  expectRefusal(() => x.between([1, 2, 3]), "group-mismatch");
  expectRefusal(() => SE23.identity().minus(Decoupled.identity(), "world-axes"), "group-mismatch");
  expectRefusal(() => SE3.exp([1, 2, 3]), "wrong-size", /SE3 needs 6/);
  expectRefusal(() => SE3.exp([0, 0, NaN, 0, 0, 0]), "not-finite", /index 2/);
  expectRefusal(() => SE3.exp([1e200, 0, 0, 0, 0, 0]), "too-large");
  expectRefusal(() => x.act([1, 2]), "wrong-size");
  expectRefusal(() => x.plus([0, 0, 0, 0, 0, 0], "left"), "invalid-argument", /left-invariant/);
  expectRefusal(() => SE3.from({ translation: [1, 2, 3] }), "unknown-name", /translation.*position/);
  expectRefusal(() => SE3.from({ rotation: SO2.identity() }), "group-mismatch");
  expectRefusal(() => SE3.fromJSON({ ...x.toJSON(), version: 2 }), "newer-version", /version 2/);
  expectRefusal(() => SE3.fromJSON(null), "invalid-argument", /no version/);
  expectRefusal(() => SE2.fromJSON(x.toJSON()), "group-mismatch");
  expectRefusal(() => SEK3(1.5), "out-of-range");
  expectRefusal(() => Rn(1e9), "too-large");
});

describe("bundles", () => {
  const random = seededRandom(1);

  test("give their members by name and index", () => {
    const group = bundle({ pose: SE2, radii: Rn(2), mounting: SO3 });
    const members = { mounting: rotation, radii: Rn(2).from([0.15, 0.16]), pose: SE2.exp([1, 2, 3]) };
    const x = group.from(members);
    expect(x.get("radii").vector).toEqual([0.15, 0.16]);
    expect(x.get(2).toJSON()).toEqual(rotation.toJSON());
    expect(x.members.pose.toJSON()).toEqual(members.pose.toJSON());
    expect(["pose", "radii", 2].map((key) => group.tangentOffset(key))).toEqual([0, 3, 5]);
    expectClose(x.with("radii", Rn(2).from([7, 8])).log(), [1, 2, 3, 7, 8, 0, 0, Math.PI / 2]);
    expect(Decoupled.from(Decoupled.from(parts).members).position).toEqual([4, 5, 6]);
  });

  test("can be put together at run time", () => {
    const group = bundle([3, 1, 2].map((size) => Rn(size)));
    expect(group.exp([1, 2, 3, 4, 5, 6]).members.map(({ vector }) => vector)).toEqual([[1, 2, 3], [4], [5, 6]]);
  });

  test.each(ERRORS)("store only the blocks of their Jacobians: %s", (error) => {
    const [x, y, tangent] = [NESTED.random(random), NESTED.random(random), NESTED.random(random).log()];
    const point = [1, 2, 3, 4, 5, 6, 7, 8];
    const operands = { exp: [tangent], log: [x], inverse: [x], plus: [x, tangent], act: [x, point] };
    for (const name of ["compose", "between", "minus", ...Object.keys(operands)]) {
      const given = operands[name] ?? [x, y];
      const sparse = [NESTED.blockJacobians(error)[name](...given)].flat();
      expectClose(
        sparse.map((matrix) => matrix.to2DArray()),
        NESTED.jacobians(error)[name](...given),
      );
      expect(sparse[0].blocks.map(({ column }) => column)).toEqual([0, 3, 6, 7]);
    }
    const jacobian = NESTED.blockJacobians(error).inverse(x);
    expectClose(
      jacobian.apply([0, 0, 0, 1, 0, 0, 0, 0]),
      jacobian.to2DArray().map((row) => row[3]),
    );
  });

  test("refuse what is not theirs", () => {
    expectRefusal(() => bundle([]), "invalid-argument");
    expectRefusal(() => bundle([SE3.identity()]), "invalid-argument");
    expectRefusal(() => bundle({ b: SE3, 1: SO3 }), "invalid-argument", /"1"/);
    expectRefusal(() => NESTED.identity().get("leg"), "unknown-name", /leg/);
    expectRefusal(() => NESTED.identity().get(3), "out-of-range");
    expectRefusal(() => NESTED.identity().with("heading", rotation), "group-mismatch");
    expectRefusal(() => bundle({ a: SO3, b: SO2 }).from({ a: rotation }), "group-mismatch", /Member b/);
  });
});
