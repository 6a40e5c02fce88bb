import { dot, filled } from "../../linalg/vectors.js";
import { combine, scaled } from "./tangents.js";

/** A step that was taken. All its vectors are tangents at the new point. */
export interface Move {
  readonly direction: number[];
  readonly step: number[];
  readonly gradient: number[];
  /** The new gradient less the old. */
  readonly change: number[];
}

/** Chooses the line to search along, from what earlier steps have shown. */
export interface Directions {
  /** Whether a direction's length is itself a guess of the step. */
  readonly scaled: boolean;
  /** Undefined while it knows nothing better than steepest descent. */
  next(gradient: number[]): number[] | undefined;
  learn(move: Move): void;
  /** Transports its stored vectors into the tangent space of a new point, before `learn`. */
  transport(transport: (vector: number[]) => number[]): void;
  forget(): void;
}

type Beta = (move: Move, previous: number[]) => number;

export const BETAS = {
  "fletcher-reeves": ({ gradient }, previous) => dot(gradient, gradient) / dot(previous, previous),
  "polak-ribiere": ({ gradient, change }, previous) => dot(gradient, change) / dot(previous, previous),
  "hestenes-stiefel": ({ gradient, change, direction }) => dot(gradient, change) / dot(direction, change),
  "steepest-descent": () => 0,
} satisfies Record<string, Beta>;

/** −gradient + β·(the last direction). It starts afresh for β ≤ 0, and by Powell's test of orthogonality. */
export class ConjugateDirections implements Directions {
  readonly scaled = false;
  private last: Move | undefined;

  constructor(private readonly beta: Beta) {}

  next(gradient: number[]): number[] | undefined {
    if (!this.last) return undefined;
    const previous = combine(gradient, -1, this.last.change);
    const beta = this.beta(this.last, previous);
    const orthogonal = Math.abs(dot(gradient, previous)) < 0.2 * dot(gradient, gradient);
    return orthogonal && beta > 0 ? combine(scaled(gradient, -1), beta, this.last.direction) : undefined;
  }

  learn(move: Move): void {
    this.last = move;
  }

  transport(): void {}

  forget(): void {
    this.last = undefined;
  }
}

/** sᵀy, or NaN where the curvature is not clearly positive and an update would spoil the inverse Hessian. */
function curvatureOf({ step, change }: Move): number {
  const product = dot(step, change);
  return product > 1e-12 * Math.sqrt(dot(step, step)) * Math.sqrt(dot(change, change)) ? product : NaN;
}

/** A dense inverse Hessian H. Eigenvalue scaling starts it at sᵀy/yᵀy times the identity. */
export class Bfgs implements Directions {
  readonly scaled = true;
  private rows: number[][] | undefined;

  constructor(private readonly eigenvalueScaling: boolean) {}

  next(gradient: number[]): number[] | undefined {
    return this.rows?.map((row) => -dot(row, gradient));
  }

  learn(move: Move): void {
    const { step: s, change: y } = move;
    const sy = curvatureOf(move);
    if (Number.isNaN(sy)) return this.forget();
    this.rows ??= s.map((_, i) => filled(s.length, 0).with(i, this.eigenvalueScaling ? sy / dot(y, y) : 1));
    // H ← (I − s·yᵀ/sᵀy)·H·(I − y·sᵀ/sᵀy) + s·sᵀ/sᵀy.
    const hy = this.rows.map((row) => dot(row, y));
    const gain = 1 + dot(y, hy) / sy;
    this.rows.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] += (gain * s[i] * s[j] - hy[i] * s[j] - s[i] * hy[j]) / sy;
    });
  }

  transport(transport: (vector: number[]) => number[]): void {
    const half = this.rows?.map(transport);
    this.rows = half?.map((_, j) => transport(half.map((row) => row[j])));
  }

  forget(): void {
    this.rows = undefined;
  }
}

/** BFGS from the last few steps alone, by the two-loop recursion. */
export class LimitedBfgs implements Directions {
  readonly scaled = true;
  private pairs: { s: number[]; y: number[]; sy: number }[] = [];

  constructor(
    private readonly eigenvalueScaling: boolean,
    private readonly memory: number,
  ) {}

  next(gradient: number[]): number[] | undefined {
    const newest = this.pairs.at(0);
    if (!newest) return undefined;
    const direction = scaled(gradient, -1);
    const add = (share: number, vector: number[]): number => {
      for (let j = 0; j < vector.length; j++) direction[j] += share * vector[j];
      return share;
    };
    const shares = this.pairs.map(({ s, y, sy }) => add(-dot(s, direction) / sy, y));
    if (this.eigenvalueScaling) {
      const scale = newest.sy / dot(newest.y, newest.y);
      for (let j = 0; j < direction.length; j++) direction[j] *= scale;
    }
    for (let k = shares.length - 1; k >= 0; k--) {
      const { s, y, sy } = this.pairs[k];
      add(-shares[k] - dot(y, direction) / sy, s);
    }
    return direction;
  }

  learn(move: Move): void {
    const sy = curvatureOf(move);
    this.pairs = Number.isNaN(sy) ? [] : [{ s: move.step, y: move.change, sy }, ...this.pairs].slice(0, this.memory);
  }

  transport(transport: (vector: number[]) => number[]): void {
    this.pairs = this.pairs.map(({ s, y, sy }) => ({ s: transport(s), y: transport(y), sy }));
  }

  forget(): void {
    this.pairs = [];
  }
}
