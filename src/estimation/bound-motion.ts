import { InputError } from "../core/errors.js";
import type { Entry } from "../linalg/transition.js";
import type { MotionModel, StepLinearization, Values } from "../models/model.js";
import { type Argument, bindArguments, valuesOf } from "./arguments.js";
import { differentiate } from "./differences.js";
import { type Decay, MOTION, type StateLayout } from "./layout.js";

/** A motion model that moves one flat state, `x`, in place. */
export class BoundMotion {
  /** The tangent size of what the model moves; it leads the state. */
  readonly size: number;
  /** The last linearization's Jacobian blocks, one after another. */
  coefficients: Float64Array;
  /** Where the transition differs from the identity, and where in `coefficients` each such entry is. */
  readonly entries: Entry[] = [];
  /** size × size; the lower triangle is filled. */
  noise: Float64Array;
  private readonly args: Argument[];
  private readonly values: Values;
  private linearization: StepLinearization;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly change: Float64Array;
  private readonly numericColumns: Float64Array;
  /** The augmented parts that decay: where each is in the state, and where its factor is in `coefficients`. */
  private readonly decays: (Decay & { offset: number; source: number })[] = [];

  constructor(
    readonly model: MotionModel,
    readonly layout: StateLayout,
    readonly x: Float64Array,
  ) {
    this.size = model.group.tangentSize;
    this.args = bindArguments(layout, x, MOTION, model.parts, model.parameters);
    this.values = valuesOf(this.args);
    this.noise = new Float64Array(this.size * this.size);
    const capacity = this.size * this.args.reduce((sum, { tangentSize }) => sum + tangentSize, 0);
    const storage = new Float64Array(capacity + layout.augmented.length);
    const jacobians: Record<string, Record<string, Float64Array>> = {};
    let used = 0;
    for (const part of model.parts) {
      const rows = layout.block(part);
      jacobians[part] = {};
      for (const { name, tangentSize, block } of this.dependenciesOf(part)) {
        jacobians[part][name] = storage.subarray(used, used + rows.tangentSize * tangentSize);
        for (let i = 0; i < rows.tangentSize; i++) {
          for (let j = 0; j < tangentSize; j++, used++) {
            if (block)
              this.entries.push({ row: rows.tangentOffset + i, column: block.tangentOffset + j, source: used });
          }
        }
      }
    }
    for (const { name, decay } of layout.augmented) {
      if (!decay) continue;
      const { offset, tangentOffset, size } = layout.block(name);
      for (let row = tangentOffset; row < tangentOffset + size; row++)
        this.entries.push({ row, column: row, source: used });
      this.decays.push({ ...decay, offset, source: used++ });
    }
    this.coefficients = storage.subarray(0, used);
    this.linearization = { jacobians, noise: this.noise };
    this.before = new Float64Array(x.length);
    this.after = new Float64Array(x.length);
    this.change = new Float64Array(layout.tangentSize);
    this.numericColumns = new Float64Array(capacity);
  }

  /** Has the model write into these arrays from now on. Before the first linearization only. */
  writeInto({ coefficients, noise }: Pick<BoundMotion, "coefficients" | "noise">): void {
    const moved = (block: Float64Array): Float64Array => {
      const start = (block.byteOffset - this.coefficients.byteOffset) / block.BYTES_PER_ELEMENT;
      return coefficients.subarray(start, start + block.length);
    };
    const jacobians: Record<string, Record<string, Float64Array>> = {};
    for (const [part, blocks] of Object.entries(this.linearization.jacobians)) {
      jacobians[part] = {};
      for (const [name, block] of Object.entries(blocks)) jacobians[part][name] = moved(block);
    }
    [this.coefficients, this.noise, this.linearization] = [coefficients, noise, { jacobians, noise }];
  }

  step(input: Float64Array, dt: number): void {
    this.model.step(this.values, input, dt);
    if (this.decays.length) this.decay(dt);
  }

  /** Steps, and fills `coefficients` and `noise`. */
  linearize(input: Float64Array, dt: number): void {
    if (!this.model.dependencies) this.differentiateStep(input, dt);
    this.stepWithNoise(input, dt);
  }

  /** As `linearize`, but Jacobians that the model does not give are left alone. */
  stepWithNoise(input: Float64Array, dt: number): void {
    this.model.step(this.values, input, dt, this.linearization);
    if (!this.decays.length) return;
    this.decay(dt);
    for (const { timeConstant, source } of this.decays) this.coefficients[source] = Math.exp(-dt / timeConstant);
  }

  /** out = (step with `input` and `dt`) ⊟ (step with `otherInput` and `otherDt`), both from `x`, which stays. */
  compareSteps(input: Float64Array, dt: number, otherInput: Float64Array, otherDt: number, out: Float64Array): void {
    const { x, before, after } = this;
    before.set(x);
    this.step(input, dt);
    after.set(x);
    x.set(before);
    this.step(otherInput, otherDt);
    this.layout.minus(after, x, out);
    x.set(before);
  }

  private decay(dt: number): void {
    const { x } = this;
    for (const { value, timeConstant, offset } of this.decays) {
      const kept = Math.exp(-dt / timeConstant);
      for (let i = 0; i < value.length; i++) x[offset + i] = value[i] + kept * (x[offset + i] - value[i]);
    }
  }

  private dependenciesOf(part: string): Argument[] {
    const { dependencies } = this.model;
    if (!dependencies) return this.args;
    return [...new Set(dependencies[part])].map((name) => {
      const found = this.args.find((argument) => argument.name === name);
      if (found) return found;
      throw new InputError(
        "unknown-name",
        `The motion's ${part} depends on "${name}", which is no part or parameter of it.`,
      );
    });
  }

  private differentiateStep(input: Float64Array, dt: number): void {
    const { x, layout, before, after, change, numericColumns } = this;
    before.set(x);
    this.step(input, dt);
    after.set(x);
    x.set(before);
    const evaluate = (result: Float64Array): void => {
      this.step(input, dt);
      layout.minus(x, after, change);
      x.set(before);
      result.set(change.subarray(0, this.size));
    };
    for (const argument of this.args) {
      const { name, block, tangentSize } = argument;
      if (!block) continue;
      differentiate(argument, evaluate, numericColumns.subarray(0, this.size * tangentSize));
      for (const part of this.model.parts) {
        const out = this.linearization.jacobians[part][name];
        const start = layout.block(part).tangentOffset * tangentSize;
        out.set(numericColumns.subarray(start, start + out.length));
      }
    }
  }
}
