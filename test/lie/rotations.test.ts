import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { SE2, SE3, seededRandom, SO2, SO3 } from "lienav";
import { expectClose, expectRefusal } from "./support.js";

const radians = (degrees) => (degrees * Math.PI) / 180;

describe("near a half turn", () => {
  test("log of the rotation that swaps x and y", () => {
    const log = SO3.fromMatrix([
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, -1],
    ]).log();
    expectClose(
      log.map((value) => value * Math.sign(log[0])),
      [Math.PI / Math.SQRT2, Math.PI / Math.SQRT2, 0],
      1e-15,
    );
  });

  test("angles π − 10⁻ᵏ keep full precision through the matrix, about any axis", () => {
    const random = seededRandom(1);
    for (let k = 1; k <= 14; k++) {
      for (const axis of [[1, 0, 0], [0, 1, 0], [0, 0, 1], SO3.random(random).toAngleAxis().axis]) {
        const tangent = axis.map((value) => value * (Math.PI - 10 ** -k));
        expectClose(SO3.fromMatrix(SO3.exp(tangent).toMatrix()).log(), tangent, 2e-15);
      }
    }
  });

  test("from a heading of 179° to one of −179° is 2°", () => {
    const [predicted, measured] = [179, -179].map(radians);
    expectClose(SO2.fromAngle(measured).minus(SO2.fromAngle(predicted), "left-invariant"), [radians(2)]);
    const difference = SO3.fromEuler({ yaw: measured }).minus(SO3.fromEuler({ yaw: predicted }), "right-invariant");
    expectClose(difference, [0, 0, radians(2)]);
  });
});

describe("Euler angles", () => {
  test("are yaw about z, then pitch about y, then roll about x", () => {
    const expected = SO3.exp([0, 0, 2.5])
      .compose(SO3.exp([0, -0.7, 0]))
      .compose(SO3.exp([-3, 0, 0]));
    expectClose(SO3.fromEuler({ roll: -3, pitch: -0.7, yaw: 2.5 }).toMatrix(), expected.toMatrix(), 1e-15);
    expectClose(Object.values(expected.toEuler()), [-3, -0.7, 2.5], 2e-15);
  });

  test("rebuild the rotation all the way round a loop", () => {
    const nearLock = [0, 1e-16, 1e-15, 1e-12, 1e-8, 1e-4].flatMap((gap) => [gap, -gap]);
    const pitches = [...nearLock.flatMap((gap) => [Math.PI / 2 + gap, gap - Math.PI / 2]), -3, -2, 0, 1, 2, 3];
    for (const pitch of pitches) {
      const rotation = SO3.fromEuler({ roll: 0.4, pitch, yaw: -2 });
      expect(Math.abs(rotation.toEuler().pitch)).toBeLessThanOrEqual(Math.PI / 2);
      expectClose(SO3.fromEuler(rotation.toEuler()).toMatrix(), rotation.toMatrix(), 5e-15);
    }
  });

  test("put the whole turn in the yaw at 90° of pitch", () => {
    expectClose(Object.values(SO3.fromEuler({ roll: 0.4, pitch: Math.PI / 2, yaw: 1 }).toEuler()), [
      0,
      Math.PI / 2,
      0.6,
    ]);
  });
});

