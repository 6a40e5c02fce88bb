// A factor on poses as an edge of g2o. Only its values are looked at, so it may come from any model.
import { InputError } from "../core/errors.js";
import type { Factor } from "../graph/factor.js";
import type { GroupElement, LieGroup } from "../lie/group.js";
import { apply } from "../lie/values.js";
import { product, toRows } from "../linalg/matrix.js";
import { cholesky, solveLower, solveLowerTransposed } from "../linalg/dense.js";

/** As in a `PoseGraph`. */
export interface G2oEdge {
  readonly measurement: ArrayLike<number>;
  readonly information: ArrayLike<number>;
}

const MAX_NEWTON_STEPS = 30;
/** A whitened residual of this size is zero: it is a thousandth of a sigma, which UTM coordinates still resolve. */
const NEGLIGIBLE = 1e-3;
/** Any pose that is turned and shifted along all axes serves to tell a relative factor from an absolute one. */
const ELSEWHERE = [0.7, -0.4, 0.5, 3, -2, 1];

/** From the storage of SE2 or SE3 to (x, y, yaw) or (x, y, z, qx, qy, qz, qw). */
export function g2oPose(x: ArrayLike<number>): number[] {
  return x.length === 4 ? [x[2], x[3], Math.atan2(x[1], x[0])] : [x[4], x[5], x[6], x[1], x[2], x[3], x[0]];
}

/** The measurement is the pose Z at which the residual is zero, and the information is its curvature there. */
export function edgeOf(factor: Factor, group: LieGroup): G2oEdge {
  const { variables, size, name } = factor;
  const n = group.tangentSize;
  const refuse = (cause: string): never => {
    throw new InputError("invalid-argument", `"${name}" cannot be an edge of a pose graph: ${cause}.`);
  };
  if (variables.length > 2) refuse(`it is on ${variables.length} variables`);
  if (size !== n) refuse(`its residual has ${size} numbers, and a pose ${n}`);
  const values = variables.map(({ block }) => group.fromAmbient(block.ambient));
  const origin = group.identity();
  let measured = values.length === 2 ? values[0].between(values[1]) : values[0];
  let linear = linearize(factor, origin, measured);
  for (let steps = 0, last = Infinity; steps < MAX_NEWTON_STEPS; steps++) {
    const step = newtonStep(linear) ?? refuse("it does not determine a whole pose");
    measured = measured.plus(step, "left-invariant");
    linear = linearize(factor, origin, measured);
    if (linear.length <= NEGLIGIBLE && !(linear.length < last / 2)) break;
    last = linear.length;
  }
  if (!(linear.length <= NEGLIGIBLE)) refuse("no pose was found at which its residual is zero");
  const information = g2oInformation(linear.information);
  if (values.length === 2) {
    const moved = linearize(factor, group.exp(ELSEWHERE.slice(0, n)), measured);
    const isSame = (value: number, i: number, j: number): boolean =>
      Math.abs(value - linear.information[i][j]) <=
      NEGLIGIBLE * Math.sqrt(linear.information[i][i] * linear.information[j][j]);
    if (!(
      moved.length <= NEGLIGIBLE && moved.information.every((row, i) => row.every((value, j) => isSame(value, i, j)))
    ))
      refuse("it depends on more than the pose of one variable relative to the other");
  }
  return { measurement: g2oPose(measured.data), information };
}

/** ‖r‖, Jᵀ·r and Jᵀ·J, for the `left-invariant` error of a factor's last variable. */
interface Linearization {
  readonly length: number;
  readonly gradient: number[];
  readonly information: number[][];
}

/** With the last variable at from·relative, and the one before it, if any, at `from`. */
function linearize(factor: Factor, from: GroupElement, relative: GroupElement): Linearization {
  const { variables, size: n } = factor;
  const values = [from, from.compose(relative)].slice(-variables.length).map(({ data }) => Float64Array.from(data));
  const [residual, buffers] = [new Float64Array(n), values.map(() => new Float64Array(n * n))];
  if (!factor.evaluate(values, residual, buffers)) residual.fill(NaN);
  const conversion = variables[0].space.conversion(values.at(-1)!, "left-invariant", "world-axes");
  const jacobian = product(toRows(buffers.at(-1)!, n, n), toRows(conversion, n, n));
  const transposed = jacobian.map((_, j) => jacobian.map((row) => row[j]));
  return {
    length: Math.hypot(...residual),
    gradient: apply(transposed, residual),
    information: product(transposed, jacobian),
  };
}

function newtonStep({ gradient, information }: Linearization): Float64Array | undefined {
  const [n, root] = [gradient.length, Float64Array.from(information.flat())];
  if (!cholesky(root, n)) return undefined;
  const step = Float64Array.from(gradient, (value) => -value);
  solveLower(root, step, n, 1);
  solveLowerTransposed(root, step, n, 1);
  return step;
}

/** g2o puts the translation first. Its rotation is the yaw, or the quaternion's vector part: half the rotation vector. */
function g2oInformation(information: number[][]): number[] {
  const order = information.length === 3 ? [1, 2, 0] : [3, 4, 5, 0, 1, 2];
  const scale = (i: number): number => (information.length === 6 && i < 3 ? 2 : 1);
  return order.flatMap((i) => order.map((j) => scale(i) * scale(j) * information[i][j]));
}
