import { longDot } from "../../linalg/long-vectors.js";
import { callKernel } from "../../linalg/wasm/call.js";
import { assertJacobians } from "../derivatives/check.js";
import type { StepStrategy } from "../steps/strategy.js";
import { now, type Task } from "./minimizer.js";
import type { NonMonotonicRule } from "./non-monotonic.js";
import type { SolveIteration, SolveStopReason } from "./summary.js";
import { UndampedSearch } from "./undamped-search.js";

/** A column keeps this share of its last scale, so that a parameter whose effect fades cannot run away at once. */
const SCALE_MEMORY = 0.6;
/** After this many rejections in a row, a step has shrunk by 2⁻⁶⁰ or more. */
const MAX_REJECTIONS = 60;
/** With a larger cosine than this, a tolerance that is met only by shrinking the step does not show a minimum. */
const STEEP = 1e-3;
const FADING_STEPS = 3;
/** After each run of this many steps, undamped ones are tried if its second half has not halved the cost. */
const SLOW_STEPS = 50;
/** Steps that converge linearly leave a few times the last gain. More than this many tolerances is no convergence. */
const HIDDEN_GAIN = 10;
/** A step of this share of the values, some hundred ulps, is lost in the rounding of a residual. */
const ROUNDING = 1e-13;

/** Linearize, propose a step, try it, keep it if the cost fell. */
export class TrustRegion {
  private readonly step: Float64Array;
  private readonly lengths: Float64Array;
  private readonly start: Float64Array;
  private startSize = Infinity;
  private cost = NaN;
  private cosine = NaN;
  private rejections = 0;
  /** Of the last proposal: the fall in cost that it predicts, and whether the radius or a bound cut it short. */
  private predicted = NaN;
  private damped = false;
  private clipped = false;
  /** Whether it was the Gauss-Newton step. */
  private undamped = false;
  /** Whether the first step from the present values was within the parameter tolerance. */
  private beganSmall = false;
  /** The fall of the last step if the radius held it back, and how many such falls in a row have been smaller. */
  private restrainedFall = 0;
  private fadingSteps = 0;
  private uphill: NonMonotonicRule | undefined;
  private readonly search: UndampedSearch;
  private readonly refine: ((cost: number) => number) | undefined;

  constructor(
    private readonly task: Task,
    private readonly strategy: StepStrategy,
    private readonly scale: Float64Array,
  ) {
    const { program } = task;
    this.step = program.vector("step");
    this.lengths = program.vector("lengths").fill(0);
    this.start = program.vector("start", program.saved.length);
    this.search = new UndampedSearch(task, scale);
    this.refine = task.options.refinement?.begin(program);
  }

  /** Lowers the cost of the program, and leaves its blocks at the best values seen. */
  minimize(): SolveStopReason {
    const { program, summary, options } = this.task;
    program.save();
    this.start.set(program.saved);
    if (!this.linearize()) program.linearizeOrThrow();
    summary.initialCost = summary.finalCost = this.cost;
    this.uphill = options.acceptance?.begin(program, this.cost);
    return this.uphill ? this.iterateNonMonotonically(this.uphill) : this.iterate();
  }

  /** Iterates with steps that may go uphill, and ends at the lowest point. */
  private iterateNonMonotonically(uphill: NonMonotonicRule): SolveStopReason {
    let reason: SolveStopReason;
    try {
      reason = this.iterate();
    } finally {
      if (uphill.lowest < this.cost) uphill.returnToLowest();
    }
    if (!(uphill.lowest < this.cost) || !(reason.endsWith("tolerance") || reason === "stalled")) return reason;
    // It settled above the lowest point, which may not be a minimum: go on from there, downhill only.
    this.uphill = undefined;
    this.rejections = 0;
    if (!this.linearize()) this.task.program.linearizeOrThrow();
    return this.iterate();
  }

  private iterate(): SolveStopReason {
    const { summary, rules } = this.task;
    let reason = this.flat() ?? (summary.iterations.length + 1 > rules.maxIterations ? "max-iterations" : undefined);
    while (reason === undefined) {
      const { radius } = this.strategy;
      const gradient = this.cosine;
      const before = this.cost;
      const trial = this.propose() ? this.tryStep() : NaN;
      const quality = (before - trial) / this.predicted;
      reason = this.settled(trial, quality);
      const gain = this.significantGain(reason);
      const doubtful = gain !== undefined && this.dampingHidesGain(trial, gain);
      reason ??= this.exhausted(summary.iterations.length + 1);
      // The last step needs no Jacobian, which spares a short solve a good part of its time.
      const sinceEarlier = this.uphill?.quality(trial, this.predicted) ?? -Infinity;
      const better = trial < before || (reason === undefined && sinceEarlier > 0);
      const accepted = this.keepOrUndo(trial, better, reason === undefined);
      if (accepted) {
        this.strategy.accepted(Math.max(quality, sinceEarlier));
        this.uphill?.accepted(trial, this.predicted);
      } else this.strategy.rejected();
      this.rejections = accepted ? 0 : this.rejections + 1;
      const goesOn = this.report(this.step, { accepted, quality, gradient, radius });
      if (doubtful) reason = goesOn ? this.searchUndamped(reason, gain) : "callback";
      reason ??= goesOn ? this.flat() : "callback";
    }
    return reason;
  }

