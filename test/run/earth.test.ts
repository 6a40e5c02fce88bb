import { LocalFrame, SO3, WGS84, geodeticToEcef, normalGravity } from "lienav";
import { expect, test } from "vitest";
import { stamps, tabulate } from "../../src/models/simulated/inertial.js";
import { codesOf, runOn } from "../support/scenario.js";

const ORIGIN = { lat: 45, lon: 7, height: 0 };
const frame = new LocalFrame([45, 7, 0]);
const RADIANS = Math.PI / 180;
const RADIUS = geodeticToEcef([45, 0, 0])[0];

/**
 * A level body that goes east along the parallel, x forward. Seen from the stars it circles the Earth's axis steadily,
 * so its IMU reads constants, with no help from the model under test.
 */
function eastward(speed, duration, rate) {
  const turning = WGS84.rotationRate + speed / RADIUS;
  const inward = (turning ** 2 - WGS84.rotationRate ** 2) * RADIUS;
  const [sin, cos] = [Math.sin(45 * RADIANS), Math.cos(45 * RADIANS)];
  const reading = [0, turning * cos, turning * sin, 0, inward * sin, normalGravity(45, 0) - inward * cos];
  const placeAt = (t) => [45, 7 + (speed * t) / RADIUS / RADIANS, 0];
  return {
    placeAt,
    logs: {
      "imu.csv": tabulate("gx gy gz ax ay az", stamps(duration, rate), () => reading),
      "gnss.csv": tabulate("lat lon height v_east v_north v_up", stamps(duration, 0.1), (t) => [
        ...placeAt(t),
        speed,
        0,
        0,
      ]),
    },
    config: {
      motion: { type: "imu", file: "imu.csv" },
      sensors: [],
      initial: { position: [0, 0, 0], velocity: [speed, 0, 0], attitude: { yaw: 0 } },
      earth: { origin: ORIGIN, rotation: true },
    },
  };
}

async function endOf({ logs, config, placeAt }, changes) {
  const { trajectory, summary } = await runOn(logs, { ...config, ...changes });
  const row = Object.fromEntries(Object.entries(trajectory.columns).map(([name, column]) => [name, column.at(-1)]));
  const truth = frame.fromGeodetic(placeAt(trajectory.time.at(-1)));
  return { row, summary, miss: [row.x - truth[0], row.y - truth[1], row.z - truth[2]] };
}

test("a perfect IMU at rest, reading 15.041 °/h, stays put only if the Earth turns", async () => {
  const rest = eastward(0, 120, 10);
  const { gy, gz } = rest.logs["imu.csv"].columns;
  expect((Math.hypot(gy[0], gz[0]) * 3600) / RADIANS).toBeCloseTo(15.041, 3);
  expect(Math.hypot(...(await endOf(rest)).miss)).toBeLessThan(0.01);
  expect(Math.hypot(...(await endOf(rest, { earth: { origin: ORIGIN } })).miss)).toBeGreaterThan(100);
});

test.each(["inekf", "window"])(
  "in the %s, a minute at 30 m/s has its 5.6 m of Coriolis drift accounted for",
  async (type) => {
    const drive = eastward(30, 60, 10);
    expect(0.5 * drive.logs["imu.csv"].columns.ay[0] * 60 ** 2).toBeCloseTo(5.6 + 0.25, 0);
    expect(Math.hypot(...(await endOf(drive, { estimator: { type } })).miss)).toBeLessThan(0.01);
  },
);

test.each(["inekf", "window"])("in the %s, gravity and the fixes' sigmas stay vertical for 200 km", async (type) => {
  const drive = eastward(100, 2000, 2);
  const sensors = [{ type: "gnss", file: "gnss.csv", sigma: [0.01, 0.01, 30] }];
  const { row, miss, summary } = await endOf(drive, { sensors, estimator: { type } });
  expect(summary.findings.filter(({ code }) => code !== "inconsistent")).toEqual([]);
  expect(row.z).toBeLessThan(-3000);
  expect(Math.hypot(row.height, ...miss)).toBeLessThan(0.05);
  expect(Math.hypot(row.roll_deg, row.pitch_deg, row.yaw_deg)).toBeLessThan(1e-3);
  expect(Math.hypot(row.bax, row.bay, row.baz)).toBeLessThan(1e-4);
  // What is unknown of the height lies along the place's own vertical, which leans east.
  const up = SO3.fromQuaternionWxyz([row.qw, row.qx, row.qy, row.qz]).act([0, 0, 1]);
  expect(row.sigma_x_m / row.sigma_z_m).toBeCloseTo(up[0] / up[2], 3);
});

test("a receiver's velocity is along its own east and north", async () => {
  const sensors = [{ type: "gnss-velocity", file: "gnss.csv", sigma: 0.01 }];
  const { miss, summary } = await endOf(eastward(100, 500, 2), { sensors });
  expect(summary.sensors["gnss-velocity"].meanNis).toBeLessThan(0.01);
  expect(Math.hypot(...miss)).toBeLessThan(0.5);
});

test("a long drive on a flat Earth is pointed out, and rotation without an origin is refused", async () => {
  const drive = eastward(100, 300, 2);
  const { summary } = await endOf(drive, { sensors: [{ type: "gnss", file: "gnss.csv", sigma: 1 }], earth: {} });
  expect(summary.findings[codesOf(summary).indexOf("assumed")].message).toMatch(/30 km.*earth.rotation/);
  await expect(endOf(drive, { earth: { rotation: true } })).rejects.toThrow(/earth.origin/);
});
