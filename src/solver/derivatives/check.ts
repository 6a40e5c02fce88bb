import { checkKeys, checkPositive, checkVector } from "../../core/checks.js";
import { EstimationError, InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { checkCost, type CostFunction, type ManifoldLike, toManifold } from "../model/cost.js";
import { isFree, type ResidualBlock } from "../model/residual-block.js";
import { Differences } from "./differences.js";

/** Options of `checkJacobians`. */
export interface JacobianCheckOptions {
  /** The largest relative error that passes. Default 1e-6. */
  tolerance?: number;
}

/** An entry of a Jacobian that finite differences contradict. */
export interface JacobianMismatch {
  /** The index of the parameter block. */
  block: number;
  /** The index of the residual. */
  row: number;
  /** The index in the block's tangent. */
  column: number;
  /** What the cost function wrote. */
  given: number;
  /** What the differences give. */
  numeric: number;
  /** The difference over the entry's size, or over a hundredth of its row's and column's largest if that is more. */
  relativeError: number;
}

/** The result of `checkJacobians`. */
export interface JacobianCheck {
  /** Whether all entries match, and the residuals are the same with and without Jacobians. */
  ok: boolean;
  /** The worst first. */
  mismatches: JacobianMismatch[];
  /** The same in words, a line for each entry. */
  report: string;
}

const LINES_SHOWN = 12;
/**
 * Multiples of the step that suits a column as a whole. An entry passes if any agrees: a nearby kink needs a short
 * step, and a small entry of a large residual a long one.
 */
const REACHES = [1, 1e-3, 30];
/** Rounding excuses a difference up to this share of an entry, which is as fine as a Unix clock resolves. */
const MOST_EXCUSED = 1e-4;

/** Compares a cost function's Jacobians with Ridders' differences, at one value for each block's manifold. */
export function checkJacobians(
  manifolds: readonly ManifoldLike[],
  cost: CostFunction,
  values: readonly unknown[],
  options: JacobianCheckOptions = {},
): JacobianCheck {
  checkCost(cost);
  if (values.length !== manifolds.length) {
    throw new InputError("wrong-size", `There are ${manifolds.length} manifolds, but ${values.length} values.`);
  }
  const blocks = manifolds.map(toManifold).map((manifold, b) => {
    const ambient = Float64Array.from(manifold.toAmbient(values[b]));
    checkVector(ambient, manifold.ambientSize, `The value of block ${b}`);
    return { manifold, ambient, label: `block ${b}`, checked: true };
  });
  return compareJacobians(cost, blocks, options);
}

/** Throws at the first residual block with a wrong Jacobian. */
export function assertJacobians(residualBlocks: readonly ResidualBlock[], options: true | JacobianCheckOptions): void {
  for (const { cost, parameters, name } of residualBlocks) {
    const blocks = parameters.map((block, b) => {
      const { manifold, ambient } = block;
      return { manifold, ambient, label: `block ${b} ("${block.name}")`, checked: isFree(block) };
    });
    const { ok, report } = compareJacobians(cost, blocks, options === true ? {} : options);
    if (!ok) throw new EstimationError("evaluation-failed", `The Jacobian of "${name}" is wrong:\n${report}`);
  }
}

export interface CheckedBlock {
  manifold: Manifold<unknown>;
  ambient: Float64Array;
  label: string;
  checked: boolean;
}

export function compareJacobians(
  cost: CostFunction,
  blocks: CheckedBlock[],
  options: JacobianCheckOptions,
): JacobianCheck {
  checkKeys(options, ["tolerance"], "A check of Jacobians");
  const { tolerance = 1e-6 } = options;
  checkPositive(tolerance, "The tolerance of a check of Jacobians");
  const rows = cost.residualSize;
  const values = blocks.map((block) => block.ambient);
  const residuals = new Float64Array(rows);
  const plain = new Float64Array(rows);
  const given = blocks.map(({ manifold, checked }) =>
    checked ? new Float64Array(rows * manifold.tangentSize) : undefined,
  );
  const undefinedHere = new EstimationError(
    "evaluation-failed",
    "The cost function is not defined around these values.",
  );
  if (cost.evaluate(values, plain) === false || cost.evaluate(values, residuals, given) === false) throw undefinedHere;
  const mismatches = blocks.flatMap(({ manifold }, block) => {
    const jacobian = given[block];
    if (!jacobian) return [];
    let open: JacobianMismatch[] | undefined;
    for (const reach of REACHES) {
      const differences = new Differences(cost, block, manifold, "ridders", { reach });
      const numeric = new Float64Array(jacobian.length);
      if (!differences.fill(values, plain, numeric)) continue;
      const found = contradictions(block, rows, jacobian, numeric, open ? undefined : differences.errors, tolerance);
      // A short step can vanish in rounding, so a difference of zero proves nothing.
      const stillOpen = ({ row, column }: JacobianMismatch): boolean =>
        found.some((other) => other.row === row && other.column === column) ||
        (reach < 1 && numeric[row * manifold.tangentSize + column] === 0);
      open = open?.filter(stillOpen) ?? found;
      if (open.length === 0) break;
    }
    if (!open) throw undefinedHere;
    return open;
  });
  mismatches.sort((a, b) => b.relativeError - a.relativeError);
  const lines = mismatches.slice(0, LINES_SHOWN).map(({ block, row, column, given, numeric, relativeError }) => {
    const figures = `given ${given.toPrecision(8)}, numeric ${numeric.toPrecision(8)}`;
    return `${blocks[block].label}, entry (${row}, ${column}): ${figures}, relative error ${relativeError.toExponential(1)}`;
  });
  if (mismatches.length > LINES_SHOWN) lines.push(`and ${mismatches.length - LINES_SHOWN} more entries`);
  const size = plain.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const row = plain.findIndex((value, i) => !(Math.abs(value - residuals[i]) <= tolerance * size + 1e-14));
  if (row >= 0) lines.unshift(`residual ${row} is ${plain[row]} alone, but ${residuals[row]} with the Jacobians`);
  return { ok: lines.length === 0, mismatches, report: lines.join("\n") || "The Jacobians match finite differences." };
}

/** `noise` is the differences' own estimate of their error, which excuses small differences only. */
function contradictions(
  block: number,
  rows: number,
  jacobian: Float64Array,
  differences: Float64Array,
  noise: Float64Array | undefined,
  tolerance: number,
): JacobianMismatch[] {
  const columns = jacobian.length / rows;
  const ofRow = new Float64Array(rows);
  const ofColumn = new Float64Array(columns);
  let largest = 0;
  differences.forEach((entry, at) => {
    const [row, column] = [Math.floor(at / columns), at % columns];
    ofRow[row] = Math.max(ofRow[row], Math.abs(entry));
    ofColumn[column] = Math.max(ofColumn[column], Math.abs(entry));
    largest = Math.max(largest, ofRow[row]);
  });
  return Array.from(differences).flatMap((numeric, at) => {
    const [row, column, given] = [Math.floor(at / columns), at % columns, jacobian[at]];
    const floor = Math.max(0.01 * Math.min(ofRow[row], ofColumn[column]), 1e-5 * largest);
    const error = Math.abs(given - numeric);
    const relativeError = error / Math.max(Math.abs(given), Math.abs(numeric), floor);
    const small = Math.max(1e-9 * (1 + largest), MOST_EXCUSED * Math.abs(numeric));
    const excused = noise !== undefined && error <= Math.min(4 * noise[at], small);
    if (error === 0 || relativeError <= tolerance || excused) return [];
    return {
      block,
      row,
      column,
      given,
      numeric,
      relativeError: Number.isNaN(relativeError) ? Infinity : relativeError,
    };
  });
}
