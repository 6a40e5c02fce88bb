// Runs the filter over an excerpt under one configuration after another.
import { ReferenceTrack } from "../analysis/reference-track.js";
import { StateForm } from "../estimation/state-form.js";
import { EstimationError } from "../core/errors.js";
import { InvariantEkf } from "../filter/invariant-ekf.js";
import { SlidingWindow } from "../graph/sliding-window.js";
import type { Belief } from "../estimation/belief.js";
import type { CheckedConfig } from "../config/schema.js";
import { setupOf } from "../config/setup.js";
import { type Recording, assemble, estimatorOptions } from "../navigation/recording.js";
import type { UpdateListener } from "../navigation/scheduler.js";
import { Track } from "../navigation/track.js";
import { findStart } from "../navigation/initializers/index.js";
import type { Start } from "../navigation/initializers/start.js";
import { chooseWorld } from "../navigation/world.js";
import type { Excerpt } from "./excerpt.js";
import { innovationCost } from "../navigation/health/gate.js";

/** The most moments at which the estimate is set against the truth. */
const TRUTH_SAMPLES = 2000;

/** What noise values are judged by: the innovations' likelihood, or the error against the truth. */
export type Criterion = "likelihood" | "truth";

/** One run. The start is found under a configuration of its own, so that it stays put while the noise values vary. */
export interface Trial {
  config: CheckedConfig;
  startConfig: CheckedConfig;
  criterion: Criterion;
}

/** A cost for each measurement, or the components of the errors against the truth. Undefined if the filter diverged. */
export type Terms = Float64Array | undefined;

export interface EstimateOptions {
  onUpdate?: UpdateListener;
  onRow?: (row: number, belief: Belief) => void;
}

export class FilterEvaluator {
  private lastStart: { key: string; start: Start } | undefined;

  /** @param starter Finds the starts instead, on the same motion with more measurements. */
  constructor(
    readonly excerpt: Excerpt,
    private readonly starter?: FilterEvaluator,
  ) {}

  /** Returns the estimate at the end. */
  estimate(config: CheckedConfig, startConfig: CheckedConfig, { onUpdate, onRow }: EstimateOptions = {}): Belief {
    const start = this.startUnder(startConfig);
    const recording = this.recordingOf(config);
    const options = estimatorOptions(recording, start.state, recording.motion.log.time[start.row]);
    // The filter stands in for every estimator, being the fastest, unless a sensor relates two moments.
    const estimator = recording.sensors.some(({ model }) => model.previous)
      ? new SlidingWindow(options)
      : new InvariantEkf(options);
    const atRow = onRow && ((row: number) => row > start.row && onRow(row, estimator.belief));
    new Track({ estimator }, recording, start.row, { onUpdate, onRow: atRow }).catchUp();
    return estimator.belief;
  }

  run(trial: Trial): Terms {
    return this.unlessDiverged(trial.startConfig, () =>
      trial.criterion === "truth" ? this.errors(trial) : this.costs(trial),
    );
  }

  /** A start that cannot be found is no divergence, and throws. */
  unlessDiverged(startConfig: CheckedConfig, evaluate: () => Float64Array): Terms {
    this.startUnder(startConfig);
    try {
      const terms = evaluate();
      return terms.every(Number.isFinite) ? terms : undefined;
    } catch (error) {
      if (error instanceof EstimationError) return undefined;
      throw error;
    }
  }

  startUnder(config: CheckedConfig): Start {
    if (this.starter) return this.starter.startUnder(config);
    const key = JSON.stringify(config);
    if (this.lastStart?.key !== key) {
      const { initial } = setupOf(config, {}, this.excerpt.truth);
      this.lastStart = { key, start: findStart(initial, this.recordingOf(config)) };
    }
    return this.lastStart.start;
  }

  /** Sensors without a log state assumptions, which are no evidence: they count through the others' innovations. */
  private costs({ config, startConfig }: Trial): Float64Array {
    const { logs } = this.excerpt;
    const costs = logs.map(({ time }) => new Float64Array(time.length));
    const onUpdate: UpdateListener = (sensor, result, row) => {
      if (row !== undefined) costs[sensor][row] = innovationCost(result);
    };
    this.estimate(config, startConfig, { onUpdate });
    return Float64Array.from(costs.flatMap((each) => Array.from(each)));
  }

  /** Of the position, or of the attitude if the state has none. */
  private errors({ config, startConfig }: Trial): Float64Array {
    const { truth, motion } = this.excerpt;
    const { time } = motion.log;
    const form = StateForm.of(this.recordingOf(config).motion.model);
    const { tangentOffset, tangentSize } = form.part("position") ?? form.parts[0];
    const track = truth && new ReferenceTrack(truth);
    const stride = Math.ceil(time.length / TRUTH_SAMPLES);
    const sizes = [form.ambientSize, form.tangentSize ** 2, form.tangentSize];
    const [mean, covariance, error] = sizes.map((size) => new Float64Array(size));
    const errors: number[] = [];
    const onRow: EstimateOptions["onRow"] = (row, belief) => {
      const state = row % stride === 0 && track?.stateAt(time[row], form);
      if (!state) return;
      form.gather(belief, mean, covariance);
      form.minus(state, mean, error);
      errors.push(...error.subarray(tangentOffset, tangentOffset + tangentSize));
    };
    this.estimate(config, startConfig, { onRow });
    return Float64Array.from(errors);
  }

  /** Sensors beyond the excerpt's have no log. */
  recordingOf(config: CheckedConfig): Recording {
    const { motion: rows, logs, origin } = this.excerpt;
    const none = { ...rows.log, time: new Float64Array() };
    const world = chooseWorld({ ...config.earth, origin }, [], 0);
    const recording = assemble(
      setupOf(config),
      world,
      rows,
      config.sensors.map((_, i) => logs[i] ?? none),
    );
    // The rows have been screened, and merged ones have no plateaus by which clipping would show.
    return { ...recording, motion: { ...recording.motion, leastRange: undefined, widestRange: undefined } };
  }
}
