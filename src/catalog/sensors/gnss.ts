import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { type Finding, counted } from "../../core/findings.js";
import { POSITION_COLUMNS } from "../../io/logs/axes.js";
import type { Measurement } from "../../models/noise.js";
import { perComponent } from "../../models/parameter.js";
import { GNSS_KEYS, gnssSensor } from "../../models/sensors/gnss.js";
import { withSlowError } from "../../models/sensors/slow-error.js";
import {
  kind,
  leverArm,
  optional,
  perBodyAxis,
  positive,
  quantity,
  sensorFields,
  simulatedRate,
  vector,
} from "../fields.js";
import { FLAT_REACH } from "../../navigation/world.js";
import { simulateGnss } from "../../models/simulated/inertial.js";
import { covarianceInWorld } from "../../navigation/local-level-frame.js";
import { type NoiseParameter, sensor, simulator } from "../descriptor.js";
import type { Guess, Row } from "../../navigation/sources.js";
import { columnsOf, openLogOrPlain } from "../../io/logs/plain.js";

/** East, north and up, in metres: a receiver without corrections. */
const DEFAULT_SIGMA = [2.5, 2.5, 5];
const PLACE_KEYS = ["lat", "lon", "height", "x", "y", "z"];
const SIGMA_KEYS = ["sigma_east", "sigma_north", "sigma_up"];
const HORIZONTAL_SIGMAS = columnsOf(SIGMA_KEYS.slice(0, 2), "length", true);
const PLANAR_FORMS = [
  { columns: [...POSITION_COLUMNS.slice(0, 2), ...HORIZONTAL_SIGMAS] },
  { columns: [...columnsOf(["lat", "lon"], "degrees"), ...HORIZONTAL_SIGMAS] },
];

const lengths = perBodyAxis(quantity("m", "positive"));

const gnssSchema = z.strictObject({
  type: kind("gnss", "Fixes of position: t,lat,lon,height or t,x,y,z."),
  ...sensorFields,
  sigma: optional(
    lengths,
    `The standard deviation in metres: one, or east, north and up. Default: the log's, or else ${DEFAULT_SIGMA.join(", ")}.`,
  ),
  sigmaFactor: optional(perBodyAxis(quantity("", "positive")), "Multiplies the sigmas: one, or east, north and up.", 1),
  leverArm,
  offsetSigma: optional(
    perBodyAxis(quantity("m", "non-negative")),
    "Of an offset that all fixes share, in metres. It widens the position's sigmas, and changes no estimate.",
    0,
  ),
  leverArmSigma: optional(
    perBodyAxis(quantity("m", "non-negative")),
    "The same for the error of a constant leverArm.",
    0,
  ),
  delaySigma: optional(
    quantity("s", "non-negative"),
    "The same for the error of a constant delay, in seconds; with an IMU.",
    0,
  ),
  slowError: optional(
    z.strictObject({
      sigma: lengths.describe("Its standard deviation in metres: one, or east, north and up."),
      timeConstant: quantity("s", "positive").describe("The seconds over which it changes."),
    }),
    "An error that wanders, estimated as a Gauss-Markov process; sigma is then the white part alone. Default: none.",
  ),
});

/** A receiver writes 0 for a sigma that it does not know. */
function statedSigma(row: Row, size: number): number[] | undefined {
  const sigma = SIGMA_KEYS.slice(0, size).map((key) => row[key]);
  return sigma.every((each) => each > 0 && each < Infinity) ? sigma : undefined;
}

function assumedSigmas(source: string, count: number): Finding {
  const assumed = `${DEFAULT_SIGMA[0]} m horizontally and ${DEFAULT_SIGMA[2]} m vertically were assumed`;
  const message = `${source} gives no sigmas for ${counted(count, "fix", "fixes")}; ${assumed}. Set the sensor's sigma if you know better.`;
  return { code: "assumed", message };
}

/** A receiver's height is worse than its place by a ratio of its own. */
function noiseByPart(key: string, value: number | number[], dimension: number): NoiseParameter[] {
  if (dimension === 2) return [{ key, start: value }];
  const start = typeof value === "number" ? [value, value, value] : value;
  return (["horizontal", "vertical"] as const).map((part) => ({ key, start, part }));
}

