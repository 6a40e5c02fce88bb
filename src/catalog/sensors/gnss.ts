import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { counted } from "../../core/findings.js";
import { POSITION_COLUMNS } from "../../io/logs/axes.js";
import type { Measurement } from "../../models/noise.js";
import { perComponent } from "../../models/parameter.js";
import { GNSS_KEYS, gnssSensor } from "../../models/sensors/gnss.js";
import { withSlowError } from "../../models/sensors/slow-error.js";
import { kind, leverArm, optional, perBodyAxis, quantity, sensorFields } from "../fields.js";
import { rowReader } from "../../navigation/recording.js";
import { covarianceInWorld } from "../../navigation/local-level-frame.js";
import type { Guess, Row, SensorKind } from "../descriptor.js";
import { columnsOf, readLogOrPlain } from "../../io/logs/plain.js";

/** East, north and up, in metres: a receiver without corrections. */
const DEFAULT_SIGMA = [2.5, 2.5, 5];
/** In metres. Within this of the origin, east, north and up are the world's axes to 0.1°. */
const SAME_HORIZON = 11e3;
const SIGMA_KEYS = ["sigma_east", "sigma_north", "sigma_up"];
const HORIZONTAL_SIGMAS = columnsOf(SIGMA_KEYS.slice(0, 2), "length", true);
const PLANAR_FORMS = [
  { columns: [...POSITION_COLUMNS.slice(0, 2), ...HORIZONTAL_SIGMAS] },
  { columns: [...columnsOf(["lat", "lon"], "degrees"), ...HORIZONTAL_SIGMAS] },
];

const lengths = perBodyAxis(quantity("m", "positive"));

export const gnssSchema = z.strictObject({
  type: kind("gnss", "Fixes of position: t,lat,lon,height or t,x,y,z."),
  ...sensorFields,
  sigma: optional(
    lengths,
    `The standard deviation in metres: one, or east, north and up. Default: the log's, or else ${DEFAULT_SIGMA.join(", ")}.`,
  ),
  sigmaFactor: optional(perBodyAxis(quantity("", "positive")), "Multiplies the sigmas: one, or east, north and up.", 1),
  leverArm,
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

export const gnssKind: SensorKind<z.output<typeof gnssSchema>> = {
  read: (source, config, dimension) => readLogOrPlain(source, "gnss", dimension === 2 ? PLANAR_FORMS : [], config),
  isPlace: true,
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
      if (!world.frame || dimension === 2 || Math.hypot(...value) < SAME_HORIZON) return { value, sigma };
      return { value, covariance: covarianceInWorld(world.frame, world.frame.toGeodetic(value), sigma) };
    };
    const white = gnssSensor(onlyKeys({ ...config, dimension }, GNSS_KEYS));
    const model = config.slowError ? withSlowError(white, config.slowError) : white;
    return { model, keys: [], measurement, fix, anchors: true };
  },
  review(config, log) {
    const [rowAt, size] = [rowReader(log), log.columns.z || log.columns.height ? 3 : 2];
    const unstated = config.sigma ? 0 : log.time.filter((_, row) => !statedSigma(rowAt(row), size)).length;
    if (!unstated) return [];
    const assumed = `${DEFAULT_SIGMA[0]} m horizontally and ${DEFAULT_SIGMA[2]} m vertically were assumed`;
    const message = `${log.source} gives no sigmas for ${counted(unstated, "fix", "fixes")}; ${assumed}. Set the sensor's sigma if you know better.`;
    return [{ code: "assumed", message }];
  },
};
