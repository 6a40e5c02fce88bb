import { seededRandom } from "../../core/random.js";
import { product } from "../../linalg/matrix.js";
import type { GroupElement, LieGroup } from "../group.js";
import { ERROR_CONVENTIONS, type ErrorConvention } from "../kernel.js";
import { zeros } from "../kernels/blocks.js";
import { apply, largest } from "../values.js";
import { checkManifoldLaws } from "./manifold.js";
import { type LawOptions, LawReport, type LawViolation, probeTangent } from "./report.js";

type Rows = number[][];

function sum(a: number[], b: number[]): number[] {
  return a.map((value, i) => value + b[i]);
}

function checkAlgebra<E extends GroupElement>(report: LawReport, [x, y, z]: E[], a: number[], b: number[]): void {
  const { group } = x;
  const identity = group.identity();
  const same = (law: string, left: E, right: E): void =>
    report.equal(law, left.toMatrix().flat(), right.toMatrix().flat());
  same("X·1 = X", x.compose(identity), x);
  same("1·X = X", identity.compose(x), x);
  same("X·X⁻¹ = 1", x.compose(x.inverse()), identity);
  same("X⁻¹·X = 1", x.inverse().compose(x), identity);
  same("(X·Y)·Z = X·(Y·Z)", x.compose(y).compose(z), x.compose(y.compose(z)));
  same("Exp(Log X) = X", group.exp(x.log()), x);
  same("Exp(ξ)·Exp(ξ) = Exp(2ξ)", group.exp(a).compose(group.exp(a)), group.exp(sum(a, a)));
  same("X·Exp(ξ) = Exp(Ad·ξ)·X", x.compose(group.exp(a)), group.exp(apply(x.adjoint(), a)).compose(x));
  report.equal("Log(Exp ξ) = ξ", group.exp(a).log(), a);
  report.equal(
    "matrix(X·Y) = matrix(X)·matrix(Y)",
    x.compose(y).toMatrix().flat(),
    product(x.toMatrix(), y.toMatrix()).flat(),
  );
  report.equal("vee(wedge ξ) = ξ", group.vee(group.wedge(a)), a);
  report.derivative("wedge ξ = d Exp(tξ)/dt", group.wedge(a).flat(), 1, ([t]) =>
    group
      .exp(a.map((value) => t * value))
      .toMatrix()
      .flat(),
  );
  report.derivative("bracket(a, b) = d Ad(Exp ta)·b/dt", group.bracket(a, b), 1, ([t]) =>
    apply(group.exp(a.map((value) => t * value)).adjoint(), b),
  );
  const point = probeTangent(group.pointSize, 2, report.sample);
  report.equal("(X·Y)·p = X·(Y·p)", x.compose(y).act(point), x.act(y.act(point)));
  const log = x.log();
  report.equal("Jl = Ad·Jr", group.leftJacobian(log).flat(), product(x.adjoint(), group.rightJacobian(log)).flat());
  report.equal("Jl⁻¹·Jl·ξ = ξ", apply(group.leftJacobianInverse(log), apply(group.leftJacobian(log), a)), a);
  const inPlace = Float64Array.from(x.data);
  group.kernel.compose(inPlace, inPlace, inPlace);
  group.kernel.inverse(inPlace, inPlace);
  report.equal("kernels may write to an input", inPlace, x.compose(x).inverse().data);
}

function checkJacobians<E extends GroupElement>(
  report: LawReport,
  error: ErrorConvention,
  [x, y]: E[],
  a: number[],
): void {
  const { group } = x;
  const jacobians = group.jacobians(error);
  const moved = (element: E, delta: number[]): E => element.plus(delta, error);
  const ofVector = (name: string, jacobian: Rows, of: (delta: number[]) => number[]): void =>
    report.derivative(`Jacobian of ${name}, ${error}`, jacobian.flat(), jacobian[0]?.length ?? 0, of);
  const ofElement = (name: string, jacobian: Rows, of: (delta: number[]) => E): void => {
    const centre = of(zeros(group.tangentSize));
    ofVector(name, jacobian, (delta) => of(delta).minus(centre, error));
  };
  const log = x.log();
  ofElement("exp", jacobians.exp(log), (delta) => group.exp(sum(log, delta)));
  ofElement("inverse", jacobians.inverse(x), (delta) => moved(x, delta).inverse());
  for (const name of ["compose", "between"] as const) {
    const [byFirst, bySecond] = jacobians[name](x, y);
    ofElement(`${name} by its first`, byFirst, (delta) => moved(x, delta)[name](y));
    ofElement(`${name} by its second`, bySecond, (delta) => x[name](moved(y, delta)));
  }
  const [plusByX, plusByStep] = jacobians.plus(x, a);
  ofElement("plus by its element", plusByX, (delta) => moved(moved(x, delta), a));
  ofElement("plus by its step", plusByStep, (delta) => moved(x, sum(a, delta)));
  // The logarithm jumps at an angle of π, which the samples may be next to.
  const inner = group.exp(log.map((value) => 0.99 * value));
  ofVector("log", jacobians.log(inner), (delta) => moved(inner, delta).log());
  const near = moved(x, a);
  const [minusByY, minusByX] = jacobians.minus(near, x);
  ofVector("minus by its first", minusByY, (delta) => moved(near, delta).minus(x, error));
  ofVector("minus by its second", minusByX, (delta) => near.minus(moved(x, delta), error));
  const point = probeTangent(group.pointSize, 2, report.sample);
  const [actByX, actByPoint] = jacobians.act(x, point);
  ofVector("act by its element", actByX, (delta) => moved(x, delta).act(point));
  ofVector("act by its point", actByPoint, (delta) => x.act(sum(point, delta)));
}

/**
 * Tests a group's laws, its manifolds and every Jacobian in each error convention, at the samples or else at five
 * random elements. An empty list means that all hold.
 */
export function checkGroupLaws<E extends GroupElement>(
  group: LieGroup<E>,
  samples: readonly E[] = [1, 2, 3, 4, 5].map((seed) => group.random(seededRandom(seed))),
  options: LawOptions = {},
): LawViolation[] {
  const ofManifolds = ERROR_CONVENTIONS.flatMap((error) =>
    checkManifoldLaws(group.manifold(error), samples, options).map((found) => ({
      ...found,
      law: `${found.law}, ${error}`,
    })),
  );
  const report = new LawReport(options);
  samples.forEach((_, sample) => {
    const elements = [0, 1, 2].map((i) => samples[(sample + i) % samples.length]);
    const [a, b] = [sample, sample + 1].map((seed) => probeTangent(group.tangentSize, 1.2, seed));
    report.sample = sample;
    report.scale = largest(elements.flatMap(({ data }) => data));
    checkAlgebra(report, elements, a, b);
    for (const error of ERROR_CONVENTIONS) checkJacobians(report, error, elements, a);
  });
  return [...report.violations, ...ofManifolds];
}
