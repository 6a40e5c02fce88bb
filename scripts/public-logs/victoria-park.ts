// Victoria Park (Guivant and Nebot), as in GTSAM's examples: odometry and identified trees, with one covariance each.
import { Batch, type Estimator, InvariantEkf, SE2, SO2, State, landmarkSensor, planarOdometryMotion } from "lienav";
import { type Figure, distance, rms, taggedLines } from "./figure.js";

const TREES = 151;
/** At the minimum. */
const CHI_SQUARED = 6184;
const trees = landmarkSensor({ dimension: 2 });

/** Each step counts as a second, so that its variances are densities. */
function feed(estimator: Estimator, lines: ReturnType<typeof taggedLines>): void {
  for (const [tag, [, landmark, x, y, ...rest]] of lines) {
    if (tag === "ODOMETRY") {
      const [turn, ...travel] = SE2.from({ rotation: SO2.fromAngle(rest[0]), position: [x, y] }).log();
      estimator.predict([...travel, turn], 1);
    } else {
      const [xx, xy, yy] = rest;
      estimator.update(trees, {
        value: [x, y],
        landmark,
        covariance: [
          [xx, xy],
          [xy, yy],
        ],
      });
    }
  }
}

export function victoriaPark(file: string): Figure[] {
  const lines = taggedLines(file);
  const [xx, , , yy, , yaw] = lines[0][1].slice(5).map(Math.sqrt);
  const options = {
    motion: planarOdometryMotion({ velocityNoise: [xx, yy], rateNoise: yaw }),
    sensors: [trees],
    initial: new State(SE2.identity(), { sigma: 1e-6, error: "world-axes" }),
  };
  const [filter, batch] = [new InvariantEkf(options), new Batch(options)];
  feed(filter, lines);
  feed(batch, lines);
  const [filtered, solved] = [filter.landmarks, batch.landmarks];
  const apart = Array.from(filtered, ([tree, { position }]) => distance(position, solved.get(tree)?.position ?? []));
  return [
    {
      name: "batch χ²",
      value: 2 * batch.solve().finalCost,
      least: Math.ceil(0.99 * CHI_SQUARED),
      most: Math.floor(1.01 * CHI_SQUARED),
    },
    { name: "the filter's trees", value: filtered.size, least: TREES, most: TREES },
    { name: "their RMS distance from the batch's in m", value: rms(apart), most: 1.3 },
  ];
}
