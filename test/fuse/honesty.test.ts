// With a receiver that smooths, wanders and suffers multipath, the sigmas of `fuse` must cover its errors.
import { SO3 } from "lienav";
import { fuse } from "lienav/run";
import { expect, test } from "vitest";
import { drive, flight } from "../../src/models/simulated/paths.js";
import { rms } from "../support/numeric.js";
import { changeColumn, codesOf, keepRows, mapColumns } from "../support/scenario.js";
import { opener, ride, scaled } from "./support.js";

const ORDINARY = {
  sigma: 0.5,
  wander: { sigma: 1.2, timeConstant: 150 },
  multipath: { sigma: 1.5, interval: 40 },
  smoothing: 3,
};

/** Someone who walks a curve at 1.3 m/s, and sways with each step. */
const walk = (seed) => ({
  position: (t) => [
    26 * Math.sin(t / 20 + seed),
    26 * Math.cos(t / 20 + seed) + 2 * Math.sin(t / 2),
    0.03 * Math.sin(6 * t),
  ],
  worldFromBody: (t) => SO3.fromEuler({ roll: 0.05 * Math.sin(3 * t), pitch: 0.3, yaw: seed - t / 20 }),
});
const PLATFORMS = {
  "a car": (seed) => drive({ yaw: seed, departure: seed % 2 ? -20 : 5 }),
  "an aircraft": () => flight(),
  "a walk": walk,
};

const fused = (imu, gnss, set = []) =>
  fuse(["imu.csv", "gnss.csv"], { open: opener({ "imu.csv": imu, "gnss.csv": gnss }), set: ["output.rate=2", ...set] });

/** For each row, the misses of x, y, z and the heading, each with its sigma. */
function missesOf({ time, columns }, path) {
  return Array.from(time, (t, row) => {
    const attitude = SO3.fromQuaternionWxyz(["qw", "qx", "qy", "qz"].map((key) => columns[key][row]));
    const heading = (path.worldFromBody(t).minus(attitude, "world-axes")[2] * 180) / Math.PI;
    const place = path.position(t).map((p, i) => [p - columns["xyz"[i]][row], columns[`sigma_${"xyz"[i]}_m`][row]]);
    return [...place, [heading, columns.sigma_attitude_z_deg[row]]];
  });
}

test.each(Object.keys(PLATFORMS))(
  "on %s, nine errors in ten are within three sigmas, which are of use",
  async (platform) => {
    const rows = [];
    for (let seed = 1; seed <= 6; seed++) {
      const receiver = { ...ORDINARY, rate: [1, 2, 5][seed % 3], delay: 0.05 * seed, leverArm: [0.2, 0, 0.1 * seed] };
      const { path, imu, gnss } = ride({
        path: PLATFORMS[platform](seed),
        seed,
        duration: 60,
        rate: 20,
        gnss: receiver,
      });
      const { trajectory, summary } = await fused(imu, gnss);
      expect(summary.verdict.level).not.toBe("unusable");
      rows.push(...missesOf(trajectory, path));
    }
    const share = (...axes) =>
      rows.filter((row) => axes.every((i) => Math.abs(row[i][0]) <= 3 * row[i][1])).length / rows.length;
    expect(share(0, 1, 2)).toBeGreaterThan(0.9);
    expect(share(3)).toBeGreaterThan(0.9);
    expect(rms(rows.map(([[, sigma]]) => sigma))).toBeLessThan(2.5 * rms(rows.map(([[miss]]) => miss)));
  },
  120_000,
);

const sound = ride({ duration: 80, rate: 20, gnss: { sigma: 0.3 } });

test("a sound log raises no alarm, and the steps are counted", async () => {
  const phases = new Set();
  const open = opener({ "imu.csv": sound.imu, "gnss.csv": sound.gnss });
  const { summary } = await fuse(["imu.csv", "gnss.csv"], { open, onProgress: (phase) => phases.add(phase) });
  expect(summary.verdict).toEqual({ level: "sound", reasons: [] });
  expect([...phases].flatMap((phase) => /^step (\d) of 8/.exec(phase)?.[1] ?? []).join("")).toBe("12345678");
});

