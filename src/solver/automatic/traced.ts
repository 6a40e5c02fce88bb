import { InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { euclideanManifold } from "../../lie/manifolds/euclidean.js";
import { checkCost, type CostFunction } from "../model/cost.js";
import type { Operation } from "./operations.js";

/** A traced number, or a plain one, which is a constant. */
export type Scalar = Traced | number;

/** A cost function that a traced one calls. */
export interface Callee {
  readonly cost: CostFunction;
  readonly manifolds: readonly Manifold<unknown>[];
}

/** What a traced number is made by. An input is entry `index` of the array numbered `source`. */
export type Origin =
  | { readonly kind: "operation"; readonly operation: Operation }
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "input"; readonly source: number; readonly index: number }
  | { readonly kind: "call"; readonly callee: Callee }
  | { readonly kind: "result"; readonly index: number };

/** A number whose value is not known yet. Its methods record a formula, which is later differentiated and compiled. */
export class Traced {
  /** @internal */
  constructor(
    /** @internal */
    readonly origin: Origin,
    /** @internal */
    readonly args: readonly Traced[] = [],
  ) {}

  /** A plain number as a traced constant. A traced number is returned as it is. */
  static of(value: Scalar): Traced {
    if (value instanceof Traced) return value;
    if (typeof value === "number") return new Traced({ kind: "constant", value });
    const found = value === undefined ? "undefined; is an index out of range?" : `a ${typeof value}.`;
    throw new InputError("invalid-argument", `A traced function needs a number or a traced number, but has ${found}`);
  }

  /** `whenTrue` where the condition is not zero, else `whenFalse`. NaN in the other branch does no harm. */
  static select(condition: Scalar, whenTrue: Scalar, whenFalse: Scalar): Traced {
    return operate("select", condition, whenTrue, whenFalse);
  }

  /**
   * The residuals of any cost function, such as a table lookup or an iterative inverse, with one list of stored
   * numbers for each of its blocks. Its Jacobians, analytic or numeric, enter the chain rule. Where it fails, they are NaN.
   */
  static call(cost: CostFunction, ...blocks: readonly (readonly Scalar[])[]): Traced[] {
    checkCost(cost);
    const manifolds = cost.manifolds ?? blocks.map((block) => euclideanManifold(block.length));
    const [needed, given] = [manifolds.map((manifold) => manifold.ambientSize), blocks.map((block) => block.length)];
    if (needed.join() !== given.join()) {
      throw new InputError(
        "wrong-size",
        `The called function takes blocks of [${needed.join()}] numbers, not [${given.join()}].`,
      );
    }
    const call = new Traced(
      { kind: "call", callee: { cost, manifolds } },
      blocks.flat().map((value) => Traced.of(value)),
    );
    return Array.from({ length: cost.residualSize }, (_, index) => new Traced({ kind: "result", index }, [call]));
  }

  /** this + other. */
  add(other: Scalar): Traced {
    return operate("add", this, other);
  }
  /** this − other. */
  sub(other: Scalar): Traced {
    return operate("sub", this, other);
  }
  /** this · other. */
  mul(other: Scalar): Traced {
    return operate("mul", this, other);
  }
  /** this / other. */
  div(other: Scalar): Traced {
    return operate("div", this, other);
  }
  /** −this. */
  neg(): Traced {
    return operate("neg", this);
  }
  /** This to the given power. */
  pow(exponent: Scalar): Traced {
    return operate("pow", this, exponent);
  }
  /** √this. */
  sqrt(): Traced {
    return operate("sqrt", this);
  }
  /** |this|, with slope 0 at 0. */
  abs(): Traced {
    return operate("abs", this);
  }
  /** e to this power. */
  exp(): Traced {
    return operate("exp", this);
  }
  /** exp(this) − 1, accurate near 0. */
  expm1(): Traced {
    return operate("expm1", this);
  }
  /** The natural logarithm. */
  log(): Traced {
    return operate("log", this);
  }
  /** log(1 + this), accurate near 0. */
  log1p(): Traced {
    return operate("log1p", this);
  }
  /** The sine of radians. */
  sin(): Traced {
    return operate("sin", this);
  }
  /** The cosine of radians. */
  cos(): Traced {
    return operate("cos", this);
  }
  /** The tangent of radians. */
  tan(): Traced {
    return operate("tan", this);
  }
  /** The arcsine, in radians. */
  asin(): Traced {
    return operate("asin", this);
  }
  /** The arccosine, in radians. */
  acos(): Traced {
    return operate("acos", this);
  }
  /** The arctangent, in radians. */
  atan(): Traced {
    return operate("atan", this);
  }
  /** The angle of the point (x, this), in radians. */
  atan2(x: Scalar): Traced {
    return operate("atan2", this, x);
  }
  /** The hyperbolic sine. */
  sinh(): Traced {
    return operate("sinh", this);
  }
  /** The hyperbolic cosine. */
  cosh(): Traced {
    return operate("cosh", this);
  }
  /** The hyperbolic tangent. */
  tanh(): Traced {
    return operate("tanh", this);
  }
  /** 1 where this < other, else 0: a condition for `select`. */
  lessThan(other: Scalar): Traced {
    return operate("less", this, other);
  }
  /** 1 where this > other, else 0: a condition for `select`. */
  greaterThan(other: Scalar): Traced {
    return operate("less", other, this);
  }

  /** Always throws: JavaScript's own operators and `Math` would silently record nothing. */
  valueOf(): never {
    const cure = "Use its methods, such as a.mul(b) and a.sin(), and Traced.select for a branch.";
    throw new InputError("invalid-argument", `A traced number has no value yet. ${cure}`);
  }
}

export function operate(operation: Operation, ...args: Scalar[]): Traced {
  return new Traced(
    { kind: "operation", operation },
    args.map((value) => Traced.of(value)),
  );
}
