// What live use and the round Earth cost, each over the plain case.
import { InvariantEkf, SE23, State, imuMotion } from "lienav";
import { Navigator } from "lienav/run";
import { type Figures, interleave } from "../harness.js";

const SAMPLE = Float64Array.of(0.3, 0.1, 0.5, 0.5, 0, 9.8);
const STEPS = 50_000;
/** 100 Hz motion, and a fix with every twentieth sample. */
const RATE = 100;
const FIX_EVERY = 20;

function stepNanoseconds(earthOrigin?: number[]): number {
  const initial = new State(SE23.identity(), { sigma: 0.1, error: "world-axes" });
  const filter = new InvariantEkf({ motion: imuMotion({ earthOrigin }), initial });
  const began = performance.now();
  for (let k = 0; k < STEPS; k++) filter.predict(SAMPLE, 0.005);
  return ((performance.now() - began) * 1e6) / STEPS;
}

/** Microseconds for each motion sample, and the length of the saved state at the end. */
async function navigate(samples: number, lateSamples: number): Promise<{ microseconds: number; saved: number }> {
  const navigator = await Navigator.create({
    version: 1,
    motion: { type: "imu" },
    sensors: [{ type: "gnss", sigma: 0.5 }],
    initial: { position: [0, 0, 0], attitude: { yaw: 0 } },
  });
  const began = performance.now();
  for (let k = 0; k < samples; k++) {
    const fix = k - lateSamples;
    if (fix >= 0 && fix % FIX_EVERY === 0) navigator.push("gnss", { t: fix / RATE, x: 0.3 * Math.sin(k), y: 0, z: 0 });
    navigator.push("motion", { t: k / RATE, gx: 0, gy: 0, gz: 0, ax: 0, ay: 0, az: 9.80665 });
  }
  const microseconds = ((performance.now() - began) * 1e3) / samples;
  return { microseconds, saved: JSON.stringify(navigator.save()).length };
}

export async function measure(): Promise<Figures> {
  const steps = interleave(5, {
    "flat-earth-step-ns": () => stepNanoseconds(),
    "round-earth-step-ns": () => stepNanoseconds([45, 7, 0]),
  });
  const [short, long, late] = [await navigate(6_000, 0), await navigate(120_000, 0), await navigate(30_000, 2 * RATE)];
  return {
    ratios: {
      "round-earth-step": steps["round-earth-step-ns"].median / steps["flat-earth-step-ns"].median,
      "navigator-late-fixes": late.microseconds / long.microseconds,
      "navigator-saved-20-minutes-over-1": long.saved / short.saved,
    },
    measurements: {
      ...steps,
      "navigator-sample-us": long.microseconds,
      "navigator-sample-late-fixes-us": late.microseconds,
      "navigator-saved-bytes": long.saved,
    },
  };
}