test("a gyro with the wrong range is corrected", async () => {
  const { config, summary } = await fused(scaled(sound.imu, 0.5, 1), sound.gnss);
  expect(config.motion.gyroFactor).toBe(2);
  expect(summary.findings).toContainEqual({ code: "units", message: expect.stringContaining("wrong range") });
});

test.each([
  ["a dead axis", changeColumn(sound.imu, "gx", () => 0), /gx of imu.csv never changes/],
  [
    "swapped axes",
    mapColumns(sound.imu, (column, key) => sound.imu.columns[{ gx: "gz", gz: "gx" }[key]] ?? column),
    /x and z are swapped|same motion/,
  ],
])("%s is called out", async (_, imu, cause) => {
  const told = await fused(imu, sound.gnss).then(
    ({ summary: { verdict } }) => `${verdict.level}: ${verdict.reasons}`,
    ({ message }) => message,
  );
  expect(told).toMatch(cause);
  expect(told).not.toMatch(/^sound/);
});

test("fixes that jump for good, and an IMU that pauses for 70 s, split nothing but the track", async () => {
  const { path, imu, gnss } = ride({ duration: 190, rate: 10, gnss: { rate: 1, sigma: 0.3 } });
  const jumped = changeColumn(gnss, "x", (x, t) => x + (t > 160 ? 80 : 0));
  const { trajectory, summary } = await fused(
    keepRows(imu, (t) => t < 60 || t > 130),
    jumped,
  );
  const misses = missesOf(trajectory, path).filter((_, row) => trajectory.time[row] < 160);
  expect(rms(misses.map(([[x], [y]]) => Math.hypot(x, y)))).toBeLessThan(0.5);
  expect(trajectory.time.filter((t) => t > 60 && t < 130)).toHaveLength(0);
  expect(summary.sensors.gnss.used + summary.sensors.gnss.rejected).toBe(60 + 60);
  expect(summary.findings).toContainEqual({ code: "gap", message: expect.stringMatching(/70.2 s .* starts anew/) });
  expect([codesOf(summary).includes("reset"), summary.verdict.level]).toEqual([true, "doubtful"]);
});

test("a jump of the fixes is blamed on neither the gyro nor the heading", async () => {
  const { path, imu, gnss } = ride({ duration: 100, rate: 10, gnss: { rate: 2, sigma: 0.3 } });
  const jumped = changeColumn(gnss, "y", (y, t) => y + (t > 35 ? 40 : 0));
  const { trajectory, summary, config } = await fused(imu, jumped, ["motion.gyroNoise=0.002"]);
  const late = missesOf(trajectory, path).filter((_, row) => trajectory.time[row] > 70);
  expect(rms(late.map(([, , , [heading]]) => heading))).toBeLessThan(2);
  expect([config.motion.gyroFactor, config.sensors[0].delay]).toEqual([undefined, 0]);
  // The reset takes the whole jump, and not what is left once the gate has let it in as drift.
  const reset = summary.findings.find(({ code }) => code === "reset");
  expect(Number(/innovation of ([\d.]+)\./.exec(reset.message)[1])).toBeGreaterThan(25);
});

test("an IMU that is too slow is refused by its rate, in any unit of time", async () => {
  const slow = ride({ duration: 100, rate: 3, gnss: { rate: 1 } });
  for (const factor of [1, 1000]) {
    const [imu, gnss] = [slow.imu, slow.gnss].map((log) => ({ ...log, time: log.time.map((t) => factor * (t + 9)) }));
    await expect(fused(imu, gnss)).rejects.toThrow(/a rate of 3 Hz/);
  }
});
