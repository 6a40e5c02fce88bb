import { SO3 } from "lienav";
import { describe, expect, test } from "vitest";
import { drive } from "../../../src/models/simulated/paths.js";
import { mounted } from "../../support/paths.js";
import { rms } from "../../support/numeric.js";
import { changeColumn, codesOf, positionErrors, runOn, scenario } from "../../support/scenario.js";

const STILLNESS = { type: "stillness" };
const level = SO3.fromEuler({ yaw: 0.5 });
const cruise = (speed) => ({ position: (t) => [speed * t, 0, 0], worldFromBody: () => level });

describe("stillness", () => {
  function parked(duration) {
    const { logs, config } = scenario(cruise(0), { duration, rate: 40, gnss: { rate: 1, sigma: 1 } });
    logs["imu.csv"] = changeColumn(logs["imu.csv"], "gz", (rate) => rate + (0.7 * Math.PI) / 180);
    return { logs, config: { ...config, motion: { ...config.motion, gyroBiasSigma: 0.01 }, truth: undefined } };
  }
  const yawDrift = ({ columns: { yaw_deg } }) => Math.abs(yaw_deg.at(-1) - yaw_deg[0]);

  test("holds the yaw within 1° through three minutes with a 0.7 °/s bias", async () => {
    const { logs, config } = parked(180);
    const initial = { position: [0, 0, 0], attitude: { yaw: 0.5 }, sigma: { attitude: 0.05 } };
    const driftWith = async (sensors) => yawDrift((await runOn(logs, { ...config, initial, sensors })).trajectory);
    expect(await driftWith(config.sensors)).toBeGreaterThan(20);
    expect(await driftWith([...config.sensors, STILLNESS])).toBeLessThan(1);
  });

  test("teaches nothing of the heading, where fixes alone seem to", async () => {
    const { logs, config } = scenario(cruise(0), { duration: 60, gnss: { sigma: 0.01 } });
    const initial = { position: [0, 0, 0], attitude: { yaw: 0.5 }, sigma: { attitude: [0.02, 0.02, 0.3] } };
    const sigmaWith = async (sensors) =>
      (await runOn(logs, { ...config, initial, sensors })).trajectory.columns.sigma_attitude_z_deg.at(-1);
    expect(await sigmaWith([STILLNESS])).toBeGreaterThan(17);
    expect(await sigmaWith(config.sensors)).toBeLessThan(15);
  });

  test("with no start given, a parked body keeps its yaw, and says that it is a guess", async () => {
    const { logs, config } = parked(60);
    const { summary, trajectory } = await runOn(logs, { ...config, sensors: [...config.sensors, STILLNESS] });
    expect(codesOf(summary)).toEqual(["unobservable"]);
    expect(yawDrift(trajectory)).toBeLessThan(1);
    expect(trajectory.columns.sigma_attitude_z_deg.at(-1)).toBeGreaterThan(80);
  });

  test("a crawl that was stated to be rest is found out by the fixes", async () => {
    const { logs, config } = scenario(cruise(0.5), { duration: 40, rate: 20, gnss: { sigma: 0.1 } });
    const initial = { position: [0, 0, 0], attitude: { yaw: 0.5 }, sigma: { velocity: 0.01 } };
    const { trajectory } = await runOn(logs, { ...config, initial, sensors: [...config.sensors, STILLNESS] });
    expect(rms(positionErrors(trajectory, cruise(0.5), 10))).toBeLessThan(0.2);
  });

  test.each([
    [20, []],
    [20, [[5, 1e9]]],
    [0.5, []],
    [1, [[10, 1e9]]],
  ])("never fires in a smooth cruise at %f m/s, with outages %j", async (speed, outages) => {
    const { logs, config } = scenario(cruise(speed), { duration: 90, rate: 20, gnss: { rate: 2, outages } });
    const initial = { position: [0, 0, 0], velocity: [speed, 0, 0], attitude: { yaw: 0.5 } };
    const { summary } = await runOn(logs, { ...config, initial, sensors: [...config.sensors, STILLNESS] });
    expect(summary.sensors.stillness.used).toBe(0);
  });

  test.each(["inekf", "window"])("lets go when the body moves off gently, in the %s", async (type) => {
    const path = drive({ departure: 10 });
    const { logs, config } = scenario(path, { duration: 20, gnss: { outages: [[3, 1e9]] } });
    const sensors = [...config.sensors, STILLNESS];
    const { summary, trajectory } = await runOn(logs, {
      ...config,
      initial: { from: "truth" },
      sensors,
      estimator: { type },
    });
    expect(summary.sensors.stillness.used).toBeGreaterThan(30);
    expect(positionErrors(trajectory, path).at(-1)).toBeLessThan(3);
    expect(summary.truth.meanNees).toBeLessThan(30);
  });
});

describe("no-slip", () => {
  const vehicleFromImu = SO3.exp([0, 0.1, -0.15]);
  const path = mounted(drive({ departure: -30 }), vehicleFromImu);
  const noSlip = { type: "no-slip", rate: 5, mounting: { value: [0, 0, 0], sigma: 0.2 } };

  test("cuts the drift in an outage, and finds the mounting", async () => {
    const drifts = { free: [], held: [] };
    for (const seed of [1, 2, 3]) {
      const { logs, config } = scenario(path, {
        seed,
        duration: 70,
        rate: 10,
        gnss: { rate: 2, outages: [[30, 1e9]] },
      });
      const runWith = (sensors) => runOn(logs, { ...config, initial: { from: "truth" }, sensors });
      const [free, held] = [await runWith(config.sensors), await runWith([...config.sensors, noSlip])];
      drifts.free.push(...positionErrors(free.trajectory, path, 30));
      drifts.held.push(...positionErrors(held.trajectory, path, 30));
      expect(held.summary.sensors["no-slip"].used).toBe(350);
      const forward = SO3.exp(held.summary.calibration["no-slip.mounting"].value).act([1, 0, 0]);
      expect(vehicleFromImu.act(forward)[0]).toBeGreaterThan(Math.cos(0.01));
    }
    expect(rms(drifts.held)).toBeLessThan(0.4 * rms(drifts.free));
  });

  test("holds at the axle, not at an IMU ahead of it", async () => {
    const axle = drive({ departure: -30 });
    const ahead = {
      ...axle,
      position: (t) =>
        axle
          .worldFromBody(t)
          .act([3, 0, 0])
          .map((x, i) => x + axle.position(t)[i]),
    };
    const { logs, config } = scenario(ahead, { duration: 20, rate: 25 });
    const attitudeErrorWith = async (leverArm) => {
      const sensors = [...config.sensors, { type: "no-slip", leverArm, sigma: 0.05 }];
      return (await runOn(logs, { ...config, initial: { from: "truth" }, sensors })).summary.truth.attitudeRmse;
    };
    expect(await attitudeErrorWith([-3, 0, 0])).toBeLessThan(0.3 * (await attitudeErrorWith([0, 0, 0])));
  });
});
