// Kalibr's IMU file, as it is written by hand, as Kalibr writes it back under `imu0`, and as EuRoC's sensor.yaml.
import { InputError } from "../../core/errors.js";
import { type InputFile, memoryFile } from "../file.js";
import type { ImuNoise } from "../logs/stream.js";
import { readText } from "../text/decode.js";
import { decimalText } from "../text/number.js";
import { MAX_YAML_BYTES, readYaml } from "../text/yaml.js";

const isMapping = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** PyYAML, which Kalibr uses, lets the lines of a list in brackets begin anywhere. YAML wants them indented. */
function withListsIndented(text: string): string {
  let [depth, indent] = [0, ""];
  const lines = text.split(/\r\n?|\n/).map((line) => {
    const indented = depth > 0 ? indent + line.trimStart() : line;
    if (!depth) indent = `${/^[ -]*/.exec(line)?.[0].replaceAll("-", " ")} `;
    const code = line.replace(/"[^"]*"|'[^']*'|(^|\s)#.*/g, "");
    if (depth || /(^|[:-]\s)\s*[[{]/.test(code))
      depth = Math.max(0, depth + code.split(/[[{]/).length - code.split(/[\]}]/).length);
    return indented;
  });
  return lines.join("\n");
}

export function readKalibr(file: InputFile): ImuNoise {
  const text = withListsIndented(readText(file, MAX_YAML_BYTES));
  // As in PyYAML, the last of two equal keys counts.
  const root = readYaml(memoryFile(file.name, text), "file", { uniqueKeys: false });
  const mappings = isMapping(root) ? [root, ...Object.values(root).filter(isMapping)] : [];
  const imu = mappings.find(
    (mapping) => "gyroscope_noise_density" in mapping || "accelerometer_noise_density" in mapping,
  );
  const density = (key: string): number => {
    const written = imu?.[key];
    // YAML 1.1 allows underscores between digits, and Python writes "1e-05" in quotes.
    const value = typeof written === "string" ? Number(decimalText(written.replaceAll("_", ""))) : written;
    const mayBeZero = key.endsWith("walk");
    if (typeof value === "number" && value < Infinity && (value > 0 || (mayBeZero && value === 0))) return value;
    const found = value === undefined ? "is missing" : `is ${JSON.stringify(written).slice(0, 40)}`;
    throw new InputError("file", `${file.name}: ${key} ${found}; a Kalibr IMU file gives a positive number for it.`);
  };
  return {
    gyroNoise: density("gyroscope_noise_density"),
    accelNoise: density("accelerometer_noise_density"),
    gyroBiasWalk: density("gyroscope_random_walk"),
    accelBiasWalk: density("accelerometer_random_walk"),
  };
}
