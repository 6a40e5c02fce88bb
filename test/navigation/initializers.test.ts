// An IMU finds its start from whatever the sensors observe.
import { seededRandom } from "lienav";
import { expect, test } from "vitest";
import { stamps, tabulate } from "../../src/models/simulated/inertial.js";
import { drive, kinematicsAt } from "../../src/models/simulated/paths.js";
import { positionErrors, runOn, scenario } from "../support/scenario.js";

const path = drive({ yaw: 2, departure: -10 });
const { logs, config } = scenario(path, { duration: 40 });
const random = seededRandom(2);
const noisy = (values, sigma) => values.map((value) => value + sigma * random.normal());
const rms = (values) => Math.sqrt(values.reduce((sum, each) => sum + each ** 2, 0) / values.length);
const runWith = (sensors, more) => runOn({ ...logs, ...more }, { ...config, sensors });

test("from ranges to known beacons", async () => {
  const beacons = [[-150, -90, 20], [140, -80, -15], [10, 160, 60], [-20, 10, -70]]; // prettier-ignore
  const sensor = { type: "range", file: "ranges", sigma: 0.1, landmarks: { ...beacons } };
  // The attitude's error is mostly that of the first seconds, and varies by half from one draw of the noise to the next.
  const attitudeErrors = [];
  for (const draws of [random, seededRandom(3), seededRandom(4)]) {
    const ranges = tabulate("id range", stamps(40, 10), (t, row) => {
      const distance = Math.hypot(...path.position(t).map((x, i) => x - beacons[row % 4][i]));
      return [row % 4, distance + 0.1 * draws.normal()];
    });
    const { trajectory, summary } = await runWith([sensor], { ranges });
    expect(rms(positionErrors(trajectory, path, 10))).toBeLessThan(0.4);
    attitudeErrors.push(summary.truth.attitudeRmse);
  }
  expect(rms(attitudeErrors)).toBeLessThan(0.05);
});

test("from a Doppler log and a depth gauge, with the first place and yaw as the frame", async () => {
  const dvl = tabulate("vx vy vz", stamps(40, 5), (t) => {
    const { worldFromBody, velocity } = kinematicsAt(path, t);
    return noisy(worldFromBody.inverse().act(velocity), 0.02);
  });
  const depth = tabulate("depth", stamps(40, 2, 3), (t) => noisy([-path.position(t)[2]], 0.05));
  const sensors = [
    { type: "body-velocity", file: "dvl", sigma: 0.02 },
    { type: "height", file: "depth", sigma: 0.05 },
  ];
  const { trajectory, summary } = await runWith(sensors, { dvl, depth });
  const { x, y, z, yaw_deg } = trajectory.columns;
  const [from, to] = [trajectory.time[0], 40].map((t) => path.position(t));
  expect(Math.hypot(x[0], y[0])).toBeLessThan(0.01);
  expect(Math.abs(yaw_deg[0])).toBeLessThan(1);
  expect(Math.hypot(x.at(-1), y.at(-1)) / Math.hypot(to[0] - from[0], to[1] - from[1])).toBeCloseTo(1, 1);
  expect(Math.abs(z.at(-1) - to[2])).toBeLessThan(0.2);
  expect(summary.findings.map(({ message }) => message).join()).toMatch(/start's x and y.*the heading/);
});

test("with nothing that ties it to the world, it asks for a start", async () => {
  await expect(runWith([{ type: "stillness" }])).rejects.toThrow(/Give "initial"/);
});
