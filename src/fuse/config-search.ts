import type { Belief } from "../estimation/belief.js";
import type { CheckedConfig } from "../config/schema.js";
import type { UpdateListener } from "../navigation/scheduler.js";
import type { NoiseParameter } from "../catalog/descriptor.js";
import { noiseParameters } from "../tune/noise-parameters.js";
import { type FoundNoise, type NoiseEstimate, findNoise, runHere } from "../tune/noise.js";
import { sumOf } from "../tune/search.js";
import type { FilterEvaluator } from "../tune/filter-evaluator.js";
import type { Decision, Draft } from "./draft.js";

/** The sigma of a noise value's logarithm about its default: a factor of 4.5. */
const PRIOR_SIGMA = 1.5;

type Settings = Decision["settings"];

/** Tries a draft, and changes to it, on an evaluator. */
export class ConfigSearch {
  /** The latest for each noise value that has been searched. */
  readonly estimates = new Map<string, NoiseEstimate>();
  /** Whether the search leaves a noise value alone, besides those that the user gave. */
  isHeld: (parameter: NoiseParameter) => boolean = () => false;
  private startConfig: CheckedConfig;

  /** @param centre The noise values that are likeliest before the logs are seen. */
  constructor(
    readonly draft: Draft,
    readonly evaluator: FilterEvaluator,
    private readonly centre: CheckedConfig,
  ) {
    this.startConfig = centre;
  }

  /** Has the start found anew, under the draft as it is now. */
  async restart(): Promise<void> {
    this.startConfig = await this.draft.checked();
  }

  /** The estimate at the end of a run with these changes. */
  async estimate(settings: Settings, onRow?: (row: number, belief: Belief) => void): Promise<Belief> {
    return this.evaluator.estimate(await this.draft.checked(settings), this.startConfig, { onRow });
  }

  /** Minus the log-likelihood of the fixes with these changes. */
  async cost(settings: Settings): Promise<number> {
    const config = await this.draft.checked(settings);
    const terms = this.evaluator.run({ config, startConfig: this.startConfig, criterion: "likelihood" });
    // Another delay moves a few fixes out of the run, which must not count for it or against it.
    return terms ? (sumOf(terms) * terms.length) / terms.filter(Boolean).length : Infinity;
  }

  /** How many fixes the draft's gate rejects. */
  async rejections(): Promise<number> {
    let count = 0;
    const onUpdate: UpdateListener = (sensor, { used }) => (count += Number(sensor === this.draft.receiver && !used));
    this.evaluator.estimate(await this.draft.checked(), this.startConfig, { onUpdate });
    return count;
  }

  /** Moves the draft's noise values to likelier ones. */
  async tune(iterations: number, isFar: boolean, onProgress: (fraction: number) => void): Promise<FoundNoise> {
    const { draft, evaluator, startConfig, centre } = this;
    const config = await draft.checked();
    const parameters = noiseParameters(config).filter(
      (parameter) => !draft.isGiven(parameter.key) && !this.isHeld(parameter),
    );
    const search = { config, startConfig, centre, parameters, iterations, isFar, onProgress };
    const found = await findNoise({ ...search, run: runHere(evaluator), priorSigma: PRIOR_SIGMA });
    draft.set(found.values);
    for (const estimate of found.estimates)
      this.estimates.set(`${estimate.key} ${estimate.part ?? ""}`.trim(), estimate);
    return found;
  }
}
