import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { GroupElement, LieGroup } from "../../lie/group.js";
import { State } from "../../lie/state.js";
import { Belief } from "../../estimation/belief.js";
import { augmentationsOf } from "../../estimation/layout.js";
import { Steps } from "../../estimation/steps.js";
import { Intake, type PredictOptions } from "../../estimation/estimator.js";
import type { MotionModel } from "../../models/model.js";
import type { Factor } from "../factor.js";
import type { NamedVectors } from "../variable-space.js";
import { type AnyVariable, type Variable, checkVariables } from "../variable.js";
import { Integrator } from "./integrator.js";
import { MotionWorkspace } from "./motion-workspace.js";
import { MotionFactor } from "./motion.js";
import { Cache, StateView } from "./state-view.js";

/** The inputs of an interval, such as the IMU samples between two states. `motionFactor` makes a factor of it. */
export class Preintegration<Element extends GroupElement = GroupElement> {
  /** @internal */
  steps: Steps;
  private readonly intake: Intake;
  private readonly blank: Belief;

  /** An empty interval. */
  constructor(
    /** The model that integrates it. */
    readonly motion: MotionModel<Element>,
  ) {
    this.steps = new Steps(motion.inputSize);
    this.intake = new Intake(motion.inputSize, 0);
    this.blank = this.beliefAt(new State(motion.group.identity()));
  }

  /** In seconds. */
  get duration(): number {
    return this.steps.duration;
  }

  /** Adds `dt` seconds of constant `input`. */
  integrate(input: ArrayLike<number>, dt: number, options?: PredictOptions): this {
    const extras = this.intake.step(input, dt, options, this.blank.layout);
    this.steps.push(this.intake.input, dt, extras);
    return this;
  }

  /** The first `seconds` and the rest, for a measurement that falls inside the interval. */
  split(seconds: number): [Preintegration<Element>, Preintegration<Element>] {
    if (!(seconds >= 0 && seconds <= this.duration)) {
      throw new InputError("out-of-range", `An interval of ${this.duration} s cannot be split after ${seconds} s.`);
    }
    const [first, rest] = this.steps
      .split(seconds)
      .map((steps) => Object.assign(new Preintegration(this.motion), { steps }));
    return [first, rest];
  }

  /** Where the interval leads from `from`. The covariance is the interval's own noise, as if `from` were exact. */
  predict(from: State<Element>): State<Element> {
    const { layout, mean } = this.beliefAt(from);
    const integrator = new Integrator(this.motion, layout);
    integrator.run(mean, this.steps);
    return integrator.end.toState();
  }

  private beliefAt(state: State<Element>): Belief {
    const zero = { values: new Float64Array(state.tangentSize ** 2), error: "world-axes" as const };
    const exact = State.fromFlat(state.group as LieGroup, state.element.data, state.parts, zero);
    return Belief.of(exact, this.motion, augmentationsOf(this.motion, []));
  }
}

/** The variables at the two ends of an interval. */
export interface MotionLinks {
  /** Group elements or `State`s. Their parts `motion.PARAMETER` are estimated, and walk as the model says. */
  from: AnyVariable;
  /** Of the same kind as `from`. */
  to: AnyVariable;
  /** Estimated parameters that all states share. */
  parameters?: Variable<NamedVectors>;
}

const workspaces = new Cache<MotionWorkspace>();

/** Ties two states together by the motion between them, and by the walk of their parts. */
export function motionFactor(interval: Preintegration, links: MotionLinks): Factor {
  checkKeys(links, ["from", "to", "parameters"], "A motion's factor");
  const [{ motion, steps }, { from, to, parameters }] = [interval, links];
  checkVariables([from, to, parameters ?? from], "A motion's links");
  if (!(steps.duration > 0))
    throw new InputError("out-of-range", `The interval from "${from.name}" to "${to.name}" is empty.`);
  const view = StateView.of(from, parameters, motion);
  const workspace = workspaces.get(
    [view],
    () => new MotionWorkspace(new Integrator(motion, view.layout), from.tangentSize),
  );
  const [own] = steps.split(Infinity);
  workspace.integrator.run(view.join(from.block.ambient, parameters?.block.ambient, workspace.x), own);
  return new MotionFactor(workspace, [from, to, parameters], { steps: own, integrated: workspace.integrator });
}
