// A Navigator on the sample drive. Every fix arrives half a second late, and the program restarts halfway.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Navigator, type Sample } from "lienav/run";

function samplesOf(name: string): Sample[] {
  const text = readFileSync(new URL(`../data/sample/${name}`, import.meta.url), "utf8");
  const [[, ...keys], ...rows] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map(([t, ...cells]) => ({
    t: Number(t),
    ...Object.fromEntries(keys.map((key, i) => [key, Number(cells[i])])),
  }));
}

let navigator = await Navigator.create(
  {
    version: 1,
    motion: { type: "imu", gyroNoise: 5e-4, accelNoise: 5e-3 },
    sensors: [{ type: "gnss", leverArm: [0.4, 0, 1.2] }, { type: "stillness" }],
    earth: { origin: { lat: 47.3, lon: 8.5, height: 450 } },
  },
  { horizon: 1 },
);

const [imu, fixes] = [samplesOf("imu.csv"), samplesOf("gnss.csv")];
let nextFix = 0;
for (const [i, sample] of imu.entries()) {
  navigator.push("motion", sample);
  while (nextFix < fixes.length && fixes[nextFix].t + 0.5 <= sample.t) navigator.push("gnss", fixes[nextFix++]);

  if (i === imu.length >> 1) {
    const [text, before] = [JSON.stringify(navigator.save()), navigator.estimate?.row];
    navigator = await Navigator.restore(JSON.parse(text));
    assert.deepEqual(navigator.estimate?.row, before, "The restart changed the estimate.");
  }

  const estimate = i % 500 === 0 ? navigator.estimate : undefined;
  if (!estimate) continue;
  const { lat, lon, yaw_deg, sigma_attitude_z_deg } = estimate.row;
  const heading = `yaw ${yaw_deg.toFixed(1)}° ± ${sigma_attitude_z_deg.toFixed(1)}°`;
  console.log(
    estimate.time.toFixed(0),
    lat.toFixed(6),
    lon.toFixed(6),
    heading,
    estimate.provisional ? "(provisional)" : "",
  );
}
console.log(navigator.summary.sensors, navigator.summary.findings);

assert(navigator.estimate);
const { time, state } = navigator.estimate;
const truth = samplesOf("truth.csv").find(({ t }) => t === time);
assert(truth);
const miss = Math.hypot(...[truth.x, truth.y, truth.z].map((x, i) => x - state.element.position[i]));
assert(miss < Math.min(0.5, 3 * Math.hypot(...state.sigma("position"))), `The navigator ends ${miss} m off.`);
