import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { rounded } from "../../core/findings.js";
import { CAR_KEYS, carMotion } from "../../models/motion/car.js";
import { CAR_NOISE, DIFFERENTIAL_DRIVE_NOISE } from "../../models/motion/defaults.js";
import { DIFFERENTIAL_DRIVE_KEYS, differentialDriveMotion } from "../../models/motion/differential-drive.js";
import { nominalValue } from "../../models/parameter.js";
import { ticksSincePreviousRow } from "./wheel-counters.js";
import { kind, logFields, optional, parameter, quantity, sampling } from "../fields.js";
import { motion } from "../descriptor.js";
import { plainForm, openPlain } from "../../io/logs/plain.js";

const length = parameter("m", 1, "positive");
const travelNoise = quantity("m/sqrt(m)", "non-negative");
const SLIP = "The sideways slip, in m per √m of travel.";

const differentialDriveSchema = z.strictObject({
  type: kind(
    "differential-drive",
    "Two driven wheels: t,left,right, in ticks since the previous row or as running totals.",
  ),
  ...logFields,
  ticksPerTurn: z.number().positive().describe("The ticks in one turn of a wheel."),
  totals: z
    .boolean()
    .optional()
    .describe("Whether the rows are running totals of ticks. Default: as the log shows; a Navigator takes none."),
  modulus: z
    .number()
    .positive()
    .optional()
    .describe("The count at which the totals wrap, such as 65536. It implies `totals`. Default: as the log shows."),
  leftRadius: length.describe("The left wheel's radius, in metres."),
  rightRadius: length.describe("The right wheel's radius, in metres."),
  track: length.describe("The distance between the wheels, in metres."),
  wheelNoise: optional(travelNoise, "The noise of each wheel's travel, in m/√m.", DIFFERENTIAL_DRIVE_NOISE.wheelNoise),
  slipNoise: optional(travelNoise, SLIP, DIFFERENTIAL_DRIVE_NOISE.slipNoise),
});

const carSchema = z.strictObject({
  type: kind("car", "Front-wheel steering: t,speed,steering. The body frame is at the middle of the rear axle."),
  ...logFields,
  sampling: sampling
    .unwrap()
    .exclude(["increments"])
    .default("instant")
    .describe("What a row is: the value at its stamp, or the mean over the interval ending or starting there."),
  wheelbase: length.describe("The distance between the axles, in metres."),
  speedScale: optional(parameter("", 1, "positive"), "Measured speed = scale × true.", 1),
  steeringBias: optional(parameter("rad", 1), "Measured angle = true + bias, in radians.", 0),
  wheelNoise: optional(travelNoise, "The noise of the travel, in m/√m.", CAR_NOISE.wheelNoise),
  slipNoise: optional(travelNoise, SLIP, CAR_NOISE.slipNoise),
  turnNoise: optional(
    quantity("rad/sqrt(m)", "non-negative"),
    "The noise of the yaw, in rad per √m of travel.",
    CAR_NOISE.turnNoise,
  ),
});

const TICKS = plainForm(
  ...["left", "right"].map((key) => ({
    key,
    aliases: `(ticks?|encoder|wheel)${key}|${key}(ticks?|encoder|wheel)`,
    quantity: "number" as const,
  })),
);
const SPEED_AND_STEERING = plainForm(
  { key: "speed", aliases: "v|vx|velocity", quantity: "speed" },
  { key: "steering", aliases: "steer(ing)?(angle)?", quantity: "angle" },
);

export const differentialDrive = motion({
  schema: differentialDriveSchema,
  factory: differentialDriveMotion,
  dimension: 2,
  noise: DIFFERENTIAL_DRIVE_NOISE,
  read({ totals, modulus, ...config }, open) {
    const radius = Math.max(nominalValue(config.leftRadius)[0], nominalValue(config.rightRadius)[0]);
    const metresPerTick = (2 * Math.PI * radius) / config.ticksPerTurn;
    const counts = openPlain(open(config.file), [TICKS], config);
    return { config, reader: ticksSincePreviousRow(counts, { totals, modulus, metresPerTick }) };
  },
  make: (config) => ({
    model: differentialDriveMotion(onlyKeys(config, DIFFERENTIAL_DRIVE_KEYS)),
    keys: ["left", "right"],
    convert(ticks) {
      for (let i = 0; i < 2; i++) ticks[i] *= (2 * Math.PI) / config.ticksPerTurn;
    },
    sampling: "increments",
    typicalChange: [5, 5],
  }),
});

export const car = motion({
  schema: carSchema,
  factory: carMotion,
  dimension: 2,
  noise: CAR_NOISE,
  read: (config, open) => ({ config, reader: openPlain(open(config.file), [SPEED_AND_STEERING], config) }),
  make: (config) => ({
    model: carMotion(onlyKeys(config, CAR_KEYS)),
    keys: ["speed", "steering"],
    sampling: config.sampling,
    typicalChange: [2, 0.1],
  }),
  review(_, { source, columns: { steering } }) {
    const widest = steering.reduce((most, angle) => Math.max(most, Math.abs(angle)), 0);
    if (widest < Math.PI / 2) return;
    const advice =
      'It must be the angle of the front wheels; if it is in degrees, write "steering [deg]" in the header.';
    throw new InputError("file", `${source}: the steering angle reaches ${rounded(widest)} rad. ${advice}`);
  },
});
