import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { bundle, checkGroupLaws, defineGroup, Rn, SE3, seededRandom } from "lienav";
import { expectClose, GROUPS, tangents } from "./support.js";

describe.each(GROUPS.map((group) => [group.name, group]))("%s", (_, group) => {
  test.each([3, 1e3])("keeps every law at hard angles, with translations up to %d", (reach) => {
    const triples = fc.array(tangents(group, reach), { minLength: 3, maxLength: 3 });
    // Central differences in the right-invariant error lose digits with the square of the reach.
    const options = { tolerance: reach > 3 ? 1e-11 : 1e-13, derivativeTolerance: reach > 3 ? 1e-6 : 1e-8 };
    const holds = (triple) => {
      const samples = triple.map((tangent) => group.exp(tangent));
      expect(checkGroupLaws(group, samples, options)).toEqual([]);
    };
    fc.assert(fc.property(triples, holds), { seed: 1, numRuns: group.tangentSize > 6 ? 2 : 4, endOnFailure: true });
  });

  test("log undoes exp to rounding, with translations up to 5000 km", () => {
    const roundTrip = (tangent) => {
      const back = group.exp(tangent).log();
      for (const { kind, tangentOffset, tangentSize } of group.kernel.blocks) {
        const [actual, expected] = [back, tangent].map((v) => v.slice(tangentOffset, tangentOffset + tangentSize));
        const size = Math.hypot(...(kind === "vector" ? group.exp(tangent).toJSON().data : expected));
        expectClose(actual, expected, 4e-15 * size);
      }
    };
    fc.assert(fc.property(tangents(group, 5e6), roundTrip), { seed: 2, numRuns: 60 });
  });

  test("bracket is the commutator, and wedge its matrix", () => {
    const [a, b] = fc.sample(tangents(group, 3), { seed: 3, numRuns: 12 }).slice(-2);
    const [A, B] = [a, b].map((tangent) => new Matrix(group.wedge(tangent)));
    expectClose(group.wedge(group.bracket(a, b)), A.mmul(B).sub(B.mmul(A)).to2DArray());
    expectClose(group.vee(A), a, 0);
  });

  test("comes back from its matrix, and bit for bit from JSON", () => {
    const random = seededRandom(4);
    for (let i = 0; i < 20; i++) {
      const x = group.random(random, 10).compose(group.random(random).inverse());
      expect(group.fromMatrix(x.toMatrix()).isClose(x, 1e-14)).toBe(true);
      expect(group.fromMatrix(new Matrix(x.toMatrix())).isClose(x, 1e-14)).toBe(true);
      expect(group.fromJSON(JSON.parse(JSON.stringify(x))).toJSON()).toEqual(x.toJSON());
    }
  });
});

describe("a user's group", () => {
  /** Positive numbers under multiplication. */
  function scaling(changes = {}) {
    const unit = (_, out) => void (out[0] = 1);
    const kernel = {
      ambientSize: 1,
      tangentSize: 1,
      blocks: [{ kind: "vector", offset: 0, size: 1, tangentOffset: 0, tangentSize: 1 }],
      identity: (out) => void (out[0] = 1),
      exp: (tangent, out) => void (out[0] = Math.exp(tangent[0])),
      log: (x, out) => void (out[0] = Math.log(x[0])),
      compose: (a, b, out) => void (out[0] = a[0] * b[0]),
      inverse: (x, out) => void (out[0] = 1 / x[0]),
      adjoint: unit,
      leftJacobian: unit,
      leftJacobianInverse: unit,
      worldAxesFromLeftInvariant: (x, out) => void (out[0] = x[0]),
      leftInvariantFromWorldAxes: (x, out) => void (out[0] = 1 / x[0]),
      ...changes,
    };
    const form = {
      size: 1,
      wedgeEntries: [{ row: 0, column: 0, axis: 0, sign: 1 }],
      pointRows: [0],
      unitRows: [],
      toMatrix: (x) => Float64Array.from(x),
      fromMatrix: (matrix) => [matrix[0]],
    };
    return defineGroup({ name: "Scaling", kernel, form });
  }

  test("passes the laws, alone and in a bundle", () => {
    const group = scaling();
    expect(checkGroupLaws(group)).toEqual([]);
    expect(checkGroupLaws(bundle([SE3, group, Rn(1)]))).toEqual([]);
    expectClose(group.exp([Math.LN2]).act([3]), [6]);
  });

  test("is not mistaken for another of the same name", () => {
    expect(bundle([scaling()])).not.toBe(bundle([scaling()]));
  });

  test.each([
    ["log", (x, out) => void (out[0] = Math.log(x[0]) / 2), "Log(Exp ξ) = ξ"],
    ["adjoint", (_, out) => void (out[0] = -1), "X·Exp(ξ) = Exp(Ad·ξ)·X"],
    ["leftJacobian", (_, out) => void (out[0] = 1.001), "Jacobian of exp, right-invariant"],
    ["leftJacobianInverse", (_, out) => void (out[0] = 2), "Jacobian of log, left-invariant"],
  ])("is told when its %s is wrong", (name, wrong, law) => {
    expect(checkGroupLaws(scaling({ [name]: wrong })).map((violation) => violation.law)).toContain(law);
  });
});
