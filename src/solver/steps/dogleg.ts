import { dot } from "../../linalg/vectors.js";
import type { StepContext, StepStrategy } from "./strategy.js";

/** The linearization in a plane: its cost changes by slope·u + (uu·u² + 2·uv·u·v + vv·v²)/2. */
interface Plane {
  readonly slope: number;
  readonly uu: number;
  readonly uv: number;
  readonly vv: number;
  /** The Gauss-Newton step. */
  readonly newton: readonly [number, number];
}

/** A step (u, v) of at most the given length, when the Gauss-Newton step is longer. */
type PlaneRule = (plane: Plane, radius: number) => readonly [number, number];

/** Powell's path: downhill to the lowest point on that line, then straight to the Gauss-Newton step. */
export const alongDogleg: PlaneRule = ({ slope, uu, newton }, radius) => {
  const corner = -slope / uu;
  if (!(corner < radius)) return [radius, 0];
  const [du, dv] = [newton[0] - corner, newton[1]];
  const slack = radius * radius - corner * corner;
  const share = slack / (corner * du + Math.sqrt((corner * du) ** 2 + (du * du + dv * dv) * slack));
  return [corner + share * du, share * dv];
};

/** The lowest point of the whole disc: (H + λI)·step = −gradient, with λ found by bisection. */
export const bestInDisc: PlaneRule = ({ slope, uu, uv, vv }, radius) => {
  const stepAt = (lambda: number): [number, number] => {
    const determinant = Math.max(uu * vv - uv * uv, 0) + lambda * (uu + vv + lambda);
    return [(-slope * (vv + lambda)) / determinant, (slope * uv) / determinant];
  };
  let high = -slope / radius;
  for (let low = high * 1e-32, i = 0; i < 60; i++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (Math.hypot(...stepAt(middle)) > radius) low = middle;
    else high = middle;
  }
  return stepAt(high);
};

/**
 * The Gauss-Newton step can be almost all in directions that the residuals barely see, such as the depth of a far
 * point, and shortening it then loses the useful part. So after a rejection it is damped by these shares of D², for
 * the first rejection and for later ones. The damping fades with each step that is kept.
 */
const DAMPING = { first: 1e-4, later: 1e-8, fading: 0.1, least: 1e-13 };

/**
 * Steps within ‖D·step‖ ≤ radius, in the plane of the steepest descent and the Gauss-Newton step. By default the
 * radius is unlimited at first. Once it is limited, a rejected step needs no new factorization.
 */
export class Dogleg implements StepStrategy {
  radius: number;
  isUndamped = false;
  private solved = false;
  private plane: Plane | undefined;
  private stepLength = Infinity;
  private damping = 0;
  private readonly newton: Float64Array;

  constructor(
    private readonly context: StepContext,
    private readonly rule: PlaneRule,
  ) {
    this.radius = context.initialRadius ?? Infinity;
    this.newton = context.program.vector("newton");
  }

  relinearized(): void {
    this.solved = false;
    this.plane = undefined;
  }

  propose(step: Float64Array): boolean {
    const { program, solver } = this.context;
    this.solved ||= solver.solve(this.dampingVector(), this.newton);
    const length = Math.sqrt(this.inner(this.newton, this.newton));
    if (!this.solved || !(length < Infinity)) return false;
    this.stepLength = Math.min(length, this.radius);
    this.isUndamped = length <= this.radius && this.damping === 0;
    if (length <= this.radius) {
      step.set(this.newton);
      return true;
    }
    const [downhill, across] = [program.vector("downhill"), program.vector("across")];
    this.plane ??= this.spanPlane(downhill, across);
    const [u, v] = this.rule(this.plane, this.radius);
    for (let j = 0; j < step.length; j++) step[j] = u * downhill[j] + v * across[j];
    return true;
  }

  accepted(quality: number): void {
    this.damping = this.damping > DAMPING.least ? DAMPING.fading * this.damping : 0;
    if (quality < 0.25) this.radius = this.stepLength / 2;
    else if (quality > 0.75) this.radius = Math.max(this.radius, 3 * this.stepLength);
  }

  rejected(): void {
    const first = this.radius === Infinity;
    this.damping = Math.max(this.damping, first ? DAMPING.first : DAMPING.later);
    if (first) this.relinearized();
    this.radius = this.stepLength / 2;
  }

  restart(): void {
    this.radius = Infinity;
    this.damping = 0;
  }

  private dampingVector(): Float64Array | undefined {
    if (this.damping === 0) return undefined;
    const { program, scale } = this.context;
    const vector = program.vector("damping");
    for (let j = 0; j < scale.length; j++) vector[j] = this.damping * scale[j] * scale[j];
    return vector;
  }

  private inner(a: Float64Array, b: Float64Array): number {
    const { scale } = this.context;
    let sum = 0;
    for (let j = 0; j < scale.length; j++) sum += a[j] * scale[j] * (b[j] * scale[j]);
    return sum;
  }

  /** Scales a vector to length 1, unless it is zero, and returns the length that it had. */
  private normalize(vector: Float64Array): number {
    const length = Math.sqrt(this.inner(vector, vector));
    for (let j = 0; length > 0 && j < vector.length; j++) vector[j] /= length;
    return length;
  }

  /** Fills two axes of the plane that are orthonormal in the scaled norm. */
  private spanPlane(downhill: Float64Array, across: Float64Array): Plane {
    const { program, scale } = this.context;
    const { gradient, jacobian } = program;
    for (let j = 0; j < scale.length; j++) downhill[j] = -gradient[j] / (scale[j] * scale[j]);
    const slope = -this.normalize(downhill);
    const along = this.inner(this.newton, downhill);
    // A difference this small is rounding, and would not be at right angles.
    const parallel = this.inner(this.newton, this.newton) <= along * along * (1 + 1e-14);
    for (let j = 0; j < scale.length; j++) across[j] = parallel ? 0 : this.newton[j] - along * downhill[j];
    const aside = this.normalize(across);
    const [u, v] = [program.vector("image", jacobian.rows), program.vector("second image", jacobian.rows)];
    jacobian.multiply(downhill, u);
    jacobian.multiply(across, v);
    return { slope, uu: dot(u, u), uv: dot(u, v), vv: dot(v, v), newton: [along, aside] };
  }
}
