import { InputError } from "../core/errors.js";
import type { Noise } from "../lie/uncertain/covariance.js";
import { cholesky, setIdentity, solveLower } from "../linalg/dense.js";
import { type MatrixLike, flattenCovariance } from "../linalg/matrix.js";
import { transpose } from "../linalg/plain.js";
import { type Numbers, perComponent } from "./parameter.js";

export type { Noise };

/** How well a residual is known. Give one of its `sigma`, its `covariance` and the inverse of that, `information`. */
export type NoiseModel =
  | (Noise & { readonly information?: MatrixLike })
  | { readonly information: MatrixLike; readonly sigma?: undefined; readonly covariance?: undefined };

/** What a sensor measured, and how well. */
export type Measurement = NoiseModel & {
  /** In the sensor's units. A single number needs no list. */
  readonly value: Numbers;
  /** Its stamp in seconds, on the sensor's clock. Without one, it is of the estimator's present. */
  readonly time?: number;
  /**
   * For a sensor of landmarks: the position of a known one, in world axes, or the identity of one that is to be
   * estimated. With neither, the filter takes the nearest landmark that fits, or starts a new one.
   */
  readonly landmark?: ArrayLike<number> | string | number;
};

/** Turns residuals and Jacobians into ones with unit noise. This is the only place that does. */
export class Whitener {
  /** @param root Its lower triangle is L, with covariance L·Lᵀ. */
  constructor(
    readonly size: number,
    readonly root: Float64Array,
  ) {}

  static of(noise: NoiseModel, size: number, what: string): Whitener {
    const { sigma, covariance, information } = noise;
    if (Number(sigma !== undefined) + Number(covariance !== undefined) + Number(information !== undefined) !== 1) {
      const given = (["sigma", "covariance", "information"] as const).filter((key) => noise[key] !== undefined);
      const needed = "either a sigma or a covariance, or else an information matrix";
      throw new InputError("invalid-argument", `${what} needs ${needed}; it has ${given.join(" and ") || "none"}.`);
    }
    if (information !== undefined) return Whitener.ofInformation(information, size, `The information of ${what}`);
    const root = covariance
      ? flattenCovariance(covariance, size, `The covariance of ${what}`)
      : new Float64Array(size * size);
    if (sigma !== undefined)
      perComponent(sigma, size, `The sigma of ${what}`).forEach((s, i) => (root[i * size + i] = s * s));
    if (!cholesky(root, size)) {
      throw new InputError(
        "not-positive-definite",
        `The noise of ${what} is not positive definite: no measurement is exact.`,
      );
    }
    return new Whitener(size, root);
  }

  /**
   * The information is WᵀW, with W = L⁻¹ lower triangular. Reversing the order of its rows and columns makes that a
   * Cholesky factorization, so only a triangle is ever inverted.
   */
  private static ofInformation(information: MatrixLike, size: number, what: string): Whitener {
    const reversed = flattenCovariance(information, size, what, "diagonal element").reverse();
    if (!cholesky(reversed, size))
      throw new InputError("not-positive-definite", `${what} is not positive definite: some direction has none.`);
    const [weights, root] = [new Float64Array(size * size), new Float64Array(size * size)];
    transpose(reversed.reverse(), weights, size, size);
    setIdentity(root, size);
    solveLower(weights, root, size, size);
    return new Whitener(size, root);
  }

  /** The same noise with its covariance divided by `weight`. */
  weighted(weight: number): Whitener {
    return new Whitener(
      this.size,
      this.root.map((each) => each / Math.sqrt(weight)),
    );
  }

  /** The same noise with this covariance added, as flat rows. It stays as it is if the sum is not finite. */
  widened(covariance: ArrayLike<number>): Whitener {
    const { size, root } = this;
    const sum = Float64Array.from(covariance);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++)
        for (let k = 0; k <= j; k++) sum[i * size + j] += root[i * size + k] * root[j * size + k];
    }
    return cholesky(sum, size) ? new Whitener(size, sum) : this;
  }

  /** Replaces a (size × columns) by L⁻¹·a. */
  whiten(a: Float64Array, columns: number): void {
    solveLower(this.root, a, this.size, columns);
  }

  /** out = L⁻¹, for a factor that is whitened again and again. */
  writeWeights(out: Float64Array): void {
    setIdentity(out, this.size);
    this.whiten(out, this.size);
  }
}
