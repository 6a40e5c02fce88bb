// No GNSS: an IMU, relative poses and landmark sightings in a factor graph that is built by hand and kept small by
// marginalization. `SlidingWindow` does the same bookkeeping for you.
import { FactorGraph, Preintegration, SE23, SO3, State, type Variable } from "lienav";
import { imuMotion, landmarkSensor, motionFactor, priorFactor, relativePoseSensor, sensorFactor } from "lienav";
import type { Series } from "lienav/io";
import { saveReport } from "lienav/node";
import { plotReport } from "lienav/report";
import { builtInScenario, simulate } from "lienav/run";

const { logs } = await simulate(builtInScenario("no-gnss"));
const [imu, odometry, sightings, truth] = ["imu", "relative-poses", "landmarks", "truth"].map(
  (name) => logs[`${name}.csv`],
);
const at = (log: Series, row: number, keys: string): number[] => keys.split(" ").map((key) => log.columns[key][row]);

const motion = imuMotion({ gyroNoise: 1e-3, accelNoise: 1e-2, gyroBiasWalk: 2e-5, accelBiasWalk: 3e-4 });
const [odometer, camera] = [relativePoseSensor(), landmarkSensor()];
const graph = new FactorGraph();
const landmarks = new Map<number, Variable<number[]>>();

const rotation = SO3.fromQuaternionWxyz(at(truth, 0, "qw qx qy qz"));
const pose = SE23.from({ rotation, position: at(truth, 0, "x y z"), velocity: at(truth, 0, "vx vy vz") });
const start = new State(pose, { parts: { "motion.gyroBias": [0, 0, 0], "motion.accelBias": [0, 0, 0] } });
let state = graph.addVariable(start, { name: "start", time: 0 });
graph.addFactor(
  priorFactor(state, start, { sigma: [0.002, 0.05, 0.01, 0.003, 0.05].flatMap((sigma) => [sigma, sigma, sigma]) }),
);

const [estimated, actual, misses, bounds]: number[][][] = [[], [], [], []];
let [row, sighting] = [0, 0];
for (let frame = 1; frame < odometry.time.length; frame++) {
  const time = odometry.time[frame];
  const samples = new Preintegration(motion);
  for (; imu.time[row] < time - 1e-9; row++) {
    const [before, after] = [row, row + 1].map((each) => at(imu, each, "gx gy gz ax ay az"));
    samples.integrate(
      before.map((value, i) => (value + after[i]) / 2),
      imu.time[row + 1] - imu.time[row],
    );
  }
  const previous = state;
  state = graph.addVariable(samples.predict(previous.value), { name: `frame ${frame}`, time });
  graph.addFactor(motionFactor(samples, { from: previous, to: state }));
  const moved = { value: at(odometry, frame, "qw qx qy qz x y z"), sigma: [0.003, 0.003, 0.003, 0.02, 0.02, 0.02] };
  graph.addFactor(sensorFactor(odometer, moved, { state, previous }));

  for (; sightings.time[sighting] < time + 1e-9; sighting++) {
    if (sightings.time[sighting] < time - 1e-9) continue;
    const [id, ...value] = at(sightings, sighting, "id x y z");
    const landmark =
      landmarks.get(id) ??
      graph.addVariable(state.value.element.act(value), { name: `landmark ${id}`, time: "always" });
    landmarks.set(id, landmark);
    graph.addFactor(sensorFactor(camera, { value, sigma: 0.1 }, { state, landmark }));
  }

  graph.solve({ strategy: "gauss-newton" });
  graph.marginalizeBefore(time - 1);
  const miss = Math.hypot(...at(truth, row, "x y z").map((x, i) => x - state.value.element.position[i]));
  const covariance = graph.covariance(state);
  const first = state.value.tangentOffset("position");
  const sigma = Math.sqrt([first, first + 1, first + 2].reduce((sum, i) => sum + covariance[i][i], 0));
  estimated.push(state.value.element.position);
  actual.push(at(truth, row, "x y"));
  misses.push([time, miss]);
  bounds.push([time, 3 * sigma]);
  if (frame % 20 > 0) continue;
  console.log(
    `t = ${time} s: ${miss.toFixed(3)} m off, sigma ${sigma.toFixed(3)} m, ${graph.variables.length} variables`,
  );
}

const plots = [
  { title: "From above", x: "x (m)", y: "y (m)", scale: "map", lines: { estimate: estimated, truth: actual } },
  { title: "Position error", x: "time (s)", y: "error (m)", lines: { error: misses, "3σ": bounds } },
] as const;
const file = "out/examples/imu-odometry-landmarks.html";
await saveReport(
  file,
  plotReport({
    title: "An IMU, relative poses and landmarks",
    subtitle: "A factor graph of one second, without GNSS.",
    plots,
  }),
);
console.log(`The report is ${file}`);
