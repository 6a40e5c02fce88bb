// Fuses GPS and IMU files with a sliding window or in batch, with the flags and files of ceres_nav's example.
// With no files it simulates its own, and compares the estimators.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command, Option } from "commander";
import { Batch, Decoupled, LienavError, SE23, SO3, SlidingWindow, State, gnssSensor, imuMotion } from "lienav";
import { type Series, readLog } from "lienav/io";
import { diskSource, saveReport } from "lienav/node";
import { plotReport } from "lienav/report";
import { simulate } from "lienav/run";

const choice = (flag: string, ...choices: string[]): Option =>
  new Option(`${flag} <choice>`).choices(choices).default(choices[0]);
const flags = new Command()
  .option("--imu_data_fpath <file>", "t, gyro, accel")
  .option("--gps_data_filepath <file>", "t, x, y, z")
  .option("--ground_truth_filepath <file>", "t, p, q wxyz, v, gyro bias, accel bias; its first row is the start")
  .option("--sigma_gyro_continuous <density>", "", Number, 0.01)
  .option("--sigma_accel_continuous <density>", "", Number, 0.01)
  .option("--sigma_gyro_random_walk_continuous <density>", "", Number, 1e-4)
  .option("--sigma_accel_random_walk_continuous <density>", "", Number, 1e-4)
  .option("--sigma_gps_position <metres>", "", Number, 0.1)
  .option("--gravity_mag <m/s²>", "", Number, 9.81)
  .option("--output_dir <dir>", "", "out/gps-imu-fusion")
  .addOption(choice("--lie_direction", "left", "right"))
  .addOption(choice("--state_representation", "SE23", "decoupled"))
  .addOption(choice("--estimator_type", "sliding_window", "full_batch"))
  .option("--sliding_window_size <states>", "", Number, 10)
  .parse()
  .opts();

// A perturbation on the left, Exp(ξ)·X, is the right-invariant error.
const error = flags.lie_direction === "left" ? "right-invariant" : "left-invariant";
const noise = {
  gyroNoise: flags.sigma_gyro_continuous,
  accelNoise: flags.sigma_accel_continuous,
  gyroBiasWalk: flags.sigma_gyro_random_walk_continuous,
  accelBiasWalk: flags.sigma_accel_random_walk_continuous,
};

type Estimate = { time: number; state: State<SE23 | Decoupled> };
const at = (log: Series, row: number, keys: string): number[] =>
  keys.split(" ").map((key) => log.columns[key]?.[row] ?? 0);

/** The estimate at each fix. Times are counted from the IMU log's epoch. */
function fuse(
  imu: Series,
  gps: Series,
  truth: Series,
  type: string,
  representation: string,
  gravity: number,
): Estimate[] {
  const timeOf = (log: Series, row: number): number => log.time[row] + (log.epoch - imu.epoch);
  const rotation = SO3.fromQuaternionWxyz(at(truth, 0, "qw qx qy qz"));
  const pose = (representation === "SE23" ? SE23 : Decoupled).from({
    rotation,
    velocity: at(truth, 0, "vx vy vz"),
    position: at(truth, 0, "x y z"),
  });
  const parts = { "motion.gyroBias": at(truth, 0, "bgx bgy bgz"), "motion.accelBias": at(truth, 0, "bax bay baz") };
  const initial = new State(pose, { parts, sigma: 1e-3, error });
  const options = { motion: imuMotion({ ...noise, gravity }), initial, error, time: timeOf(truth, 0) } as const;
  const estimator =
    type === "full_batch" ? new Batch(options) : new SlidingWindow({ ...options, size: flags.sliding_window_size });
  const gnss = gnssSensor();
  const estimates: Estimate[] = [];

  let fix = gps.time.findIndex((_, row) => timeOf(gps, row) >= estimator.time);
  for (let row = 1; row < imu.time.length; row++) {
    const [before, after] = [row - 1, row].map((each) => at(imu, each, "gx gy gz ax ay az"));
    const input = before.map((value, i) => (value + after[i]) / 2);
    const advance = (time: number): void => estimator.predict(input, Math.max(0, time - estimator.time));
    for (; fix >= 0 && timeOf(gps, fix) <= imu.time[row]; fix++) {
      advance(timeOf(gps, fix));
      estimator.update(gnss, { value: at(gps, fix, "x y z"), sigma: flags.sigma_gps_position });
      if (estimator instanceof Batch) estimator.mark();
      else estimates.push({ time: estimator.time, state: estimator.state });
    }
    advance(imu.time[row]);
  }
  return estimator instanceof Batch ? [...estimator.smooth()] : estimates;
}

