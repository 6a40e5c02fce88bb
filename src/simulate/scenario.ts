import * as z from "zod";
import { InputError } from "../core/errors.js";
import { DRIVE_DEFAULTS } from "../models/simulated/paths.js";
import { $schema, kind, optional, perAxis, positive, quantity } from "../catalog/fields.js";
import { checkAgainst } from "../config/parse.js";
import { valueAt } from "../config/paths.js";
import { SENSORS, estimatorSchema } from "../catalog/index.js";
import type { Scenario } from "../config/types.js";

const SCENARIO_VERSION = 1;
const MAX_ROWS = 5e6;

const pathSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: kind("flight", "Free flight that turns about every axis.") }),
  z.strictObject({
    type: kind("drive", "A car on a hilly figure of eight."),
    yaw: optional(quantity("rad"), "Turns the course, in radians counter-clockwise.", DRIVE_DEFAULTS.yaw),
    departure: optional(
      quantity("s"),
      "When it moves off, in seconds; before 0 it starts under way.",
      DRIVE_DEFAULTS.departure,
    ),
    speed: optional(quantity("m/s", "non-negative"), "About its top speed, in m/s.", DRIVE_DEFAULTS.speed),
  }),
]);

const imuSchema = z.strictObject({
  rate: positive("Hz", 100, "Samples a second."),
  gyroNoise: positive("rad/s/sqrt(Hz)", 1e-3, "The gyro's white noise, in rad/s/√Hz."),
  accelNoise: positive("m/s^2/sqrt(Hz)", 1e-2, "The accelerometer's white noise, in m/s²/√Hz."),
  gyroBiasWalk: quantity("rad/s^2/sqrt(Hz)", "non-negative")
    .prefault(2e-5)
    .describe("The random walk of the gyro's bias, in rad/s²/√Hz."),
  accelBiasWalk: quantity("m/s^3/sqrt(Hz)", "non-negative")
    .prefault(3e-4)
    .describe("The random walk of the accelerometer's bias, in m/s³/√Hz."),
  gyroBiasSigma: positive("rad/s", 0.003, "The standard deviation of the gyro's first bias, in rad/s."),
  accelBiasSigma: positive("m/s^2", 0.05, "The standard deviation of the accelerometer's first bias, in m/s²."),
});

/** With the type of the sensor that each simulates. */
export const SIMULATORS = Object.entries(SENSORS)
  .flatMap(([type, { simulator }]) => (simulator ? [{ type, ...simulator }] : []))
  .sort((a, b) => a.order - b.order);

/** What a scenario says of one simulated sensor, as far as all have it in common. */
export function simulated(scenario: object, key: string): { rate: number; count?: number } | undefined {
  return valueAt(scenario, key) as ReturnType<typeof simulated>;
}

const sensorKeys: object = Object.fromEntries(
  SIMULATORS.map(({ key, schema }) => [key, optional(schema, `${schema.description} Default: none.`)]),
);

const initialSchema = z.strictObject({
  sigma: z
    .strictObject({
      position: positive("m", 0.3, "Of the position, in metres."),
      velocity: positive("m/s", 0.1, "Of the velocity, in m/s."),
      attitude: perAxis(quantity("rad", "positive"), 3)
        .prefault(0.02)
        .describe("Of the attitude, in radians about the world's axes."),
    })
    .prefault({})
    .describe("The standard deviations with which the start is drawn around the truth."),
  yawError: optional(
    quantity("rad"),
    "The start's error about the vertical, in radians. Default: drawn like the rest.",
  ),
});

export const scenarioSchema = z
  .strictObject({
    $schema,
    version: z.literal(SCENARIO_VERSION).describe("The version of this format."),
    seed: z.int().default(1).describe("Of the random numbers. Run k of a Monte Carlo uses seed + k."),
    duration: positive("s", 60, "In seconds."),
    path: pathSchema.prefault({ type: "flight" }).describe("The true motion."),
    imu: imuSchema.prefault({}).describe("The IMU, which every scenario has."),
    ...sensorKeys,
    initial: z
      .union([z.literal("from-data"), initialSchema])
      .prefault({})
      .describe('How far from the truth the estimators start; with "from-data" they find the start themselves.'),
    runs: z.int().min(1).max(100_000).default(50).describe("How many seeds a Monte Carlo tries."),
    estimators: z
      .array(estimatorSchema)
      .min(1)
      .prefault([{ type: "inekf" }, { type: "smoother" }, { type: "window" }, { type: "batch" }])
      .describe("Those that a Monte Carlo tries. A simulation's configuration gets the first."),
  })
  .refine(
    (scenario) =>
      ["imu", ...SIMULATORS.map(({ key }) => key)].every((key) => {
        const { rate = 0, count = 1 } = simulated(scenario, key) ?? {};
        return scenario.duration * rate * count <= MAX_ROWS;
      }),
    { path: ["duration"], message: `too long for the rates: a simulated log has at most ${MAX_ROWS} rows` },
  )
  .meta({
    title: "lienav scenario",
    description: "What to simulate, and which estimators to try on it. Only the version is required.",
  });

export type CheckedScenario = z.output<typeof scenarioSchema>;

const BUILT_IN: Record<string, Omit<Scenario, "version">> = {
  flight: { duration: 30, gnss: { leverArm: [0.5, -0.2, 0.8] } },
  drive: { duration: 90, path: { type: "drive", departure: 5 }, imu: { rate: 50 }, gnss: { sigma: 0.5 } },
  outage: {
    duration: 90,
    path: { type: "drive", departure: 5 },
    imu: { rate: 50 },
    gnss: { sigma: 0.5, outages: [[50, 70]] },
  },
  "heading-error": {
    duration: 40,
    path: { type: "drive", departure: -10 },
    imu: { rate: 50 },
    gnss: { rate: 1, sigma: 1 },
    initial: { sigma: { attitude: [0.02, 0.02, Math.PI / 2] }, yawError: Math.PI / 2 },
    estimators: [
      { type: "inekf", error: "left-invariant", reset: false, maxIterations: 1 },
      { type: "inekf", representation: "decoupled", reset: false, maxIterations: 1 },
      { type: "window" },
    ],
  },
  "no-gnss": {
    duration: 20,
    imu: { rate: 50 },
    relativePose: {},
    landmarks: {},
    estimators: [{ type: "window" }, { type: "batch" }],
  },
};

export const SCENARIO_NAMES: readonly string[] = Object.keys(BUILT_IN);

/** A copy, which may be changed, of "flight", "drive", "outage", "heading-error" or "no-gnss". */
export function builtInScenario(name: string): Scenario {
  if (SCENARIO_NAMES.includes(name))
    return JSON.parse(JSON.stringify({ version: SCENARIO_VERSION, ...BUILT_IN[name] })) as Scenario;
  throw new InputError(
    "unknown-name",
    `There is no scenario "${name}". The built-in ones are: ${SCENARIO_NAMES.join(", ")}.`,
  );
}

export function checkScenario(scenario: unknown, source = "The scenario"): Promise<CheckedScenario> {
  return checkAgainst(scenarioSchema, scenario, source);
}
