// A robot finds its wheel radii and its track while it drives, from three beacons and a position fix. Its state is
// SE(2) bundled with those three numbers. Halfway it is loaded, unannounced, and its tyres flatten to 85 %.
import { InvariantEkf, SE2, SlidingWindow, State, seededRandom } from "lienav";
import { differentialDriveMotion, gnssSensor, landmarkSensor } from "lienav";
import { saveReport } from "lienav/node";
import { plotReport } from "lienav/report";

const [RATE, LOADED_AT, END, COAST] = [100, 120, 240, 10];
const [WHEEL_NOISE, BEACON_SIGMA, FIX_SIGMA] = [2e-3, 0.02, 0.05];
// prettier-ignore
const BEACONS = [[2, 0], [2, 1], [2, -1]];
const EMPTY = { leftRadius: 0.15, rightRadius: 0.15, track: 0.4 };
const LOADED = { leftRadius: 0.85 * 0.15, rightRadius: 0.85 * 0.15, track: 0.4 };
type Sizes = typeof EMPTY;

/** In rad/s. The robot weaves, because a steady circle cannot tell the track from unequal radii. */
const wheelRates = (t: number): number[] => [3 - 1.5 * Math.sin(t / 2), 3.6 + 1.5 * Math.sin(t / 2)];

function roll(pose: SE2, { leftRadius, rightRadius, track }: Sizes, t: number, normal = (): number => 0): SE2 {
  const error = (travel: number): number => WHEEL_NOISE * Math.sqrt(travel) * normal();
  const [left, right] = wheelRates(t)
    .map((rate, wheel) => (rate * (wheel ? rightRadius : leftRadius)) / RATE)
    .map((travel) => travel + error(travel));
  return pose.compose(SE2.exp([(right - left) / track, (left + right) / 2, error(Math.abs(left + right) / 2)]));
}

/** How far dead reckoning with these sizes ends from the loaded robot, in metres. */
function drift(sizes: Sizes): number {
  let [believed, actual] = [SE2.identity(), SE2.identity()];
  for (let t = 0; t < COAST; t += 1 / RATE) [believed, actual] = [roll(believed, sizes, t), roll(actual, LOADED, t)];
  return Math.hypot(...actual.between(believed).position);
}

const KEYS = ["leftRadius", "rightRadius", "track"] as const;
/** For each size, by estimator: the time, the estimate and its sigma. */
const curves = KEYS.map((key): Record<string, number[][]> => ({
  truth: [0, LOADED_AT, LOADED_AT + 0.01, END].map((t) => [t, (t > LOADED_AT ? LOADED : EMPTY)[key]]),
}));

function calibrate(name: string, Estimator: typeof InvariantEkf<SE2> | typeof SlidingWindow<SE2>): void {
  const random = seededRandom(1);
  // Writing { value, sigma } is all it takes to have a size estimated. The walk lets it follow a change.
  const motion = differentialDriveMotion({
    leftRadius: { value: 0.14, sigma: 0.02, walk: 1e-4 },
    rightRadius: { value: 0.16, sigma: 0.02, walk: 1e-4 },
    track: { value: 0.43, sigma: 0.05, walk: 2e-4 },
    wheelNoise: WHEEL_NOISE,
    slipNoise: WHEEL_NOISE,
  });
  const [beacon, fix] = [landmarkSensor({ dimension: 2 }), gnssSensor({ dimension: 2 })];
  const initial = new State(SE2.identity(), { sigma: 0.01, error: "world-axes" });
  const estimator = new Estimator({ motion, initial });
  const noisy = (value: number[], sigma: number): number[] => value.map((x) => x + sigma * random.normal());
  const found = { ...EMPTY };

  let pose = SE2.identity();
  for (let step = 1; step <= END * RATE; step++) {
    const [t, sizes] = [step / RATE, step <= LOADED_AT * RATE ? EMPTY : LOADED];
    pose = roll(pose, sizes, t, random.normal);
    estimator.predict(wheelRates(t), 1 / RATE);
    if (step % (RATE / 2)) continue;
    for (const landmark of BEACONS) {
      const value = noisy(pose.inverse().act(landmark), BEACON_SIGMA);
      estimator.update(beacon, { value, sigma: BEACON_SIGMA, landmark });
    }
    estimator.update(fix, { value: noisy(pose.position, FIX_SIGMA), sigma: FIX_SIGMA });
    const { state } = estimator;
    for (const [i, key] of KEYS.entries()) {
      const [sigma] = state.sigma(`motion.${key}`);
      [found[key]] = state.part(`motion.${key}`);
      (curves[i][name] ??= []).push([t, found[key], sigma]);
      if (t !== LOADED_AT && t !== END) continue;
      console.log(`${name} at ${t} s: ${key} ${found[key].toFixed(5)} ± ${sigma.toFixed(5)} m, true ${sizes[key]}`);
    }
  }
  const [calibrated, nominal] = [found, EMPTY].map((sizes) => drift(sizes).toFixed(3));
  console.log(`${name}: ${COAST} s of dead reckoning drift ${calibrated} m with calibration, ${nominal} m without\n`);
}

calibrate("filter", InvariantEkf);
calibrate("window", SlidingWindow);

const plots = KEYS.map((key, i) => ({ title: key, x: "time (s)", y: "size (m)", lines: curves[i] }));
const file = "out/examples/diff-drive-calibration.html";
await saveReport(
  file,
  plotReport({
    title: "Calibrating a differential drive",
    subtitle: "Bands are 3σ. The robot is loaded halfway.",
    plots,
  }),
);
console.log(`The report is ${file}`);
