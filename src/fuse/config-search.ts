import type { NoiseParameter } from "../catalog/descriptor.js";
import type { CheckedConfig } from "../config/schema.js";
import type { Belief } from "../estimation/belief.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { UpdateResult } from "../estimation/estimator.js";
import { innovationCost } from "../navigation/health/gate.js";
import type { UpdateListener } from "../navigation/scheduler.js";
import { calibrationOf } from "../run/summary.js";
import { implausible } from "../run/verdict.js";
import type { Excerpt } from "../tune/excerpt.js";
import { FilterEvaluator, type Terms } from "../tune/filter-evaluator.js";
import { type NoiseEstimate, findNoise } from "../tune/noise.js";
import { sumOf } from "../tune/search.js";
import type { Decision, Draft } from "./draft.js";
import { type HiddenFixes, hideFixes } from "./hidden-fixes.js";

type Settings = Decision["settings"];

/** In nats: "very strong" evidence on the scale of Kass and Raftery (1995), which a further model must have. */
export const STRONG_EVIDENCE = 5;

/**
 * What a fix that was predicted from the one before costs: nothing within three sigmas, so that a smooth receiver earns no
 * trust, and no more beyond ten times that NIS, so that false fixes decide nothing.
 */
function missCost({ innovation: { length }, nis }: UpdateResult): number {
  return 0.5 * length * Math.log(Math.max(1, Math.min(10, nis / chiSquaredAtSigmas(length, 3))));
}

/** Tries a draft, and changes to it, on an excerpt of the logs. */
export class ConfigSearch {
  /** With all the fixes, and with stretches of them hidden. */
  readonly evaluator: FilterEvaluator;
  private readonly coasting: FilterEvaluator;
  readonly hidden: HiddenFixes;
  private startConfig: CheckedConfig;

  /** @param prior The configuration that is likeliest before the logs are seen. */
  constructor(
    readonly draft: Draft,
    excerpt: Excerpt,
    readonly prior: CheckedConfig,
  ) {
    const { logs } = excerpt;
    this.evaluator = new FilterEvaluator(excerpt);
    const { fix } = this.evaluator.recordingOf(prior).sensors[draft.receiver];
    this.hidden = hideFixes(logs[draft.receiver], (row) => fix?.(row).value ?? []);
    this.coasting = new FilterEvaluator(
      { ...excerpt, logs: logs.with(draft.receiver, this.hidden.log) },
      this.evaluator,
    );
    this.startConfig = prior;
  }

  /** In radians: the doubt of the start's heading that no filter carries. */
  get headingAmbiguity(): number {
    return this.evaluator.startUnder(this.startConfig).headingAmbiguity ?? 0;
  }

  /** Has the start found anew, under the draft as it is now. */
  async restart(): Promise<void> {
    this.startConfig = await this.draft.checked();
  }

  /** The estimate at the end of a run on all the fixes, with these changes. */
  async estimate(settings: Settings, onRow?: (row: number, belief: Belief) => void): Promise<Belief> {
    return this.evaluator.estimate(await this.draft.checked(settings), this.startConfig, { onRow });
  }

  /** Minus the log-likelihood of the fixes that end the hidden stretches, with these changes. */
  async cost(settings: Settings): Promise<number> {
    const terms = this.predictionCosts(await this.draft.checked(settings), this.hidden.predicted);
    return terms ? sumOf(terms) : Infinity;
  }

  /** By how many sigmas, in RMS over the axes, the draft misses each of those fixes. */
  async misses(): Promise<Float64Array> {
    const misses: number[] = [];
    const onUpdate: UpdateListener = (sensor, { nis, innovation }, row = 0) => {
      if (sensor === this.draft.receiver && this.hidden.moving.includes(row))
        misses.push(Math.sqrt(nis / innovation.length));
    };
    this.coasting.estimate(await this.draft.checked(), this.startConfig, { onUpdate });
    return Float64Array.from(misses);
  }

  /** The same as `cost` of each fix given all before it. It suits a delay or a lever arm, which move the fixes and not their weight. */
  async misfit(settings: Settings): Promise<number> {
    const config = await this.draft.checked(settings);
    const terms = this.evaluator.run({ config, startConfig: this.startConfig, criterion: "likelihood" });
    // Another delay moves a few fixes out of the run, which must not count for it or against it.
    return terms ? (sumOf(terms) * terms.length) / terms.filter(Boolean).length : Infinity;
  }

  /** What no IMU has among the estimates at the end of a run with these changes. */
  async impossible(settings: Settings): Promise<string[]> {
    const { motion } = this.evaluator.recordingOf(await this.draft.checked(settings));
    return implausible(calibrationOf(await this.estimate(settings)), motion);
  }

  /** Moves these noise values of the draft from their priors, as far as the prediction of hidden fixes demands. */
  async tune(
    parameters: NoiseParameter[],
    options: {
      priorSigma: number;
      iterations: number;
      isFar: boolean;
      onProgress: (fraction: number) => void;
    },
  ): Promise<NoiseEstimate[]> {
    const { draft, startConfig, prior, hidden } = this;
    if (!hidden.moving.length) return [];
    const { values, estimates } = await findNoise({
      ...{ config: await draft.checked(), startConfig, centre: prior, parameters, ...options },
      run: (trials) => Promise.resolve(trials.map(({ config }) => this.predictionCosts(config, hidden.moving))),
    });
    draft.set(values);
    return estimates;
  }

  /** For each of these hidden stretches: the cost of the fix that ends it, and that of the misses among those shown next. */
  private predictionCosts(config: CheckedConfig, rows: readonly number[]): Terms {
    const { predicted, log } = this.hidden;
    const costs = new Float64Array(log.time.length);
    let stretch = -1;
    const onUpdate: UpdateListener = (sensor, result, row = 0) => {
      if (sensor !== this.draft.receiver) return;
      while (predicted[stretch + 1] <= row) stretch++;
      if (stretch >= 0)
        costs[predicted[stretch]] += row === predicted[stretch] ? innovationCost(result) : missCost(result);
    };
    return this.coasting.unlessDiverged(this.startConfig, () => {
      this.coasting.estimate(config, this.startConfig, { onUpdate });
      return Float64Array.from(rows, (row) => costs[row]);
    });
  }
}
