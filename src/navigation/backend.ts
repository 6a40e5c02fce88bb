// An estimator as the pipeline drives it. A causal one can be taken back in time; the others have a backward pass.
import type { Belief } from "../estimation/belief.js";
import type { Estimator, LandmarkEstimate } from "../estimation/estimator.js";
import type { Loss } from "../solver/model/loss.js";

/** Takes an estimator back to any moment at which it, or one made alike, was saved. A snapshot is plain data. */
export interface Rewind<Snapshot extends object = object> {
  save(): Snapshot;
  restore(snapshot: Snapshot): void;
}

export interface BackwardPass {
  /** Asks for an estimate of the present moment. */
  mark(): void;
  /** The marked moments in order, from all the data. Each belief is reused. */
  smoothBeliefs(onProgress?: (fraction: number) => void): Iterable<[time: number, belief: Belief]>;
  /** The estimate at the end after `smoothBeliefs`, where that is not the estimator's own belief. */
  finalBelief?(): Belief;
}

export interface Backend {
  estimator: Estimator & { readonly landmarks?: Map<string, LandmarkEstimate> };
  /** Called before the first step, and only if samples may come late. `losses` are those of the updates, by sensor. */
  rewind?(losses?: ReadonlyMap<string, Loss>): Rewind;
  backward?: BackwardPass;
}
