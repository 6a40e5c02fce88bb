import { InputError } from "../core/errors.js";
import { type Random, seededRandom } from "../core/random.js";
import { type InputFile, memoryFile } from "../io/file.js";
import type { Series } from "../core/series.js";
import { writeTable } from "../io/table/write.js";
import { joinBytes } from "../io/text/decode.js";
import { perComponent } from "../models/parameter.js";
import { simulateGnss, simulateImu } from "../models/simulated/inertial.js";
import { type Path, drive, flight, kinematicsAt } from "../models/simulated/paths.js";
import { simulateLandmarks, simulateRelativePoses } from "../models/simulated/sightings.js";
import type { RunConfig, Scenario } from "../config/types.js";
import { type CheckedScenario, checkScenario } from "./scenario.js";

/** Simulated logs with their truth. `run(config, { open })` estimates from them. */
export interface Simulation {
  /** By the file names that `config` uses: imu.csv, truth.csv, and gnss.csv, relative-poses.csv or landmarks.csv. */
  logs: Record<string, Series>;
  /** A configuration that describes the sensors truly, with the scenario's first estimator. */
  config: RunConfig;
  /** Gives one of `logs` as the file that `lienav simulate` writes. */
  open: (path: string) => InputFile;
}

/** Each file is written when it is first opened. */
function openerOf(logs: Simulation["logs"]): Simulation["open"] {
  const files = new Map<string, InputFile>();
  return (path) => {
    if (!Object.hasOwn(logs, path))
      throw new InputError("file", `The simulation has no ${path}; it has ${Object.keys(logs).join(", ")}.`);
    if (!files.has(path)) {
      const pieces: Uint8Array[] = [];
      writeTable((bytes) => pieces.push(bytes.slice()), logs[path]);
      files.set(path, memoryFile(path, joinBytes(pieces)));
    }
    return files.get(path)!;
  };
}

function drawStart(path: Path, initial: CheckedScenario["initial"], random: Random): RunConfig["initial"] {
  if (initial === "from-data") return undefined;
  const { sigma, yawError } = initial;
  const { worldFromBody, position, velocity } = kinematicsAt(path, 0);
  const turn = perComponent(sigma.attitude, 3, "initial.attitude").map((each) => each * random.normal());
  turn[2] = yawError ?? turn[2];
  return {
    position: position.map((value) => value + sigma.position * random.normal()),
    velocity: velocity.map((value) => value + sigma.velocity * random.normal()),
    attitude: { wxyz: worldFromBody.plus(turn, "world-axes").toQuaternionWxyz() },
    sigma,
  };
}

export function simulateChecked(scenario: CheckedScenario, seed: number): Simulation {
  const { duration, gnss, relativePose, landmarks } = scenario;
  const { rate, ...noise } = scenario.imu;
  const path = scenario.path.type === "drive" ? drive(scenario.path) : flight();
  const random = seededRandom(seed);
  const initial = drawStart(path, scenario.initial, random);
  const { imu, truth } = simulateImu(path, { ...noise, rate, duration }, random);
  const logs: Simulation["logs"] = { "imu.csv": imu, "truth.csv": truth };
  const sensors: RunConfig["sensors"] = [];
  if (gnss) {
    logs["gnss.csv"] = simulateGnss(path, { ...gnss, duration }, random);
    sensors.push({ type: "gnss", file: "gnss.csv", sigma: gnss.sigma, leverArm: gnss.leverArm, delay: gnss.delay });
  }
  if (relativePose) {
    logs["relative-poses.csv"] = simulateRelativePoses(path, { ...relativePose, duration }, random);
    sensors.push({ type: "relative-pose", file: "relative-poses.csv", sigma: relativePose.sigma });
  }
  if (landmarks) {
    logs["landmarks.csv"] = simulateLandmarks(path, { ...landmarks, duration }, random);
    sensors.push({ type: "landmark", file: "landmarks.csv", sigma: landmarks.sigma });
  }
  const motion = { type: "imu" as const, file: "imu.csv", ...noise };
  return {
    logs,
    open: openerOf(logs),
    config: { version: 1, motion, sensors, estimator: scenario.estimators[0], initial, truth: { file: "truth.csv" } },
  };
}

/** Makes a scenario's logs, with their truth. The same scenario gives the same logs. */
export async function simulate(scenario: Scenario): Promise<Simulation> {
  const checked = await checkScenario(scenario);
  return simulateChecked(checked, checked.seed);
}