  /** Records a step. False if the callback ends the solve. */
  private report(
    step: Float64Array,
    figures: Pick<SolveIteration, "accepted" | "quality" | "gradient" | "radius">,
  ): boolean {
    const { summary, options, began } = this.task;
    summary.finalCost = this.uphill?.lowest ?? this.cost;
    const iteration: SolveIteration = {
      number: summary.iterations.length + 1,
      accepted: figures.accepted,
      cost: summary.finalCost,
      quality: figures.quality,
      gradient: figures.gradient,
      stepNorm: Math.sqrt(longDot(step, step)),
      radius: figures.radius,
      seconds: now() - began,
    };
    summary.iterations.push(iteration);
    return options.onIteration?.(iteration) !== "stop";
  }

  /** The gain that undamped steps must reach to overrule a stop, or slow progress. Undefined if there is neither. */
  private significantGain(reason: SolveStopReason | undefined): number | undefined {
    const { rules, summary } = this.task;
    if (reason !== undefined) return HIDDEN_GAIN * Math.max(rules.functionTolerance, ROUNDING) * this.cost;
    const { iterations } = summary;
    const isDue = iterations.length > 0 && iterations.length % SLOW_STEPS === 0;
    return isDue && iterations[iterations.length - SLOW_STEPS / 2].cost < 2 * this.cost ? this.cost / 2 : undefined;
  }

  /** Whether the undamped step promises `gain` more than the trial has made. */
  private dampingHidesGain(trial: number, gain: number): boolean {
    if (this.undamped && !this.search.isIllConditioned) return false;
    if (this.uphill && this.uphill.lowest < this.cost) return false;
    const gained = trial < this.cost ? this.cost - trial : 0;
    return this.search.predictedFall() > gained + gain && !this.isSmall(this.search.step, ROUNDING);
  }

  /** Goes on from a lower point if undamped steps find one. Otherwise `reason` stands. */
  private searchUndamped(reason: SolveStopReason | undefined, gain: number): SolveStopReason | undefined {
    const { program, summary } = this.task;
    const exhausted = this.exhausted(summary.iterations.length);
    if (exhausted) return exhausted;
    const gradient = this.cosine;
    const tried = summary.strategy === "levenberg-marquardt" ? this.strategy.radius : 0;
    const lower = this.search.lower(this.cost, gain, tried);
    if (!lower && reason) return reason;
    program.save();
    if (!this.linearize()) program.linearizeOrThrow();
    if (!lower) return undefined;
    this.uphill = undefined;
    this.rejections = this.fadingSteps = 0;
    this.strategy.restart(lower.radius);
    const goesOn = this.report(this.search.step, { accepted: true, quality: NaN, gradient, radius: lower.radius });
    return goesOn ? (this.flat() ?? this.exhausted(summary.iterations.length)) : "callback";
  }

  private linearize(): boolean {
    const { program, box, options, summary } = this.task;
    const began = now();
    const cost = program.linearize();
    summary.seconds.jacobians += now() - began;
    if (!Number.isFinite(cost)) return false;
    this.cost = cost;
    if (options.checkJacobians) assertJacobians(program.residualBlocks, options.checkJacobians);
    const { gradient, squaredLengths, residuals } = program;
    callKernel((k) => k.followLengths, 0, gradient.length, squaredLengths, SCALE_MEMORY, this.lengths, this.scale);
    if (options.jacobiScaling === false) this.scale.fill(1);
    box?.hold(gradient, -1);
    const largest = callKernel((k) => k.steepestSlope, 0, gradient.length, gradient, squaredLengths);
    this.cosine = largest && largest / Math.sqrt(longDot(residuals, residuals));
    this.strategy.relinearized();
    return true;
  }

