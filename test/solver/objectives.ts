import { Problem } from "lienav/solver";

const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);

/** The chained Rosenbrock function, whose minimum is 0 at (1, …, 1). */
export function rosenbrock(size: number) {
  const bend = (x, i) => (i >= 0 && i + 1 < size ? x[i + 1] - x[i] ** 2 : 0);
  return {
    start: Array.from({ length: size }, (_, i) => (i % 2 ? 1 : -1.2)),
    cost: (x) => sum(x, (value, i) => (i + 1 < size ? 100 * bend(x, i) ** 2 + (1 - value) ** 2 : 0)),
    gradient: (x) =>
      x.map((value, i) => 200 * bend(x, i - 1) - 400 * value * bend(x, i) - (i + 1 < size ? 2 * (1 - value) : 0)),
  };
}

export const rastrigin = (x) => sum(x, (value) => value * value + 10 - 10 * Math.cos(2 * Math.PI * value));

export function ackley(x) {
  const ripple = sum(x, (value) => Math.cos(2 * Math.PI * value)) / x.length;
  return 20 + Math.E - 20 * Math.exp(-0.2 * Math.sqrt(sum(x, (value) => value * value) / x.length)) - Math.exp(ripple);
}

/** Rosenbrock's valley as least squares, with the given steepness. */
export function valley(steepness: number) {
  const problem = new Problem();
  const block = problem.addParameter([-1.2, 1], { name: "point" });
  problem.addResidual(
    {
      residualSize: 2,
      evaluate([[x, y]], residuals, jacobians) {
        residuals.set([steepness * (y - x * x), 1 - x]);
        jacobians?.[0]?.set([-2 * steepness * x, steepness, -1, 0]);
        return true;
      },
    },
    [block],
  );
  return { problem, block };
}
