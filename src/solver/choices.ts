// The names that options take. This file imports nothing, so a command can list them without loading the solver.

export const STRATEGIES = ["levenberg-marquardt", "gauss-newton", "dogleg", "subspace-dogleg"] as const;

/** A way to choose each step. */
export type Strategy = (typeof STRATEGIES)[number];

export const LINEAR_SOLVERS = ["dense-qr", "dense-cholesky", "sparse-cholesky", "dense-schur", "sparse-schur"] as const;

/** A way to solve each linearized problem. */
export type LinearSolverType = (typeof LINEAR_SOLVERS)[number];

export const ITERATIVE_SOLVERS = ["iterative-schur", "cgnr"] as const;

/** A way to solve each linearized problem roughly, by conjugate gradients. */
export type IterativeSolverType = (typeof ITERATIVE_SOLVERS)[number];

export const PRECONDITIONERS = ["identity", "jacobi", "schur-jacobi", "power-series", "subset"] as const;

/** An approximate inverse that speeds up conjugate gradients. */
export type PreconditionerType = (typeof PRECONDITIONERS)[number];