/** Writes report.html, with each estimator's track and the 3σ of its position. */
async function report(estimators: Record<string, Estimate[]>, truth: Series): Promise<void> {
  const each = (point: (estimate: Estimate) => number[]): Record<string, number[][]> =>
    Object.fromEntries(Object.entries(estimators).map(([name, estimates]) => [name, estimates.map(point)]));
  const tracks = {
    truth: Array.from(truth.time, (_, row) => at(truth, row, "x y")),
    ...each(({ state }) => state.element.position),
  };
  const sigmas = each(({ time, state }) => [time, 3 * Math.hypot(...state.sigma("position"))]);
  const plots = [
    { title: "From above", x: "x (m)", y: "y (m)", scale: "map", lines: tracks },
    { title: "Uncertainty of position", x: "time (s)", y: "3σ (m)", lines: sigmas },
  ] as const;
  const file = path.join(flags.output_dir, "report.html");
  await saveReport(file, plotReport({ title: "GPS and IMU fusion", plots }));
  console.log(`The report is ${file}`);
}

async function fuseFiles(imuFile: string, gpsFile: string, truthFile: string): Promise<void> {
  const imu = await readLog(diskSource(imuFile), "imu");
  const gps = await readLog(diskSource(gpsFile), "gnss", { columns: { t: 1, x: 2, y: 3, z: 4 } });
  const truth = await readLog(diskSource(truthFile), "poses");
  const estimates = fuse(imu, gps, truth, flags.estimator_type, flags.state_representation, flags.gravity_mag);
  const write = (name: string, valuesOf: (state: Estimate["state"]) => number[][]): void => {
    const lines = estimates.map(
      ({ time, state }) => `${[Number((imu.epoch + time).toFixed(9)), ...valuesOf(state)].flat().join()}\n`,
    );
    writeFileSync(path.join(flags.output_dir, name), lines.join(""));
  };
  mkdirSync(flags.output_dir, { recursive: true });
  write("optimized_imu_states.txt", (state) => {
    const { position, rotation, velocity } = state.element;
    return [
      position,
      rotation.toQuaternionWxyz(),
      velocity,
      state.part("motion.gyroBias"),
      state.part("motion.accelBias"),
    ];
  });
  write("covariances.txt", (state) => state.covariance(error));
  console.log(`${estimates.length} states are in ${flags.output_dir}`);
  await report({ [flags.estimator_type]: estimates }, truth);
}

async function compareOnSimulation(): Promise<void> {
  const rate = 500;
  const imu = { rate, ...noise, gyroBiasSigma: 1e-3, accelBiasSigma: 1e-3 };
  const { logs } = await simulate({
    version: 1,
    duration: 50,
    imu,
    gnss: { rate: 10, sigma: flags.sigma_gps_position },
  });
  const all: Record<string, Estimate[]> = {};
  const rows = ["sliding_window", "full_batch"].flatMap((estimator) =>
    ["SE23", "decoupled"].map((representation) => {
      const began = performance.now();
      const estimates = fuse(logs["imu.csv"], logs["gnss.csv"], logs["truth.csv"], estimator, representation, 9.80665);
      const seconds = (performance.now() - began) / 1000;
      all[`${estimator}, ${representation}`] = estimates;
      const misses = estimates.flatMap(({ time, state }) =>
        at(logs["truth.csv"], Math.round(time * rate), "x y z").map((x, i) => x - state.element.position[i]),
      );
      const rmse = Math.hypot(...misses) / Math.sqrt(estimates.length);
      return {
        estimator,
        representation,
        "position RMSE, m": Number(rmse.toFixed(4)),
        seconds: Number(seconds.toFixed(2)),
      };
    }),
  );
  console.table(rows);
  await report(all, logs["truth.csv"]);
}

const files = [flags.imu_data_fpath, flags.gps_data_filepath, flags.ground_truth_filepath];
try {
  if (files.every(Boolean)) await fuseFiles(files[0], files[1], files[2]);
  else if (!files.some(Boolean)) await compareOnSimulation();
  else
    throw new LienavError(
      "usage",
      "Give all of --imu_data_fpath, --gps_data_filepath and --ground_truth_filepath, or none.",
    );
} catch (failure) {
  if (!(failure instanceof LienavError)) throw failure;
  console.error(failure.message);
  process.exitCode = 2;
}
