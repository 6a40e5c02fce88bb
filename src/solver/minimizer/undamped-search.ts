// Damping hides the directions that are weaker than it, so a small gain of a damped step does not show a minimum.
import { longDot, setScaled } from "../../linalg/long-vectors.js";
import { callKernel } from "../../linalg/wasm/call.js";
import { ConjugateGradients } from "../linear/conjugate-gradients.js";
import { CholeskySolver } from "../linear/linear-solver.js";
import { now, type Task } from "./minimizer.js";

/** Radii are one over the damping. This one holds back only what forming JᵀJ rounds away. */
const NORMAL_RADIUS = 1e14;
/** The same for J itself. */
const FULL_RADIUS = 1e26;
/** For where the weakest directions are too nonlinear to follow, as the depth of a far point is, but others are not. */
const MODERATE_RADIUS = 1e10;
/** Each recovers about one of the directions that JᵀJ has lost. */
const REFINEMENTS = 12;
/** At one radius. A curved valley needs a step along it and a few back down its wall. */
const MAX_STEPS = 8;

/** The lower point that a search left the blocks at. */
export interface LowerPoint {
  readonly cost: number;
  /** That of the steps which found it. */
  readonly radius: number;
}

/** Tests a point where a tolerance was met, by steps with little or no damping. */
export class UndampedSearch {
  private readonly radius: number;

  constructor(
    private readonly task: Task,
    private readonly scale: Float64Array,
  ) {
    // What a bundle's factor loses is its gauge and the depths of far points. Recovering those costs much for nothing.
    this.radius = task.summary.linearSolver.endsWith("schur") ? NORMAL_RADIUS : FULL_RADIUS;
  }

  /** The fall in cost that the program's linearization predicts for its step at `radius`, which is left in `step`. */
  predictedFall(radius = this.radius): number {
    const { program, box, summary } = this.task;
    const { step } = this;
    const began = now();
    let solved = this.solve(radius);
    while (solved && box?.hold(step, 1)) solved = this.solve(radius);
    summary.seconds.linearSolver += now() - began;
    return solved ? -longDot(program.gradient, step) - program.jacobian.squaredImage(step) / 2 : NaN;
  }

  /** Whether the last factorization may have lost a direction in rounding, as damping would hide it. */
  get isIllConditioned(): boolean {
    const { solver } = this.task;
    return solver instanceof CholeskySolver && solver.cholesky.smallestPivot < 1e4 / NORMAL_RADIUS;
  }

  get step(): Float64Array {
    return this.task.program.vector("undamped step");
  }

  /**
   * Looks for a cost more than `gain` below `cost`, that of the saved values. The first step may go uphill, as in the
   * watchdog technique of Chamberlain, Powell, Lemaréchal and Pedersen. If there is none, the blocks are restored.
   * `tried` is the radius at which the tolerance was met.
   */
  lower(cost: number, gain: number, tried: number): LowerPoint | undefined {
    const { program } = this.task;
    for (const radius of tried < MODERATE_RADIUS ? [this.radius, MODERATE_RADIUS] : [this.radius]) {
      let found: number | undefined;
      try {
        found = this.follow(radius, cost - gain, gain);
      } finally {
        if (found === undefined) program.restore();
        program.linearized &&= found !== undefined;
      }
      if (found !== undefined) return { cost: found, radius };
    }
    return undefined;
  }

  /** Products with J keep what JᵀJ loses, so conjugate gradients on those make up for an ill-conditioned factor. */
  private solve(radius: number): boolean {
    const { program, solver } = this.task;
    const { scale, step } = this;
    const factorRadius = solver instanceof CholeskySolver ? Math.min(radius, NORMAL_RADIUS) : radius;
    const damping = program.vector("least damping");
    callKernel((k) => k.setSquares, 0, damping.length, scale, factorRadius, damping);
    if (!solver.solve(damping, step)) return false;
    if (factorRadius === radius || !this.isIllConditioned) return true;
    const { jacobian, gradient } = program;
    const [image, downhill] = [program.vector("image", jacobian.rows), program.vector("refinement")];
    const normal = (x: Float64Array, out: Float64Array): void => {
      jacobian.multiply(x, image);
      jacobian.multiplyTransposed(image, out);
      for (let j = 0; j < x.length; j++) out[j] += (scale[j] * scale[j] * x[j]) / radius;
    };
    const inverse = (x: Float64Array, out: Float64Array): void => {
      out.set(x);
      (solver as CholeskySolver).cholesky.solve(out);
    };
    setScaled(-1, gradient, downhill);
    const refinement = new ConjugateGradients(step.length, { forcing: 0, maxIterations: REFINEMENTS });
    return refinement.solve({ multiply: normal }, { multiply: inverse }, downhill, step);
  }

  private follow(radius: number, target: number, gain: number): number | undefined {
    const { program, box } = this.task;
    for (let steps = 0, last = Infinity; steps < MAX_STEPS; steps++) {
      const cost = program.linearize();
      if (cost < target) return cost;
      // A walk that does not come down quickly will not get below its start.
      if (!(cost - target < (last - target) / 2)) return undefined;
      if (steps > 0) last = cost;
      box?.hold(program.gradient, -1);
      if (!(this.predictedFall(radius) > gain)) return undefined;
      box?.fit(this.step);
      program.move(this.step);
      box?.land();
    }
    const cost = program.linearize();
    return cost < target ? cost : undefined;
  }
}
