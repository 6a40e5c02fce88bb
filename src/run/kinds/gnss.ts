import { z } from "zod";
import { counted } from "../../core/findings.js";
import { readLog } from "../../io/logs/read.js";
import { perComponent } from "../../models/parameter.js";
import { gnssSensor } from "../../models/sensors/gnss.js";
import { parameter, perAxis, quantity, sensorFields } from "../config/fields.js";
import type { SensorKind } from "./kind.js";

/** East, north and up, in metres: a receiver without corrections. */
const DEFAULT_SIGMA = [2.5, 2.5, 5];

export const gnssSchema = z.strictObject({
  type: z.literal("gnss"),
  ...sensorFields,
  sigma: perAxis(quantity("m", "positive"), 3).optional(),
  leverArm: parameter("m", 3).optional(),
});

export const gnssKind: SensorKind<z.output<typeof gnssSchema>> = {
  read: (source, options) => readLog(source, "gnss", options),
  feed(config, log, { world: { frame }, findings }) {
    const { lat, lon, height, x, y, z, sigma_east, sigma_north, sigma_up } = log.columns;
    const given = config.sigma === undefined ? undefined : Array.from(perComponent(config.sigma, 3, "sigma"));
    // A receiver writes 0 for a sigma that it does not know.
    const stated = (row: number): number[] | undefined => {
      const sigma = [sigma_east?.[row], sigma_north?.[row], sigma_up?.[row]];
      return sigma.every((each) => each > 0 && each < Infinity) ? sigma : undefined;
    };
    const unstated = given ? 0 : log.time.filter((_, row) => !stated(row)).length;
    if (unstated) {
      const assumed = `${DEFAULT_SIGMA[0]} m horizontally and ${DEFAULT_SIGMA[2]} m vertically were assumed`;
      const message = `${log.source} gives no sigmas for ${counted(unstated, "fix", "fixes")}; ${assumed}. Set the sensor's sigma if you know better.`;
      findings.push({ code: "assumed", message });
    }
    const fix = (row: number): { value: number[]; sigma: number[]; time: number } => ({
      value: lat && frame ? frame.fromGeodetic([lat[row], lon[row], height[row]]) : [x[row], y[row], z[row]],
      sigma: given ?? stated(row) ?? DEFAULT_SIGMA,
      time: log.time[row],
    });
    return { model: gnssSensor(config), log, measurement: fix, fix };
  },
};
