// The filter's prediction and update by sigma points.
import { cholesky, multiply, setIdentity, solveLower, solveLowerTransposed, transpose } from "../linalg/dense.js";
import { addGram } from "../linalg/symmetric.js";
import type { Belief } from "../estimation/belief.js";
import { notEvaluable, scoreInnovation } from "../estimation/innovation.js";
import { BoundMotion } from "../estimation/bound-motion.js";
import { Retraction } from "../estimation/retraction.js";
import type { WhitenedInnovation } from "../estimation/robust-weight.js";
import type { Observation, UpdateResult } from "../estimation/estimator.js";
import { CheckedPropagator, checkStep } from "./checked-propagator.js";
import { FilterCore, type FilterSettings } from "./core.js";
import { SigmaPoints, type Transformed, transformedOf } from "./sigma-points.js";

/**
 * Radians. A sigma point that mixes an unseen turn with a seen error has that error turned by half the angle, and so
 * seems to measure the turn. At this sigma that moves an unseen heading by a small share of a degree.
 */
const WIDEST_UNSEEN_TURN = 0.15;

class UnscentedPropagator extends CheckedPropagator {
  private readonly points: SigmaPoints;
  private readonly retraction: Retraction;
  /** Moves a copy of the mean, and then each sigma point. */
  private readonly mover: BoundMotion;
  private readonly centre: Float64Array;
  private readonly error: Float64Array;
  private readonly moved: Transformed;
  /** Of the step in hand. */
  private input: Float64Array = new Float64Array();
  private dt = 0;

  constructor({ motion, augmentations }: FilterSettings, belief: Belief) {
    super(motion, belief, augmentations);
    const { layout, mean } = belief;
    this.points = new SigmaPoints(belief);
    this.retraction = new Retraction(layout);
    this.mover = new BoundMotion(motion, layout, mean.slice());
    this.centre = mean.slice();
    this.error = new Float64Array(layout.tangentSize);
    this.moved = transformedOf(layout.tangentSize, layout.tangentSize);
  }

  protected override linearize(input: Float64Array, dt: number): void {
    const { mover } = this;
    mover.x.set(this.belief.mean);
    mover.stepWithNoise(input, dt);
    checkStep(mover, dt);
    this.centre.set(mover.x);
    this.input = input;
    this.dt = dt;
  }

  protected override advance(): void {
    const { belief, mover, centre, error, retraction, moved, input, dt } = this;
    const { mean, covariance, layout } = belief;
    const [n, { size, noise }] = [layout.tangentSize, mover];
    const errorAfterStep = (point: Float64Array): Float64Array => {
      mover.x.set(point);
      mover.step(input, dt);
      retraction.between(centre, mover.x, error);
      return error;
    };
    this.points.transform(errorAfterStep, n, moved);
    covariance.fill(0);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) covariance[i * n + j] = covariance[j * n + i] = noise[i * size + j];
    addGram(covariance, n, moved.slopes, n);
    addGram(covariance, n, moved.bends, n);
    mean.set(centre);
    retraction.apply(belief, moved.shift, "right-invariant");
  }
}

/** A measurement's whitened sigma points, with S = L·Lᵀ as `root` and L⁻¹·(measured − predicted) as `shift`. */
type Prediction = Transformed & { root: Float64Array };

export class UnscentedCore extends FilterCore {
  private readonly points: SigmaPoints;
  private prediction: Prediction = { ...transformedOf(0, 0), root: new Float64Array() };

  constructor(settings: FilterSettings, belief: Belief) {
    super(settings, belief, new UnscentedPropagator(settings, belief));
    this.points = new SigmaPoints(belief);
  }

