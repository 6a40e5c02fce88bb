import { Belief } from "../estimation/belief.js";
import type { IntakeSnapshot } from "../estimation/estimator.js";
import { type InvariantEkf, LANDMARK_PREFIX } from "../filter/invariant-ekf.js";
import { layoutWith } from "../filter/landmarks.js";
import type { GroupElement } from "../lie/group.js";
import type { Rewind } from "./backend.js";

interface FilterSnapshot {
  mean: Float64Array;
  covariance: Float64Array;
  /** The name and size of each landmark's part. */
  landmarks: [string, number][];
  unnamedLandmarks: number;
  intake: IntakeSnapshot;
}

/** To restore, the filter must not have mapped a landmark yet. */
export function filterRewind(filter: InvariantEkf<GroupElement>): Rewind<{ filter: FilterSnapshot }> {
  const bare = filter.belief.layout;
  return {
    save() {
      const { belief, intake, unnamedLandmarks } = filter;
      const landmarks = [...belief.layout.blocks].flatMap(([name, { size }]): [string, number][] =>
        name.startsWith(LANDMARK_PREFIX) ? [[name, size]] : [],
      );
      const { mean, covariance } = belief.clone();
      return { filter: { mean, covariance, landmarks, unnamedLandmarks, intake: intake.save() } };
    },
    restore({ filter: { mean, covariance, landmarks, unnamedLandmarks, intake } }) {
      if (landmarks.length || filter.belief.layout !== bare)
        filter.replace(new Belief(landmarks.reduce((layout, [name, size]) => layoutWith(layout, name, size), bare)));
      filter.belief.mean.set(mean);
      filter.belief.covariance.set(covariance);
      filter.unnamedLandmarks = unnamedLandmarks;
      filter.intake.restore(intake);
    },
  };
}
