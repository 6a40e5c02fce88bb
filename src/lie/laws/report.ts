import { checkNonNegative } from "../../core/checks.js";
import { largest } from "../values.js";

/** A law that does not hold, at the sample where it is furthest off. */
export interface LawViolation {
  /** The law, as a formula. */
  law: string;
  /** The index of the sample. */
  sample: number;
  /** The largest difference between the two sides, over their size if that is above 1. */
  deviation: number;
}

/** How closely the laws must hold, relative to the size of the numbers in them if that is above 1. */
export interface LawOptions {
  /** For identities; 1e-10 unless given. */
  tolerance?: number;
  /** For Jacobians against central differences; 1e-6 unless given. */
  derivativeTolerance?: number;
}

type Numbers = ArrayLike<number>;

/** Collects the worst violation of each law. */
export class LawReport {
  /** The sample that is being checked. */
  sample = 0;
  /** The size of the numbers that went into the two sides, which sets their rounding. */
  scale = 1;
  private readonly worst = new Map<string, LawViolation>();
  private readonly tolerance: number;
  private readonly derivativeTolerance: number;

  constructor({ tolerance = 1e-10, derivativeTolerance = 1e-6 }: LawOptions) {
    checkNonNegative(tolerance, "The tolerance");
    checkNonNegative(derivativeTolerance, "The derivative tolerance");
    this.tolerance = tolerance;
    this.derivativeTolerance = derivativeTolerance;
  }

  get violations(): LawViolation[] {
    return [...this.worst.values()];
  }

  equal(law: string, left: Numbers, right: Numbers, tolerance = this.tolerance): void {
    const difference = largest(Array.from(left, (value, i) => value - right[i]));
    const relative = difference / Math.max(1, this.scale, largest(right));
    const deviation = left.length === right.length && !Number.isNaN(relative) ? relative : Infinity;
    if (deviation > Math.max(tolerance, this.worst.get(law)?.deviation ?? 0)) {
      this.worst.set(law, { law, sample: this.sample, deviation });
    }
  }

  /** Compares a row-major Jacobian with the slope at zero of a function of `size` numbers. */
  derivative(law: string, jacobian: Numbers, size: number, of: (delta: number[]) => Numbers): void {
    const step = 1e-5;
    const columns = Array.from({ length: size }, (_, j) => {
      const [ahead, behind] = [step, -step].map((h) => of(Array.from({ length: size }, (_, i) => (i === j ? h : 0))));
      return Array.from(ahead, (value, i) => (value - behind[i]) / (2 * step));
    });
    const numeric = (columns[0] ?? []).flatMap((_, i) => columns.map((column) => column[i]));
    this.equal(law, jacobian, numeric, this.derivativeTolerance);
  }
}

/** A tangent of the given length that favours no axis, and differs from sample to sample. */
export function probeTangent(size: number, length: number, sample: number): number[] {
  const direction = Array.from({ length: size }, (_, i) => Math.sin(1 + 2.4 * i + 0.7 * sample * (i + 1)));
  const scale = length / Math.hypot(...direction);
  return direction.map((value) => scale * value);
}
