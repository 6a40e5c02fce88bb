import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { SE2, SE3 } from "../../lie/groups/pose.js";
import { ODOMETRY_NOISE } from "../../models/motion/defaults.js";
import { ODOMETRY_KEYS, odometryMotion, planarOdometryMotion } from "../../models/motion/odometry.js";
import { type Dimension, geometryOf } from "../../models/geometry.js";
import { kind, logFields, optional, parameter, perAxis, quantity, sampling } from "../fields.js";
import type { MotionDescriptor, Typed } from "../descriptor.js";
import type { Motion } from "../../navigation/sources.js";
import { columnsOf, plainForm, openLogOrPlain, openPlain } from "../../io/logs/plain.js";

/** For each dimension: the columns of the travel and of the turn. */
const VELOCITIES = {
  2: [["vx", "vy"], ["wz"]],
  3: [
    ["vx", "vy", "vz"],
    ["wx", "wy", "wz"],
  ],
};
const INCREMENTS = {
  2: [["dx", "dy"], ["dyaw"]],
  3: [
    ["dx", "dy", "dz"],
    ["drx", "dry", "drz"],
  ],
};

const scale = parameter("", 1, "positive");

const velocityNoise = quantity("m/s/sqrt(Hz)", "non-negative");
const rateNoise = quantity("rad/s/sqrt(Hz)", "non-negative");
const [VELOCITY_NOISE, RATE_NOISE] = [
  "The velocity's white noise, in m/s/√Hz.",
  "The angular rate's white noise, in rad/s/√Hz.",
];

const odometrySchema = z.strictObject({
  type: kind("odometry", "Velocities in body axes, t,vx,vy,vz,wx,wy,wz; or increments, t,dx,dy,dz,drx,dry,drz."),
  ...logFields,
  sampling,
  velocityNoise: optional(perAxis(velocityNoise, 3), VELOCITY_NOISE, ODOMETRY_NOISE.velocityNoise),
  rateNoise: optional(perAxis(rateNoise, 3), RATE_NOISE, ODOMETRY_NOISE.rateNoise),
  velocityScale: optional(scale, "Measured velocity = scale × true.", 1),
  rateScale: optional(scale, "Measured angular rate = scale × true.", 1),
});

const planarOdometrySchema = z.strictObject({
  ...odometrySchema.shape,
  type: kind("planar-odometry", "Velocities in body axes, t,vx,vy,wz; or increments, t,dx,dy,dyaw."),
  velocityNoise: optional(perAxis(velocityNoise, 2), VELOCITY_NOISE, ODOMETRY_NOISE.velocityNoise),
  rateNoise: optional(rateNoise, RATE_NOISE, ODOMETRY_NOISE.rateNoise),
});

/** Replaces a relative pose, the translation and then the rotation's angles, by its logarithm in the same order. */
function logarithmOfIncrement(dimension: Dimension): NonNullable<Motion["convert"]> {
  const [{ kernel }, geometry] = [dimension === 2 ? SE2 : SE3, geometryOf(dimension)];
  const [pose, tangent] = [new Float64Array(kernel.ambientSize), new Float64Array(kernel.tangentSize)];
  return (values) => {
    geometry.exp(values.subarray(dimension), pose);
    pose.set(values.subarray(0, dimension), pose.length - dimension);
    kernel.log(pose, tangent);
    values.set(tangent.subarray(geometry.angles));
    values.set(tangent.subarray(0, geometry.angles), dimension);
  };
}

type Config = z.output<typeof odometrySchema | typeof planarOdometrySchema>;

function inDimension(dimension: Dimension): Omit<MotionDescriptor<Typed, Config>, "schema"> {
  const [[speeds, rates], [travel, turn]] = [VELOCITIES[dimension], INCREMENTS[dimension]];
  const velocities = plainForm(...columnsOf(speeds, "speed"), ...columnsOf(rates, "angularRate"));
  const increments = plainForm(...columnsOf(travel, "length"), ...columnsOf(turn, "angle"));
  return {
    dimension,
    noise: ODOMETRY_NOISE,
    async read(config, open) {
      const source = open(config.file);
      if (config.sampling === "increments") return { config, reader: openPlain(source, [increments], config) };
      return { config, reader: await openLogOrPlain(source, "odometry", [velocities], config) };
    },
    make: ({ sampling, ...config }) => ({
      model:
        dimension === 2
          ? planarOdometryMotion(onlyKeys(config, ODOMETRY_KEYS))
          : odometryMotion(onlyKeys(config, ODOMETRY_KEYS)),
      keys: (sampling === "increments" ? INCREMENTS : VELOCITIES)[dimension].flat(),
      convert: sampling === "increments" ? logarithmOfIncrement(dimension) : undefined,
      sampling,
      typicalChange: [...speeds.map(() => 1), ...rates.map(() => 0.3)],
    }),
  };
}

export const odometry = { schema: odometrySchema, factory: odometryMotion, ...inDimension(3) };
export const planarOdometry = { schema: planarOdometrySchema, factory: planarOdometryMotion, ...inDimension(2) };
