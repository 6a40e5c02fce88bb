// Whether a result can be relied on: is it physically possible, and does it agree with its own measurements?
import { type Finding, type FindingCode, counted, rounded } from "../core/findings.js";
import { isEstimated, nominalValue } from "../models/parameter.js";
import type { Recording } from "../navigation/recording.js";
import { isInertial } from "../navigation/sources.js";
import type { RunSummary, Verdict } from "./summary.js";

/**
 * The most by which a working IMU's parameter differs from its nominal value. Data sheets of consumer parts allow
 * about 5 °/s, 150 mg and 3 %; an MPU-6050's worst case is wider, and takes `gyroBias` or a wider prior.
 */
const PLAUSIBLE = {
  gyroBias: { most: 0.1, what: "a gyro bias", unit: " rad/s" },
  accelBias: { most: 1.5, what: "an accelerometer bias", unit: " m/s²" },
  gyroScale: { most: 0.1, what: "a gyro scale error", unit: "" },
  accelScale: { most: 0.1, what: "an accelerometer scale error", unit: "" },
};
/** Shares of a sensor's measurements. A χ² gate rejects under 1 in a million of sound ones, and multipath some per cent. */
const [MANY_REJECTED, MOST_REJECTED] = [0.05, 0.3];
/** An RMS error, or innovation, of this many sigmas means that the sigmas say nothing. */
const OVERCONFIDENT = { error: 2, innovation: 5 };

/** The findings that cast doubt, with what to do about them. The others say it themselves. */
const DOUBTS: Partial<Record<FindingCode, string>> = {
  frozen: " The estimate is weaker during and after that.",
  clipping: " Record with a wider range if that stretch matters.",
  inconsistent: "",
};

/** What no IMU has among these estimates. A prior that the user widened beyond it is respected. */
export function implausible(calibration: RunSummary["calibration"], { model }: Recording["motion"]): string[] {
  return Object.entries(isInertial(model) ? PLAUSIBLE : {}).flatMap(([name, { most, what, unit }]) => {
    const [found, prior] = [calibration[`motion.${name}`], model.parameters[name]];
    if (!found || !isEstimated(prior)) return [];
    const change = Math.max(...[found.value].flat().map((value, i) => Math.abs(value - nominalValue(prior)[i])));
    const allowed = Math.max(most, 3 * Math.max(...nominalValue(prior.sigma)));
    return change > allowed ? `${what} of ${rounded(change, 2)}${unit}` : [];
  });
}

export function verdictOf(
  summary: Pick<RunSummary, "sensors" | "calibration" | "truth" | "findings">,
  recording: Recording,
  aboutStart: readonly Finding[],
): Verdict {
  const { truth, findings } = summary;
  const [grave, doubts]: string[][] = [[], []];
  const impossible = implausible(summary.calibration, recording.motion);
  if (impossible.length) {
    const advice = "Check the IMU's units, axes and signs, and that the sensors' sigmas are not too small";
    grave.push(`The estimate needs ${impossible.join(" and ")}, which no working IMU has. ${advice}.`);
  }
  if (truth?.meanNees !== undefined && truth.meanNees > OVERCONFIDENT.error ** 2 * truth.states)
    grave.push(
      "The errors against the truth are much larger than the sigmas. Raise the noise values, or run lienav tune.",
    );

  const measured = recording.sensors.flatMap(({ model, pseudo, fix }) => {
    const { used, rejected, meanNis, resets } = summary.sensors[model.name];
    const ratio = Math.sqrt((meanNis ?? 0) / model.size);
    return pseudo || !(used + rejected)
      ? []
      : [{ name: model.name, share: rejected / (used + rejected), ratio, resets, fix }];
  });
  // A sensor that has failed beside sound fixes does the result no harm.
  const isHeld = measured.some(
    ({ fix, share, ratio }) => fix && share <= MOST_REJECTED && ratio <= OVERCONFIDENT.innovation,
  );
  for (const { name, share, ratio, resets } of measured) {
    const advice = "Check its sigma, its delay and its axes, and the motion's noise";
    if (share > MANY_REJECTED)
      (share > MOST_REJECTED && !isHeld ? grave : doubts).push(
        `${Math.round(100 * share)} % of the measurements of ${name} were rejected. ${advice}.`,
      );
    if (resets) {
      const remedy =
        "Do not rely on it around the faults in the report. If the sensor was right, raise the motion's noise";
      doubts.push(
        `The estimate and ${name} disagreed, and the estimate was reset ${counted(resets, "time")}. ${remedy}.`,
      );
    }
    if (ratio > OVERCONFIDENT.innovation)
      grave.push(
        `The estimate misses ${name} by ${rounded(ratio, 2)} sigmas in RMS, so its own sigmas mean nothing. ${advice}.`,
      );
  }
  // An open parameter is in the sigmas, but no Gaussian describes an open heading.
  doubts.push(...aboutStart.flatMap(({ code, message }) => (code === "unobservable" ? message : [])));
  if (!measured.length) doubts.push("Dead reckoning: no measurement checks this estimate. Add a sensor.");
  doubts.push(...findings.flatMap(({ code, message }) => (code in DOUBTS ? message + DOUBTS[code] : [])));
  return { level: grave.length ? "unusable" : doubts.length ? "doubtful" : "sound", reasons: [...grave, ...doubts] };
}
