// An estimator's whole state as plain data, and back.
import type { InvariantEkf } from "../../filter/invariant-ekf.js";
import { LANDMARK_PREFIX } from "../../filter/invariant-ekf.js";
import { layoutWith } from "../../filter/landmarks.js";
import type { WindowMemory } from "../../graph/sliding-window.js";
import { SlidingWindow } from "../../graph/sliding-window.js";
import type { GroupElement } from "../../lie/group.js";
import { Belief } from "../../models/binding/belief.js";
import type { StateLayout } from "../../models/binding/layout.js";
import type { Estimator, IntakeMemory } from "../../models/estimator.js";
import type { SensorModel } from "../../models/model.js";

interface FilterMemory {
  mean: Float64Array;
  covariance: Float64Array;
  /** The name and size of each landmark's part. */
  landmarks: [string, number][];
  unnamedLandmarks: number;
  intake: IntakeMemory;
}

export type EstimatorMemory = { filter: FilterMemory } | { window: WindowMemory };

export function saveFilter({ belief, intake, unnamedLandmarks }: InvariantEkf<GroupElement>): EstimatorMemory {
  const landmarks = [...belief.layout.blocks].flatMap(([name, { size }]): [string, number][] =>
    name.startsWith(LANDMARK_PREFIX) ? [[name, size]] : [],
  );
  const { mean, covariance } = belief.clone();
  return { filter: { mean, covariance, landmarks, unnamedLandmarks, intake: intake.save() } };
}

/** A new estimator that can be taken back to any moment at which it, or one made alike, was saved. */
export class Rewindable {
  private readonly layout: StateLayout;

  constructor(
    private readonly own: InvariantEkf<GroupElement> | SlidingWindow<GroupElement>,
    private readonly sensors: readonly SensorModel[],
  ) {
    this.layout = own.belief.layout;
  }

  get estimator(): Estimator {
    return this.own;
  }

  save(): EstimatorMemory {
    return this.own instanceof SlidingWindow ? { window: this.own.save() } : saveFilter(this.own);
  }

  restore(memory: EstimatorMemory): void {
    const { own } = this;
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
