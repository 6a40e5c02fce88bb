// What invariance buys. A robot with wheels and a position fix starts with its heading 90° wrong. The invariant EKF and
// the ordinary error-state EKF run the same code on the same models; only the group of the state differs.
import { InvariantEkf, type GroupElement, Rn, SE2, SO2, State, UnscentedFilter, bundle } from "lienav";
import { gnssSensor, planarOdometryMotion, seededRandom } from "lienav";
import { saveReport } from "lienav/node";
import { plotReport } from "lienav/report";

const [TRIALS, SECONDS, RATE, FIX_SIGMA] = [100, 40, 10, 1];
const [VELOCITY_NOISE, RATE_NOISE] = [0.01, 0.003];
const REPORTS = [5, 10, 20, 40];
const INPUT = [1, 0, (2 * Math.PI) / SECONDS];

const motion = planarOdometryMotion({ velocityNoise: VELOCITY_NOISE, rateNoise: RATE_NOISE });
const fix = gnssSensor({ dimension: 2 });
/** The rotation and the position as separate groups. */
const Decoupled2 = bundle([SO2, Rn(2)]);

// The textbook filters: one linearization, and no covariance reset.
const textbook = { motion, error: "left-invariant", reset: false, maxIterations: 1 } as const;
const startAt = (element: GroupElement): State =>
  new State(element, { sigma: [Math.PI / 2, 0.01, 0.01], error: "world-axes" });
const FILTERS: Record<string, (yaw: number) => InvariantEkf<GroupElement>> = {
  "error-state EKF": (yaw) => new InvariantEkf({ ...textbook, initial: startAt(Decoupled2.exp([yaw, 0, 0])) }),
  "invariant EKF": (yaw) => new InvariantEkf({ ...textbook, initial: startAt(SE2.exp([yaw, 0, 0])) }),
  "invariant EKF, defaults": (yaw) => new InvariantEkf({ motion, initial: startAt(SE2.exp([yaw, 0, 0])) }),
  "unscented filter": (yaw) => new UnscentedFilter({ motion, initial: startAt(SE2.exp([yaw, 0, 0])) }),
};

/** After each second, the errors of the heading and the position. */
function trial(filter: InvariantEkf<GroupElement>, seed: number): number[][] {
  const random = seededRandom(seed);
  const errors: number[][] = [];
  let pose = SE2.identity();
  for (let step = 1; step <= SECONDS * RATE; step++) {
    const slip = [RATE_NOISE, VELOCITY_NOISE, VELOCITY_NOISE].map((noise) => noise * Math.sqrt(RATE) * random.normal());
    pose = pose.compose(SE2.exp([INPUT[2], INPUT[0], INPUT[1]].map((rate, i) => (rate + slip[i]) / RATE)));
    filter.predict(INPUT, 1 / RATE);
    if (step % RATE) continue;
    filter.update(fix, { value: pose.position.map((x) => x + FIX_SIGMA * random.normal()), sigma: FIX_SIGMA });
    const { group, element } = filter.state;
    const [turn, ...shift] = pose.minus(SE2.fromAmbient(group.toAmbient(element)), "world-axes");
    errors.push([(turn * 180) / Math.PI, Math.hypot(...shift)]);
  }
  return errors;
}

const curves: Record<string, number[][]>[] = [{}, {}];
console.log(`RMS error of ${TRIALS} trials after ${REPORTS.join(", ")} s`);
for (const [name, make] of Object.entries(FILTERS)) {
  const trials = Array.from({ length: TRIALS }, (_, seed) => trial(make(((-1) ** seed * Math.PI) / 2), seed));
  const rms = (t: number, which: number): number =>
    Math.hypot(...trials.map((errors) => errors[t - 1][which])) / Math.sqrt(TRIALS);
  const cells = REPORTS.map((t) => `${rms(t, 0).toFixed(2)}° ${rms(t, 1).toFixed(2)} m`.padStart(16));
  console.log(`${name.padEnd(24)} ${cells.join("")}`);
  curves.forEach((lines, which) => (lines[name] = trials[0].map((_, i) => [i + 1, rms(i + 1, which)])));
}

const plots = [
  { title: "Heading", x: "time (s)", y: "RMS error (°)", scale: "log", lines: curves[0] },
  { title: "Position", x: "time (s)", y: "RMS error (m)", scale: "log", lines: curves[1] },
] as const;
const file = "out/examples/heading-error.html";
await saveReport(
  file,
  plotReport({ title: "From a heading that is 90° wrong", subtitle: "The same models in four filters.", plots }),
);
console.log(`The report is ${file}`);