  override innovate(observation: Observation): Omit<UpdateResult, "used"> {
    const { belief } = this;
    const { noise, landmarkPart, landmarkPosition } = observation;
    const linear = this.innovationOf(observation.sensor);
    const { sensor, size } = linear;
    const n = belief.layout.tangentSize;
    // Whether the body is at rest, where a delay cannot be learnt, is judged as in the extended filter.
    if (this.delayColumnOf(observation) >= 0) linear.compute(belief, observation);
    const landmark = landmarkPart === undefined ? undefined : belief.layout.block(landmarkPart);
    const residualAt = (state: Float64Array): Float64Array => {
      const link = landmark ? state.subarray(landmark.offset, landmark.offset + landmark.size) : landmarkPosition;
      sensor.evaluate(state, observation, link, false);
      noise.whiten(sensor.residual, 1);
      return sensor.residual;
    };
    if (this.prediction.shift.length !== size)
      this.prediction = { ...transformedOf(n, size), root: new Float64Array(size * size) };
    const { slopes, bends, shift, root } = this.prediction;
    const centre = residualAt(belief.mean).slice();
    const change = (point: Float64Array): Float64Array => {
      const residual = residualAt(point);
      for (let i = 0; i < size; i++) residual[i] -= centre[i];
      return residual;
    };
    this.points.transform(change, size, this.prediction);

    for (let i = 0; i < size; i++) shift[i] = 0 - centre[i] - shift[i];
    const innovation = Array.from(shift, (_, i) =>
      shift.reduce((sum, each, j) => (j <= i ? sum + noise.root[i * size + j] * each : sum), 0),
    );
    setIdentity(root, size);
    addGram(root, size, slopes, n);
    addGram(root, size, bends, n);
    if (!cholesky(root, size) || !shift.every(Number.isFinite)) throw notEvaluable(sensor.model.name);
    solveLower(root, shift, size, 1);
    return { innovation, ...scoreInnovation(shift, root, noise.root) };
  }

  protected override fixDelay(observation: Observation): void {
    this.innovate(observation);
  }

  protected override lastInnovation(): WhitenedInnovation {
    return { value: this.prediction.shift, root: this.prediction.root };
  }

  /**
   * Points that were drawn in describe the model near the mean only, and the truth may be radians away. One linear step
   * would then end sure of a wrong attitude, so the iterated update is taken. So it is for a wide turn that the sensor
   * may not see, which the right-invariant Jacobian leaves alone exactly.
   */
  protected override update(observation: Observation): void {
    const { isDrawnIn, turnSigma } = this.points;
    const mixesUnseenTurn = turnSigma > WIDEST_UNSEEN_TURN && this.suitedRule(observation) === "right-invariant";
    if (!isDrawnIn && !mixesUnseenTurn) return this.updateByPoints(observation);
    super.innovate(observation);
    super.update(observation);
  }

  /** Joseph's form as a sum of squares: P ← (W − slopes·Kᵀ)ᵀ·(…) + (bends·Kᵀ)ᵀ·(…) + K·Kᵀ. */
  private updateByPoints(observation: Observation): void {
    const rule = this.ruleFor(observation);
    const { slopes, bends, shift, root } = this.prediction;
    const { covariance, layout } = this.belief;
    const [n, size, spreadRoot] = [layout.tangentSize, shift.length, this.points.root];
    const [transposed, gain, correction, rows] = [size * n, size * n, n, n * n].map(
      (length) => new Float64Array(length),
    );
    transpose(slopes, transposed, n, size);
    multiply(transposed, spreadRoot, gain, size, n, n);
    solveLower(root, gain, size, n);
    const { delayColumn } = this.innovationOf(observation.sensor).sensor;
    for (let i = 0; observation.holdsDelay && i < size; i++) gain[i * n + delayColumn] = 0;
    multiply(shift, gain, correction, 1, size, n);
    solveLowerTransposed(root, gain, size, n);

    covariance.fill(0);
    addGram(covariance, n, gain, size);
    multiply(bends, gain, rows, n, size, n);
    addGram(covariance, n, rows, n);
    multiply(slopes, gain, rows, n, size, n);
    for (let i = 0; i < rows.length; i++) rows[i] -= spreadRoot[i];
    addGram(covariance, n, rows, n);
    this.retraction.apply(this.belief, correction, rule);
  }
}
