import { GrowingArray } from "../core/growing-array.js";
import type { Propagator, StepExtras } from "./propagator.js";

export interface StepsSnapshot {
  numbers: Float64Array;
  extras: [step: number, extras: StepExtras][];
}

/** Predictions, kept so that they can be made again. */
export class Steps {
  count = 0;
  /** Their total length in seconds. */
  duration = 0;
  /** For each step, dt and the input. */
  private readonly numbers = new GrowingArray();
  private extras: Map<number, StepExtras> | undefined;
  private readonly input: Float64Array;

  constructor(readonly inputSize: number) {
    this.input = new Float64Array(inputSize);
  }

  static restore(inputSize: number, { numbers, extras }: StepsSnapshot): Steps {
    const [steps, byStep] = [new Steps(inputSize), new Map(extras)];
    for (let at = 0; at < numbers.length; at += 1 + inputSize)
      steps.push(numbers.subarray(at + 1, at + 1 + inputSize), numbers[at], byStep.get(steps.count));
    return steps;
  }

  /** The steps so far, without a copy: they never change. */
  save(): StepsSnapshot {
    return { numbers: this.numbers.view(), extras: [...(this.extras ?? [])] };
  }

  /** The same object with no steps. What `save` gave is then overwritten. */
  cleared(): this {
    this.count = this.duration = this.numbers.length = 0;
    this.extras = undefined;
    return this;
  }

  push(input: Float64Array, dt: number, extras: StepExtras | undefined): void {
    this.numbers.push(dt);
    this.numbers.pushAll(input);
    if (extras) (this.extras ??= new Map()).set(this.count, extras);
    this.count++;
    this.duration += dt;
  }

  dt(step: number): number {
    return this.numbers.data[step * (1 + this.inputSize)];
  }

  /** Reused by the next call. */
  inputOf(step: number): Float64Array {
    this.numbers.read(step * (1 + this.inputSize) + 1, this.input);
    return this.input;
  }

  extrasOf(step: number): StepExtras | undefined {
    return this.extras?.get(step);
  }

  replay(step: number, propagator: Pick<Propagator, "step">): void {
    propagator.step(this.inputOf(step), this.dt(step), this.extrasOf(step));
  }

  /** The first `seconds`, and the rest. The step that holds that moment is cut in two. */
  split(seconds: number): [Steps, Steps] {
    const [first, rest] = [new Steps(this.inputSize), new Steps(this.inputSize)];
    for (let step = 0; step < this.count; step++) {
      const [input, dt, extras] = [this.inputOf(step), this.dt(step), this.extrasOf(step)];
      const head = rest.count ? 0 : Math.min(dt, seconds - first.duration);
      const inFirst = !rest.count && (head > 0 || dt === 0);
      if (inFirst) first.push(input, head, extras);
      if (head < dt || !inFirst)
        rest.push(input, dt - Math.max(head, 0), inFirst ? extras && { inputSigma: extras.inputSigma } : extras);
    }
    return [first, rest];
  }
}
