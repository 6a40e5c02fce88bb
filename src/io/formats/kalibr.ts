// Kalibr's IMU file, as it is written by hand, as Kalibr writes it back under `imu0`, and as EuRoC's sensor.yaml.
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import type { ImuNoise } from "../logs/stream.js";
import { readYaml } from "../text/yaml.js";

const isMapping = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

export function readKalibr(file: InputFile): ImuNoise {
  const root = readYaml(file, "file");
  const mappings = isMapping(root) ? [root, ...Object.values(root).filter(isMapping)] : [];
  const imu = mappings.find(
    (mapping) => "gyroscope_noise_density" in mapping || "accelerometer_noise_density" in mapping,
  );
  const density = (key: string): number => {
    const value = imu?.[key];
    const mayBeZero = key.endsWith("walk");
    if (typeof value === "number" && value < Infinity && (value > 0 || (mayBeZero && value === 0))) return value;
    const found = value === undefined ? "is missing" : `is ${JSON.stringify(value).slice(0, 40)}`;
    throw new InputError("file", `${file.name}: ${key} ${found}; a Kalibr IMU file gives a positive number for it.`);
  };
  return {
    gyroNoise: density("gyroscope_noise_density"),
    accelNoise: density("accelerometer_noise_density"),
    gyroBiasWalk: density("gyroscope_random_walk"),
    accelBiasWalk: density("accelerometer_random_walk"),
  };
}