describe("quaternions and angle-axis", () => {
  const quarterTurnAboutZ = [
    [0, -1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ];

  test("name the same quarter turn, at any length", () => {
    for (const length of [1e-200, 1, -3, 1e200]) {
      const turns = [
        SO3.fromQuaternionWxyz([length, 0, 0, length]),
        SO3.fromQuaternionXyzw([0, 0, length, length]),
        SO3.fromAngleAxis({ angle: (Math.sign(length) * Math.PI) / 2, axis: [0, 0, length] }),
      ];
      for (const turn of turns) {
        expectClose(turn.toMatrix(), quarterTurnAboutZ, 1e-15);
        expectClose(turn.toQuaternionWxyz(), [Math.SQRT1_2, 0, 0, Math.SQRT1_2], 1e-15);
        expectClose(turn.toQuaternionXyzw(), [0, 0, Math.SQRT1_2, Math.SQRT1_2], 1e-15);
        expectClose([turn.toAngleAxis().angle, turn.toAngleAxis().axis], [Math.PI / 2, 0, 0, 1], 1e-15);
      }
    }
    expect(SO3.identity().toAngleAxis()).toEqual({ angle: 0, axis: [1, 0, 0] });
  });

  test("a rotation vector turns a point directly", () => {
    expectClose(SO3.rotate([0, 0, Math.PI / 2], [1, 2, 3]), [-2, 1, 3], 1e-15);
    expectClose(SO3.rotate([1e-12, 0, 0], [0, 1, 0]), [0, 1, 1e-12], 1e-27);
  });
});

describe("a typed-in matrix", () => {
  test.each([2, 3])("with %d decimals gives the nearest rotation, as the SVD does", (decimals) => {
    const random = seededRandom(decimals);
    for (const group of [SO2, SO3, SO3, SO3, SO3]) {
      const typed = group
        .random(random)
        .toMatrix()
        .map((row) => row.map((value) => Number(value.toFixed(decimals))));
      const { leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(new Matrix(typed));
      const nearest = leftSingularVectors.mmul(rightSingularVectors.transpose());
      expectClose(group.fromMatrix(typed).toMatrix(), nearest.to2DArray(), 1e-14);
    }
  });

  test("that is no rotation is refused with the cause", () => {
    expectRefusal(() => SO3.fromMatrix(Matrix.diag([1, 1, -1])), "reflection");
    expectRefusal(
      () =>
        SO2.fromMatrix([
          [0, 1],
          [1, 0],
        ]),
      "reflection",
    );
    expectRefusal(() => SE3.fromMatrix(Matrix.diag([-1, -1, -1, 1])), "reflection");
    expectRefusal(() => SO3.fromMatrix(Matrix.diag([1.1, 1.1, 1.1])), "not-a-rotation");
    expectRefusal(() => SO3.fromMatrix(Matrix.zeros(3, 3)), "not-a-rotation");
    expectRefusal(() => SO3.fromMatrix(Matrix.diag([1, NaN, 1])), "not-finite", /Row 1/);
    expectRefusal(() => SO3.fromMatrix(Matrix.eye(4)), "wrong-size", /3 rows/);
    const transposed = new Matrix(SE2.exp([1, 2, 3]).toMatrix()).transpose();
    expectRefusal(() => SE2.fromMatrix(transposed), "invalid-argument", /\(2, 0\).*transposed/);
  });
});

test("bad quaternions, axes and angles are refused", () => {
  expectRefusal(() => SO3.fromQuaternionWxyz([0, 0, 0, 0]), "zero-quaternion");
  expectRefusal(() => SO3.fromQuaternionXyzw([0, 0, 1]), "wrong-size");
  expectRefusal(() => SO3.fromQuaternionXyzw([0, 0, NaN, 1]), "not-finite", /index 2/);
  expectRefusal(() => SO3.fromAngleAxis({ angle: 1, axis: [0, 0, 0] }), "not-a-rotation");
  expectRefusal(() => SO3.fromEuler({ heading: 1 }), "unknown-name", /heading/);
  expectRefusal(() => SO3.rotate([1e200, 0, 0], [1, 0, 0]), "too-large");
  expectRefusal(() => SO2.fromAngle(Infinity), "not-finite");
});

test("random rotations are seeded and uniform", () => {
  expect(SO3.random(seededRandom(5)).toJSON()).toEqual(SO3.random(seededRandom(5)).toJSON());
  const random = seededRandom(6);
  const angles = Array.from({ length: 10_000 }, () => SO3.random(random).toAngleAxis().angle);
  // Under the uniform measure, the angle is below θ with probability (θ − sin θ)/π.
  for (const limit of [1, 2, 3]) {
    expectClose(angles.filter((angle) => angle < limit).length / 10_000, (limit - Math.sin(limit)) / Math.PI, 0.015);
  }
});
