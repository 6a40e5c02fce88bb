// An estimator's whole state as plain data, and back.
import { type InvariantEkf, LANDMARK_PREFIX } from "../filter/invariant-ekf.js";
import { layoutWith } from "../filter/landmarks.js";
import { SlidingWindow, type WindowSnapshot } from "../graph/sliding-window.js";
import type { GroupElement } from "../lie/group.js";
import { Belief } from "../estimation/belief.js";
import type { StateLayout } from "../estimation/layout.js";
import type { IntakeSnapshot } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";

interface FilterSnapshot {
  mean: Float64Array;
  covariance: Float64Array;
  /** The name and size of each landmark's part. */
  landmarks: [string, number][];
  unnamedLandmarks: number;
  intake: IntakeSnapshot;
}

export type EstimatorSnapshot = { filter: FilterSnapshot } | { window: WindowSnapshot };

export function saveFilter({ belief, intake, unnamedLandmarks }: InvariantEkf<GroupElement>): EstimatorSnapshot {
  const landmarks = [...belief.layout.blocks].flatMap(([name, { size }]): [string, number][] =>
    name.startsWith(LANDMARK_PREFIX) ? [[name, size]] : [],
  );
  const { mean, covariance } = belief.clone();
  return { filter: { mean, covariance, landmarks, unnamedLandmarks, intake: intake.save() } };
}

/** A new estimator that can be taken back to any moment at which it, or one made alike, was saved. */
export class Rewindable {
  private readonly layout: StateLayout;
  private readonly start: number;

  constructor(
    readonly estimator: InvariantEkf<GroupElement> | SlidingWindow<GroupElement>,
    private readonly sensors: readonly SensorModel[],
  ) {
    if (estimator instanceof SlidingWindow) estimator.makeRewindable();
    this.layout = estimator.belief.layout;
    this.start = estimator.time;
  }

  /** Seconds since the start. */
  get elapsed(): number {
    return this.estimator.time - this.start;
  }

  save(): EstimatorSnapshot {
    const { estimator } = this;
    return estimator instanceof SlidingWindow ? { window: estimator.save() } : saveFilter(estimator);
  }

  restore(memory: EstimatorSnapshot): void {
    const { estimator: own } = this;
    if (own instanceof SlidingWindow) {
      if ("window" in memory) own.restore(memory.window, this.sensors);
    } else if ("filter" in memory) {
      const { mean, covariance, landmarks, unnamedLandmarks, intake } = memory.filter;
      if (landmarks.length || own.belief.layout !== this.layout)
        own.replace(
          new Belief(landmarks.reduce((layout, [name, size]) => layoutWith(layout, name, size), this.layout)),
        );
      own.belief.mean.set(mean);
      own.belief.covariance.set(covariance);
      own.unnamedLandmarks = unnamedLandmarks;
      own.intake.restore(intake);
    }
  }
}
