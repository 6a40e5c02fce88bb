import { checkCount, checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { zeros } from "../../lie/kernels/blocks.js";
import type { Manifold } from "../../lie/manifold.js";
import { isEuclidean } from "../../lie/manifolds/euclidean.js";
import { type CostFunction, type JacobianBuffers, type ManifoldLike, toManifold } from "../model/cost.js";
import { differentiate } from "./differentiate.js";
import { type Executable, executable } from "./execute.js";
import { Tape } from "./tape.js";
import { type Scalar, Traced } from "./traced.js";

/** Options of `automaticCost`. */
export interface AutomaticCostOptions {
  /** How many numbers, such as a measurement, `withData` gives each residual block. Default 0. */
  dataSize?: number;
  /** False interprets the formula. That also happens by itself where a content security policy forbids compiling. */
  compile?: boolean;
}

/** A cost function with automatic Jacobians. */
export interface AutomaticCost extends CostFunction {
  /** The same compiled function with its own copy of the data. */
  withData(data: ArrayLike<number>): CostFunction;
}

/**
 * Calls `residuals` once, with traced numbers for each block's stored numbers and for the data, and compiles the
 * recorded formula and its exact Jacobians in each manifold's tangent space to straight-line code.
 */
export function automaticCost(
  manifolds: readonly ManifoldLike[],
  residuals: (blocks: Traced[][], data: Traced[]) => readonly Scalar[],
  options: AutomaticCostOptions = {},
): AutomaticCost {
  checkKeys(options, ["dataSize", "compile"], "automaticCost");
  const { dataSize = 0, compile = true } = options;
  checkCount(dataSize, 0, "dataSize");
  const spaces = manifolds.map(toManifold);
  const inputs = (source: number, length: number): Traced[] =>
    Array.from({ length }, (_, index) => new Traced({ kind: "input", source, index }));
  const outputs = residuals(
    spaces.map(({ ambientSize }, b) => inputs(b, ambientSize)),
    inputs(spaces.length, dataSize),
  );
  if (!(outputs?.length > 0))
    throw new InputError("invalid-argument", "A traced function must return a list of residuals.");
  return new BoundFormula(
    new Formula(
      spaces,
      outputs.map((output) => Traced.of(output)),
      dataSize,
      compile,
    ),
    [],
  );
}

/** Up to this many blocks, a bit for each fits in a small integer. */
const MAX_MASK_BITS = 30;

/** A traced function, and code for each set of Jacobians that has been asked of it. */
class Formula {
  readonly residuals: number[];
  readonly blankData: number[];
  private readonly tape = new Tape();
  private readonly variants = new Map<number | string, Executable>();
  private lastKey: number | string = -1;
  private last: Executable | undefined;

  constructor(
    readonly manifolds: readonly Manifold<unknown>[],
    outputs: Traced[],
    readonly dataSize: number,
    private readonly compile: boolean,
  ) {
    this.residuals = this.tape.record(outputs);
    this.blankData = zeros(dataSize);
  }

  variant(wanted: JacobianBuffers | undefined): Executable {
    let mask = 0;
    for (let b = 0; wanted !== undefined && b < wanted.length; b++) if (wanted[b] !== undefined) mask |= 1 << b;
    const key = wanted && wanted.length > MAX_MASK_BITS ? wanted.map((buffer) => (buffer ? 1 : 0)).join("") : mask;
    if (key !== this.lastKey) {
      this.last = this.variants.get(key) ?? this.build(wanted ?? []);
      this.variants.set((this.lastKey = key), this.last);
    }
    return this.last!;
  }

  private build(wanted: JacobianBuffers): Executable {
    const { tape, manifolds, residuals } = this;
    const blocks = manifolds.length;
    const inputs = manifolds.map(({ ambientSize }, b) =>
      Array.from({ length: wanted[b] ? ambientSize : 0 }, (_, i) => tape.input(b, i)),
    );
    const gradients = residuals.map((residual) => differentiate(tape, residual, inputs.flat()));
    const curved = [...manifolds.keys()].filter((b) => wanted[b] && !isEuclidean(manifolds[b]));
    const extras = curved.map((b) => new Float64Array(manifolds[b].ambientSize * manifolds[b].tangentSize));
    const jacobians = manifolds.map(({ tangentSize }, b) =>
      gradients.flatMap((gradient) => {
        const row = gradient.splice(0, inputs[b].length);
        if (!curved.includes(b)) return row;
        // ∂r/∂δ = ∂r/∂x · ∂(x ⊞ δ)/∂δ, where the manifold gives the last factor at run time.
        const source = blocks + 1 + curved.indexOf(b);
        return Array.from({ length: tangentSize }, (_, j) =>
          row
            .map((entry, i) => tape.apply("mul", entry, tape.input(source, i * tangentSize + j)))
            .reduce((sum, term) => tape.apply("add", sum, term)),
        );
      }),
    );
    const run = executable({ tape, blocks, extras, residuals, jacobians }, this.compile);
    if (curved.length === 0) return run;
    return (values, data, out, buffers) => {
      for (let e = 0; e < curved.length; e++) manifolds[curved[e]].plusJacobian(values[curved[e]], extras[e]);
      run(values, data, out, buffers);
    };
  }
}

class BoundFormula implements AutomaticCost {
  readonly residualSize: number;
  readonly manifolds: readonly Manifold<unknown>[];

  constructor(
    private readonly formula: Formula,
    private readonly data: readonly number[],
  ) {
    this.residualSize = formula.residuals.length;
    this.manifolds = formula.manifolds;
  }

  withData(data: ArrayLike<number>): CostFunction {
    checkVector(data, this.formula.dataSize, "The data of an automatic cost function");
    // Array.from would leave spare room in each of what may be a million copies.
    const copy = this.formula.blankData.slice();
    for (let i = 0; i < copy.length; i++) copy[i] = data[i];
    return new BoundFormula(this.formula, copy);
  }

  evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean {
    if (this.data.length !== this.formula.dataSize) {
      throw new InputError(
        "wrong-size",
        `This cost function needs ${this.formula.dataSize} numbers of data; use withData.`,
      );
    }
    this.formula.variant(jacobians)(values, this.data, residuals, jacobians);
    return true;
  }
}