export const gnss = sensor({
  schema: gnssSchema,
  factory: gnssSensor,
  read: (source, config, dimension) => openLogOrPlain(source, "gnss", dimension === 2 ? PLANAR_FORMS : [], config),
  make(config, { world, dimension, path }) {
    const given = config.sigma && Array.from(perComponent(config.sigma, dimension, `${path}.sigma`));
    const factors = perComponent(config.sigmaFactor ?? 1, dimension, `${path}.sigmaFactor`);
    const place = ({ lat, lon, height = world.origin?.height ?? 0, x, y, z }: Row): number[] =>
      lat !== undefined && world.frame ? world.frame.fromGeodetic([lat, lon, height]) : [x, y, z];
    const fix = (row: Row): Guess => ({
      value: place(row).slice(0, dimension),
      sigma: (given || (statedSigma(row, dimension) ?? DEFAULT_SIGMA.slice(0, dimension))).map(
        (sigma, axis) => sigma * factors[axis],
      ),
    });
    const measurement = (row: Row): Measurement => {
      const { value, sigma } = fix(row);
      if (!world.frame || dimension === 2 || Math.hypot(...value) < FLAT_REACH) return { value, sigma };
      return { value, covariance: covarianceInWorld(world.frame, world.frame.toGeodetic(value), sigma) };
    };
    const { offsetSigma, leverArmSigma, delaySigma } = config;
    const considered = {
      offset: perComponent(offsetSigma ?? 0, dimension, `${path}.offsetSigma`),
      leverArm: perComponent(leverArmSigma ?? 0, dimension, `${path}.leverArmSigma`),
      delay: delaySigma ?? 0,
    };
    const white = gnssSensor(onlyKeys({ ...config, dimension }, GNSS_KEYS));
    const model = config.slowError ? withSlowError(white, config.slowError) : white;
    return {
      model,
      keys: [],
      optionalKeys: [...PLACE_KEYS, ...SIGMA_KEYS],
      measurement,
      fix,
      considered: offsetSigma || leverArmSigma || delaySigma ? considered : undefined,
      observes: ["position", "height"],
    };
  },
  check: (config, dimension) =>
    config.sigma ? undefined : { fails: (row) => !statedSigma(row, dimension), drops: false, describe: assumedSigmas },
  noise(config, dimension) {
    const [key, value = 1] = config.sigma ? ["sigma", config.sigma] : ["sigmaFactor", config.sigmaFactor];
    const slow = config.slowError ? noiseByPart("slowError.sigma", config.slowError.sigma, dimension) : [];
    return [...noiseByPart(key, value, dimension), ...slow];
  },
  fuse: { kind: "gnss", noun: "GNSS fixes" },
  simulator: simulator({
    key: "gnss",
    file: "gnss.csv",
    order: 1,
    schema: z
      .strictObject({
        rate: simulatedRate,
        sigma: positive("m", 0.3, "The standard deviation, in metres."),
        leverArm: optional(vector(quantity("m"), 3), "The antenna's position in the body frame, in metres.", [0, 0, 0]),
        delay: optional(quantity("s"), "Seconds by which its stamps are later than the IMU's clock.", 0),
        outages: optional(
          z.array(z.tuple([quantity("s"), quantity("s")])),
          "Spans without fixes: from and to, in seconds.",
          [],
        ),
        wander: optional(
          z.strictObject({
            sigma: positive("m", 1.2, "Its standard deviation in metres; twice that vertically."),
            timeConstant: positive("s", 150, "The seconds over which it changes."),
          }),
          "An error that wanders, as a Gauss-Markov process. Default: none.",
        ),
        multipath: optional(
          z.strictObject({
            sigma: positive("m", 2, "Their standard deviation in metres; twice that vertically."),
            interval: positive("s", 40, "The mean seconds between two. Each lasts about a quarter of that."),
          }),
          "Offsets that come and go. Default: none.",
        ),
        smoothing: optional(
          quantity("s", "non-negative"),
          "The time constant of the receiver's own filter of its errors.",
          0,
        ),
      })
      .describe("Fixes of position."),
    simulate(path, options, random) {
      const { sigma, leverArm, delay, wander: slowError } = options;
      return [
        simulateGnss(path, options, random),
        {
          sigma,
          leverArm,
          delay,
          ...(slowError && { slowError: { ...slowError, sigma: [1, 1, 2].map((each) => each * slowError.sigma) } }),
        },
      ];
    },
  }),
});