  /** Fills `step`. False if it does not lead downhill. */
  private propose(): boolean {
    const { program, box, summary } = this.task;
    const began = now();
    let solved = this.strategy.propose(this.step);
    while (solved && box?.hold(this.step, 1)) {
      this.strategy.relinearized();
      solved = this.strategy.propose(this.step);
    }
    summary.seconds.linearSolver += now() - began;
    this.predicted = NaN;
    this.undamped = false;
    if (!solved) return false;
    this.clipped = box?.fit(this.step) ?? false;
    const descent = -longDot(program.gradient, this.step);
    const curvature = program.jacobian.squaredImage(this.step);
    this.predicted = descent - curvature / 2;
    // For an undamped step the two are equal.
    this.damped = descent > 2 * curvature;
    this.undamped = this.strategy.isUndamped;
    return this.predicted > 0 && this.predicted < Infinity;
  }

  /** Moves the blocks by the step and returns their cost. */
  private tryStep(): number {
    const { program, box, summary } = this.task;
    const began = now();
    try {
      program.move(this.step);
      box?.land();
      const cost = program.cost();
      if (!Number.isFinite(cost)) return NaN;
      const refined = this.refine?.(cost) ?? cost;
      // The refinement's gain is added to the prediction, so that it does not count in the step's quality.
      this.predicted += cost - refined;
      return refined;
    } catch (error) {
      program.restore();
      throw error;
    } finally {
      summary.seconds.residuals += now() - began;
    }
  }

  /** Keeps the trial values if they are better and, where the solve goes on, have a Jacobian. */
  private keepOrUndo(trial: number, better: boolean, goesOn: boolean): boolean {
    const { program } = this.task;
    if (better && (!goesOn || this.linearize())) {
      this.cost = trial;
      program.save();
      return true;
    }
    program.restore();
    if (better && !this.linearize()) program.linearizeOrThrow();
    return false;
  }

  private flat(): SolveStopReason | undefined {
    return this.cosine <= this.task.rules.gradientTolerance ? "gradient-tolerance" : undefined;
  }

  /** Whether the limits allow no step after this many. */
  private exhausted(steps: number): SolveStopReason | undefined {
    const { rules, began } = this.task;
    if (steps + 1 > rules.maxIterations) return "max-iterations";
    return rules.maxSeconds < Infinity && now() - began >= rules.maxSeconds ? "max-seconds" : undefined;
  }

  private settled(trial: number, quality: number): SolveStopReason | undefined {
    const { rules } = this.task;
    if (this.rejections === 0) this.beganSmall = this.isSmall(this.step, rules.parameterTolerance);
    const fall = this.cost - trial;
    const restrained = fall > 0 && this.damped && quality > 0.75;
    this.fadingSteps = restrained && fall < this.restrainedFall ? this.fadingSteps + 1 : 0;
    this.restrainedFall = restrained ? fall : 0;
    // A step that was cut short and went well says nothing about how far there is to go. But if such steps gain less
    // and less while the radius grows, the cost is levelling off, as it does for a point that recedes to infinity.
    if ((fall > 0 && this.clipped) || (restrained && this.fadingSteps < FADING_STEPS)) return undefined;
    const tolerance = rules.functionTolerance * this.cost;
    let reason: SolveStopReason | undefined;
    if (Math.abs(fall) <= tolerance && this.predicted <= tolerance) reason = "function-tolerance";
    else if (this.predicted >= 0 && this.stepIsNegligible()) reason = "parameter-tolerance";
    if (this.rejections >= MAX_REJECTIONS) return "stalled";
    const shrunk = this.rejections >= 3 && !this.beganSmall && !(trial < this.cost);
    return reason && shrunk && this.cosine > STEEP ? "stalled" : reason;
  }

  /** The parameter tolerance. Far from the origin a long step is a small share of the values, but its gain shows it. */
  private stepIsNegligible(): boolean {
    const { rules, summary } = this.task;
    const tolerance = rules.parameterTolerance;
    const gainsLittle = this.predicted <= tolerance * summary.initialCost;
    return this.isSmall(this.step, gainsLittle ? tolerance : Math.min(tolerance, ROUNDING));
  }

  /**
   * ‖W·step‖ ≤ tolerance·(‖W·x‖ + tolerance·‖W·x₀‖), for column lengths W. The last term serves a solution at zero,
   * and is the least that it has been, since W can grow by any factor.
   */
  private isSmall(step: Float64Array, tolerance: number): boolean {
    const { savedStarts, squaredLengths, saved, jacobian } = this.task.program;
    const { columnStarts } = jacobian;
    const norm = (starts: Int32Array, x: Float64Array): number =>
      callKernel((k) => k.weightedNorm, 0, starts.length - 1, columnStarts, squaredLengths, starts, x);
    this.startSize = Math.min(this.startSize, norm(savedStarts, this.start));
    return norm(columnStarts, step) <= tolerance * (norm(savedStarts, saved) + tolerance * this.startSize);
  }
}
