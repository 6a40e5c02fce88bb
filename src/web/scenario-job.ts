import { sideBySideReport } from "../report/pages/side-by-side.js";
import { type RunResult, type Scenario, builtInScenario, run, simulate } from "../run/index.js";
import type { Outcome, Progress, ScenarioJob } from "./messages.js";

/** In seconds. */
const DURATION = 60;
const OUTAGE_START = 20;
/** In radians: the sigma of the first roll and pitch, and the least of the heading. */
const ATTITUDE_SIGMA = 0.02;

function scenarioOf({ seed, headingError, gnssSigma, imuNoise, outage }: ScenarioJob): Scenario {
  const heading = (headingError * Math.PI) / 180;
  return {
    ...builtInScenario("heading-error"),
    seed,
    duration: DURATION,
    imu: { rate: 50, gyroNoise: 1e-3 * imuNoise, accelNoise: 1e-2 * imuNoise },
    gnss: { rate: 1, sigma: gnssSigma, outages: outage ? [[OUTAGE_START, OUTAGE_START + outage]] : [] },
    initial: {
      sigma: { attitude: [ATTITUDE_SIGMA, ATTITUDE_SIGMA, Math.max(ATTITUDE_SIGMA, heading)] },
      yawError: heading,
    },
  };
}

export async function scenarioJob(job: ScenarioJob, onProgress: Progress): Promise<Outcome> {
  const scenario = scenarioOf(job);
  const [invariant, ordinary] = scenario.estimators ?? [];
  const estimators = Object.entries({
    "Invariant EKF": invariant,
    "Ordinary EKF": ordinary,
    "Sliding window": { type: "window", size: job.windowSize } as const,
  });
  const simulation = await simulate(scenario);
  // Without a gate, so that no recovery comes to the aid of an estimator that has gone astray.
  const sensors = simulation.config.sensors.map((sensor) => ({ ...sensor, gate: false }));
  const results: Record<string, RunResult> = {};
  for (const [i, [label, estimator]] of estimators.entries()) {
    onProgress(label, i / estimators.length);
    const config = { ...simulation.config, sensors, estimator, output: { rate: 10 } };
    results[label] = await run(config, { open: simulation.open, history: true });
  }
  return { report: { ...sideBySideReport(results), subtitle: `Simulated, with seed ${job.seed}` }, downloads: [] };
}
