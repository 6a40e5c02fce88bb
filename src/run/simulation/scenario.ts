import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { perAxis, quantity, vector } from "../config/fields.js";
import { checkAgainst } from "../config/parse.js";
import { estimatorSchema } from "../config/schema.js";

export const SCENARIO_VERSION = 1;
const MAX_ROWS = 5e6;

const positive = (unit: string, fallback: number): z.ZodPrefault<ReturnType<typeof quantity>> =>
  quantity(unit, "positive").prefault(fallback);

export const scenarioSchema = z
  .strictObject({
    version: z.literal(SCENARIO_VERSION),
    seed: z.int().default(1),
    duration: positive("s", 60),
    path: z
      .discriminatedUnion("type", [
        z.strictObject({ type: z.literal("flight") }),
        z.strictObject({
          type: z.literal("drive"),
          heading: quantity("rad").optional(),
          departure: quantity("s").optional(),
          speed: quantity("m/s", "non-negative").optional(),
        }),
      ])
      .prefault({ type: "flight" }),
    imu: z
      .strictObject({
        rate: positive("Hz", 100),
        gyroNoise: positive("rad/s/sqrt(Hz)", 1e-3),
        accelNoise: positive("m/s^2/sqrt(Hz)", 1e-2),
        gyroBiasWalk: quantity("rad/s^2/sqrt(Hz)", "non-negative").prefault(2e-5),
        accelBiasWalk: quantity("m/s^3/sqrt(Hz)", "non-negative").prefault(3e-4),
        gyroBiasSigma: positive("rad/s", 0.003),
        accelBiasSigma: positive("m/s^2", 0.05),
      })
      .prefault({}),
    gnss: z
      .strictObject({
        rate: positive("Hz", 5),
        sigma: positive("m", 0.3),
        leverArm: vector(quantity("m"), 3).optional(),
        delay: quantity("s").optional(),
        outages: z.array(z.tuple([quantity("s"), quantity("s")])).optional(),
      })
      .optional(),
    relativePose: z
      .strictObject({
        rate: positive("Hz", 5),
        sigma: z.strictObject({ position: positive("m", 0.02), attitude: positive("rad", 0.003) }).prefault({}),
      })
      .optional(),
    landmarks: z
      .strictObject({
        rate: positive("Hz", 5),
        sigma: positive("m", 0.1),
        range: positive("m", 8),
        count: z.int().min(1).default(12),
      })
      .optional(),
    /** The estimators start this far from the truth, at random; `headingError` replaces the draw of the heading. */
    initial: z
      .union([
        z.literal("from-data"),
        z.strictObject({
          position: positive("m", 0.3),
          velocity: positive("m/s", 0.1),
          attitude: perAxis(quantity("rad", "positive"), 3).prefault(0.02),
          headingError: quantity("rad").optional(),
        }),
      ])
      .prefault({}),
    runs: z.int().min(1).max(100_000).default(50),
    estimators: z
      .array(estimatorSchema)
      .min(1)
      .prefault([{ type: "inekf" }, { type: "smoother" }, { type: "window" }, { type: "batch" }]),
  })
  .refine(
    ({ duration, imu, gnss, relativePose, landmarks }) =>
      duration *
        Math.max(
          imu.rate,
          gnss?.rate ?? 0,
          relativePose?.rate ?? 0,
          (landmarks?.rate ?? 0) * (landmarks?.count ?? 0),
        ) <=
      MAX_ROWS,
    { path: ["duration"], message: `too long for the rates: a simulated log has at most ${MAX_ROWS} rows` },
  );

/** What to simulate, and which estimators to try on it. Only `version` is required. */
export type Scenario = z.input<typeof scenarioSchema>;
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
    initial: { attitude: [0.02, 0.02, Math.PI / 2], headingError: Math.PI / 2 },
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

/** A copy of a built-in scenario, which may be changed. */
export function builtInScenario(name: string): Scenario {
  if (SCENARIO_NAMES.includes(name))
    return JSON.parse(JSON.stringify({ version: SCENARIO_VERSION, ...BUILT_IN[name] })) as Scenario;
  throw new InputError(
    "unknown-name",
    `There is no scenario "${name}". The built-in ones are: ${SCENARIO_NAMES.join(", ")}.`,
  );
}

export function checkScenario(scenario: unknown, source = "The scenario"): Promise<CheckedScenario> {
  return checkAgainst(scenarioSchema, SCENARIO_VERSION, scenario, source);
}
