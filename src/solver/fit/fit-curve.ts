import { checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { filled } from "../../linalg/vectors.js";
import { automaticCost } from "../automatic/automatic-cost.js";
import { partialCovariance } from "../covariance/partial.js";
import { numericCost } from "../derivatives/numeric.js";
import type { SolveOptions } from "../minimizer/options.js";
import { solve } from "../minimizer/solve.js";
import type { SolveSummary } from "../minimizer/summary.js";
import type { CostFunction } from "../model/cost.js";
import type { Loss } from "../model/loss.js";
import { Problem } from "../model/problem.js";
import { parseFormula } from "./formula.js";

/** Options of `fitCurve`. */
export interface CurveFitOptions<Parameter extends string, Variable extends string> {
  /**
   * y in terms of the parameters and the variables. A formula such as "a * exp(-b * x)" gets exact derivatives, and
   * a function such as `({ a, b, x }) => a * Math.exp(-b * x)` gets central differences.
   */
  model: string | ((values: Record<NoInfer<Parameter | Variable>, number>) => number);
  /** Each variable's value at each point. */
  variables: Record<Variable, ArrayLike<number>>;
  /** The value to fit at each point. */
  y: ArrayLike<number>;
  /** The parameters, with their starting values. */
  start: Record<Parameter, number>;
  /** The standard deviation of y, for all points or for each. Without it, it is estimated from the residuals. */
  sigma?: number | ArrayLike<number>;
  /** Limits on some parameters. The standard errors ignore them. */
  bounds?: Partial<Record<NoInfer<Parameter>, { lower?: number; upper?: number }>>;
  /** Applied to each point's residual, after dividing by `sigma`. */
  loss?: Loss;
  /** By default the first steps are shorter, and the stop rules much tighter, than those of `solve`. */
  solver?: SolveOptions;
}

/** The result of `fitCurve`. */
export interface CurveFit<Parameter extends string> {
  /** The fitted values. */
  parameters: Record<Parameter, number>;
  /** One standard deviation of each; infinite for a parameter that the points do not determine. */
  standardErrors: Record<Parameter, number>;
  /** Its rows and columns are in the order of the keys of `start`. Those of an undetermined parameter are NaN off the diagonal. */
  covariance: number[][];
  /** Check its `converged`. */
  summary: SolveSummary;
}

const KEYS = ["model", "variables", "y", "start", "sigma", "bounds", "loss", "solver"];

/** From a rough guess, a full first step can move a rate to where its gradient vanishes, and it stays there. */
const CAUTIOUS_RADIUS = 1e-3;

const FIT_RULES = {
  maxIterations: 10_000,
  functionTolerance: 1e-15,
  gradientTolerance: 1e-14,
  parameterTolerance: 1e-14,
};

/** Fits a curve to points by least squares. It is asynchronous because the formula parser is loaded on demand. */
export async function fitCurve<Parameter extends string, Variable extends string>(
  options: CurveFitOptions<Parameter, Variable>,
): Promise<CurveFit<Parameter>> {
  checkKeys(options, KEYS, "fitCurve");
  const { model, start, sigma, bounds, loss, solver } = options;
  if (typeof model !== "string" && typeof model !== "function")
    throw new InputError("invalid-argument", "`model` must be a formula or a function.");
  const points = checkedPoints(options);
  const names = Object.keys(start) as Parameter[];
  const symbols = [...names, ...Object.keys(options.variables)];
  const costAt =
    typeof model === "string"
      ? await formulaCost(model, symbols, names.length)
      : functionCost(model, symbols, names.length);
  const problem = new Problem();
  const blocks = names.map((name) => problem.addParameter([start[name]], { name }));
  names.forEach((name, i) => blocks[i].setBounds(bounds?.[name] ?? {}));
  points.forEach((point, i) => problem.addResidual(costAt(point), blocks, { loss, name: `point ${i}` }));
  const initialRadius =
    (solver?.strategy ?? "levenberg-marquardt") === "levenberg-marquardt" ? CAUTIOUS_RADIUS : undefined;
  const summary = solve(problem, {
    ...solver,
    initialRadius: solver?.initialRadius ?? initialRadius,
    stop: { ...FIT_RULES, ...solver?.stop },
  });
  const matrix = partialCovariance(problem, blocks, sigma === undefined);
  const byName = (value: (i: number) => number): Record<Parameter, number> =>
    Object.fromEntries(names.map((name, i) => [name, value(i)])) as Record<Parameter, number>;
  return {
    parameters: byName((i) => blocks[i].ambient[0]),
    standardErrors: byName((i) => Math.sqrt(matrix[i][i])),
    covariance: matrix,
    summary,
  };
}

/** For each point: y, 1/sigma, and then its variables. */
function checkedPoints<Parameter extends string, Variable extends string>(
  options: CurveFitOptions<Parameter, Variable>,
): number[][] {
  const { variables, y, start, sigma, bounds } = options;
  const names = Object.keys(start ?? {});
  const needed = names.length + (sigma === undefined ? 1 : 0);
  if (names.length === 0) throw new InputError("invalid-argument", "`start` must name at least one parameter.");
  if (
    typeof variables !== "object" ||
    variables === null ||
    ("length" in variables && typeof variables.length === "number")
  )
    throw new InputError(
      "invalid-argument",
      "`variables` must give each variable's values by name, as in { x: [1, 2] }.",
    );
  if (!(y?.length >= needed)) {
    const fit = `${names.length} parameters${sigma === undefined ? " and the noise" : ""}`;
    throw new InputError(
      "wrong-size",
      `Fitting ${fit} takes at least ${needed} points, but y has ${y?.length ?? "none"}.`,
    );
  }
  checkVector(y, y.length, "y");
  if (bounds) checkKeys(bounds, names, "`bounds`");
  const columns = Object.entries<ArrayLike<number>>(variables).map(([name, column]) => {
    if (names.includes(name)) throw new InputError("duplicate-name", `"${name}" is both a parameter and a variable.`);
    checkVector(column, y.length, `The variable "${name}"`);
    return column;
  });
  const sigmas = typeof sigma === "object" ? sigma : Array.from(y, () => sigma ?? 1);
  checkVector(sigmas, y.length, "sigma");
  return Array.from(y, (value, i) => {
    if (sigmas[i] <= 0)
      throw new InputError("out-of-range", `sigma is ${sigmas[i]} at point ${i}; it must be positive.`);
    return [value, 1 / sigmas[i], ...columns.map((column) => column[i])];
  });
}

type CostAtPoint = (point: number[]) => CostFunction;

/** `symbols` are the names of the `count` parameters, and then of the variables. */
async function formulaCost(formula: string, symbols: string[], count: number): Promise<CostAtPoint> {
  const trace = await parseFormula(formula);
  const cost = automaticCost(
    filled(count, 1),
    (blocks, [y, weight, ...variables]) => {
      const scope = new Map([...blocks.flat(), ...variables].map((value, i) => [symbols[i], value]));
      return [trace(scope).sub(y).mul(weight)];
    },
    { dataSize: 2 + symbols.length - count },
  );
  return (point) => withIndeterminateForms(cost.withData(point), count);
}

/**
 * The chain rule gives 0·∞ where a part of a formula is singular and the whole is not, as for (x/c)^d at x = 0 or where
 * an exponential in a denominator overflows. Those derivatives are taken by differences.
 */
function withIndeterminateForms(cost: CostFunction, count: number): CostFunction {
  let numeric: CostFunction | undefined;
  return {
    residualSize: 1,
    evaluate(values, residuals, jacobians) {
      cost.evaluate(values, residuals, jacobians);
      if (!jacobians?.some(isIndeterminate) || !Number.isFinite(residuals[0])) return true;
      numeric ??= numericCost(filled(count, 1), cost);
      const wanted = jacobians.map((jacobian) => (isIndeterminate(jacobian) ? jacobian : undefined));
      return numeric.evaluate(values, residuals, wanted);
    },
  };
}

function isIndeterminate(jacobian: Float64Array | undefined): boolean {
  return Number.isNaN(jacobian?.[0]);
}

function functionCost(
  model: (values: Record<string, number>) => number,
  symbols: string[],
  count: number,
): CostAtPoint {
  const scope = Object.fromEntries(symbols.map((name) => [name, 0]));
  let current: number[] = [];
  // All points share one set of buffers. Only the model is differenced: its size shows how much rounding there is.
  const curve = numericCost(filled(count, 1), {
    residualSize: 1,
    evaluate(values, residuals) {
      symbols.forEach((name, i) => (scope[name] = i < count ? values[i][0] : current[2 + i - count]));
      residuals[0] = model(scope) * current[1];
      return true;
    },
  });
  return (point) => ({
    residualSize: 1,
    evaluate(values, residuals, jacobians) {
      current = point;
      const defined = curve.evaluate(values, residuals, jacobians);
      residuals[0] -= point[0] * point[1];
      return defined;
    },
  });
}
