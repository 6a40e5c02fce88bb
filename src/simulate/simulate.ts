import { InputError } from "../core/errors.js";
import { type Random, seededRandom } from "../core/random.js";
import { type InputFile, memoryFile } from "../io/file.js";
import type { Series } from "../core/series.js";
import { writeTable } from "../io/table/write.js";
import { joinBytes } from "../io/text/decode.js";
import { perComponent } from "../models/parameter.js";
import { simulateImu } from "../models/simulated/inertial.js";
import { type Path, drive, flight, kinematicsAt } from "../models/simulated/paths.js";
import type { RunConfig, Scenario, SensorConfig } from "../config/types.js";
import { type CheckedScenario, SIMULATORS, checkScenario, simulated } from "./scenario.js";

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
  const { duration } = scenario;
  const { rate, ...noise } = scenario.imu;
  const path = scenario.path.type === "drive" ? drive(scenario.path) : flight();
  const random = seededRandom(seed);
  const initial = drawStart(path, scenario.initial, random);
  const { imu, truth } = simulateImu(path, { ...noise, rate, duration }, random);
  const logs: Simulation["logs"] = { "imu.csv": imu, "truth.csv": truth };
  const sensors: RunConfig["sensors"] = [];
  for (const each of SIMULATORS) {
    const options = simulated(scenario, each.key);
    if (!options) continue;
    const [log, keys] = each.simulate(path, { ...options, duration }, random);
    logs[each.file] = log;
    sensors.push({ type: each.type, file: each.file, ...keys } as SensorConfig);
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
