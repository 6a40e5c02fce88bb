import { seededRandom } from "lienav";
import { memoryFile, readImuNoise } from "lienav/io";
import { allanDeviation } from "lienav/run";
import { expect, test } from "vitest";
import { fitAllan, overlappingDeviation } from "../../src/analysis/allan-fit.js";
import { kalibrYaml } from "../../src/analysis/allan-summary.js";
import { keepRows, mapColumns } from "../support/scenario.js";

const NOISE = { gyroNoise: 2e-4, accelNoise: 2e-3, gyroBiasWalk: 3e-5, accelBiasWalk: 4e-4 };

function stillLog(duration, rate, noise = NOISE) {
  const random = seededRandom(5);
  const time = Float64Array.from({ length: duration * rate }, (_, i) => i / rate);
  const axis = (bias, white, walk) =>
    time.map(() => (bias += (walk * random.normal()) / Math.sqrt(rate)) + white * Math.sqrt(rate) * random.normal());
  const [gx, gy, gz] = [0.01, 0, -0.02].map((bias) => axis(bias, noise.gyroNoise, noise.gyroBiasWalk));
  const [ax, ay, az] = [0, 0.3, 9.8].map((bias) => axis(bias, noise.accelNoise, noise.accelBiasWalk));
  return { source: "imu.csv", epoch: 0, time, columns: { gx, gy, gz, ax, ay, az }, findings: [] };
}
const messages = ({ findings }, code) =>
  findings.filter((finding) => finding.code === code).map(({ message }) => message);

test("the deviation is that of the definition, and of a ramp in closed form", () => {
  const rates = stillLog(10, 10).columns.az;
  const mean = (from, size) => rates.subarray(from, from + size).reduce((sum, rate) => sum + rate) / size;
  for (const size of [1, 3, 20]) {
    const changes = Array.from({ length: 101 - 2 * size }, (_, i) => mean(i + size, size) - mean(i, size));
    expect(overlappingDeviation(rates, [size])[0]).toBeCloseTo(
      Math.hypot(...changes) / Math.sqrt(2 * changes.length),
      12,
    );
    expect(
      overlappingDeviation(
        rates.map((_, i) => 0.5 * i),
        [size],
      )[0],
    ).toBeCloseTo((0.5 * size) / Math.SQRT2, 10);
  }
});

test("the fit recovers an exact curve with a flat part", () => {
  const taus = Array.from({ length: 40 }, (_, i) => 10 ** (i / 8 - 1.5));
  const fit = fitAllan(
    taus,
    taus.map((tau) => Math.sqrt(4 / tau + 0.25 + (1e-2 * tau) / 3)),
    14_400,
  );
  expect(fit).toEqual({
    white: expect.closeTo(2, 6),
    floor: expect.closeTo(0.5, 6),
    walk: expect.closeTo(0.1, 6),
    showsWalk: true,
  });
});

test("a simulated hour gives the white noise within 5 % and the walk within 20 %, also through Kalibr's file", async () => {
  const summary = allanDeviation(stillLog(3600, 20));
  const fromKalibr = await readImuNoise(memoryFile("imu.yaml", kalibrYaml(summary)));
  expect(summary.findings).toEqual([]);
  for (const [key, truth] of Object.entries(NOISE)) {
    for (const found of [summary.noise[key], ...summary.noiseByAxis[key]])
      expect(Math.abs(found / truth - 1)).toBeLessThan(key.endsWith("Walk") ? 0.2 : 0.05);
    expect(fromKalibr[key] / summary.noise[key]).toBeCloseTo(1, 3);
  }
});

test("a log that is too short for the walk says so, and gives a value above the true one", () => {
  const summary = allanDeviation(stillLog(60, 50, { ...NOISE, gyroBiasWalk: 1e-6, accelBiasWalk: 1e-5 }));
  expect(messages(summary, "unobservable")).toEqual([
    expect.stringMatching(/too short.*gyro/),
    expect.stringMatching(/too short.*accel/),
  ]);
  expect(summary.noise.gyroBiasWalk).toSatisfy((walk) => walk > 1e-6 && walk < 1e-4);
});

test("a bias that wanders far is not taken for motion", () => {
  expect(allanDeviation(stillLog(1800, 10, { ...NOISE, gyroBiasWalk: 6e-4, accelBiasWalk: 6e-3 })).findings).toEqual(
    [],
  );
});

test("a knock and a tilt are found, and can be cut off", () => {
  const still = stillLog(100, 50);
  const knock = (t) => (t > 80 && t < 80.2 ? 2 * Math.sin(100 * t) : 0);
  for (const change of [knock, (t) => (t > 80 ? 0.5 : 0)]) {
    const log = mapColumns(still, (column, key) =>
      key === "ax" ? column.map((value, i) => value + change(still.time[i])) : column,
    );
    expect(messages(allanDeviation(log), "inconsistent")).toEqual([expect.stringMatching(/not still.*between 80 and/)]);
    expect(messages(allanDeviation(log, { to: 79 }), "inconsistent")).toEqual([]);
  }
});

test("gaps, wrong units and a frozen axis are reported; too few samples are refused", () => {
  const still = stillLog(60, 50);
  const gapped = allanDeviation(keepRows(still, (t) => t < 10 || t > 30));
  expect([gapped.rate, messages(gapped, "gap").length]).toEqual([expect.closeTo(50, 6), 1]);
  const inG = mapColumns(still, (column, key) => (key[0] === "a" ? column.map((value) => value / 9.8) : column));
  expect(messages(allanDeviation(inG), "units")).toEqual([expect.stringContaining("--accel-unit")]);
  const frozen = allanDeviation(mapColumns(still, (column, key) => (key === "gy" ? column.map(() => 0.01) : column)));
  expect([frozen.noiseByAxis.gyroNoise[1], messages(frozen, "unobservable")[0]]).toEqual([
    0,
    expect.stringContaining("(y)"),
  ]);
  expect(() => allanDeviation(still, { from: 59 })).toThrow(/50 samples in the chosen part.*at least 200/);
});

test.each([3, 20])("stamps in bursts of %i give the noise of even ones", (size) => {
  const even = stillLog(60, 200);
  const time = even.time.map((_, row) => (row - (row % size)) / 200 + 2e-5 * (row % size));
  const summary = allanDeviation({ ...even, time });
  expect(summary.rate).toBeCloseTo(200, 0);
  expect(summary.noise.gyroNoise / allanDeviation(even).noise.gyroNoise).toBeCloseTo(1, 2);
  expect(messages(summary, "gap")).toEqual([]);
});
