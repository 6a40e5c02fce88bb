// Decides what the IMU's numbers mean and how its clock relates to the fixes', before any filter runs.
import { InputError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import { median } from "../core/statistics.js";
import { nominalValue } from "../models/parameter.js";
import { setupOf } from "../config/setup.js";
import { usualInterval } from "../core/series.js";
import { SCREENED } from "../navigation/detectors/stray-fixes.js";
import { nominalModels } from "../navigation/recording.js";
import { convertRows } from "../navigation/sources.js";
import { type ClockSearch, searchClock } from "./clock.js";
import { type Candidate, Comparison, type Match, candidatesOf, localFixes } from "./comparison.js";
import { type Scatter, scatterOf } from "./scatter.js";
import { sentence } from "./draft.js";
import { type Sizes, forceRefusal, isUnitGiven, possibleMeanings, sizesOf, unitSettings } from "./imu-units.js";
import { agreement } from "./motion/agreement.js";
import { blockMeans } from "./motion/strapdown.js";
import { type Jump, findJumps } from "./motion/stretch.js";
import type { Streams } from "./streams.js";

/** In rad/s. A rate above this is more likely a rate in deg/s. */
const UNUSUAL_TURN = 8;
/** In metres: what a receiver's slow errors may add to a stretch, if it states no sigmas. */
const UNSTATED_NOISE = 1;

const ASPECTS = ["isGyroReversed", "isAccelReversed", "gyro", "isIncrements"] as const;
type Aspect = (typeof ASPECTS)[number];

export interface Alignment {
  /** Seconds by which the fixes are stamped later, good to a tenth or two if `isLocated`. */
  delay: number;
  isLocated: boolean;
  /** Whether the motion shows beyond doubt how the IMU is to be read. */
  isConfirmed: boolean;
  /** The factor to rad/s that was chosen. */
  gyroUnit: number;
  scatter: Scatter;
  /** In metres: how far the fixes get from the first. */
  reach: number;
  /** When the fixes jump and stay, on their own clock and from the IMU's epoch. */
  jumps: Jump[];
}

class ImuHypothesisTest {
  constructor(
    private readonly streams: Streams,
    private readonly comparison: Comparison,
    private readonly candidates: Candidate[],
    private readonly sizes: Sizes,
    public match: Match,
  ) {}

  /** The match of the candidate that differs in this aspect alone, if there is one. */
  private rival(aspect: Aspect): Match | undefined {
    const { candidate, delay } = this.match;
    const other = this.candidates.find((each) =>
      ASPECTS.every((key) => (each[key] === candidate[key]) !== (key === aspect)),
    );
    return other && this.comparison.at(other, delay);
  }

  private judge(aspect: Aspect, rivalName: string): { isClear: boolean; evidence: string } | undefined {
    const rival = this.rival(aspect);
    return rival && this.comparison.judge(this.match, rival, rivalName);
  }

  /** Goes back to the plain reading in every aspect in which the motion does not clearly speak against it. */
  preferPlain(): void {
    for (const aspect of [...ASPECTS, ...ASPECTS]) {
      const rival = this.rival(aspect);
      const isPlainer =
        rival && this.candidates.indexOf(rival.candidate) < this.candidates.indexOf(this.match.candidate);
      if (isPlainer && !this.comparison.judge(this.match, rival, "").isClear) this.match = rival;
    }
  }

  /** Whether the motion speaks clearly against every other sign and unit of the gyro. */
  get isConfirmed(): boolean {
    return ASPECTS.every((aspect) => this.judge(aspect, "")?.isClear ?? true);
  }

  decideAccel(interval: number, isConfirmed: boolean): void {
    const { draft, imu } = this.streams;
    const { accel, isIncrements } = this.match.candidate;
    const isNew = isIncrements && !draft.isGiven("motion.sampling");
    const force = rounded((this.sizes.usualForce * accel.factor) / (isIncrements ? interval : 1));
    const reads = `It usually reads ${rounded(this.sizes.usualForce)}`;
    const verdict = this.judge("isIncrements", isIncrements ? "rates" : "increments");
    if (verdict && !verdict.isClear) {
      const doubt = `${imu.source}: the accelerometer may be in g or give increments, and ${verdict.evidence}.`;
      throw new InputError("file", `${doubt} Set motion.sampling to "instant" or "increments".`);
    }
    if ((isNew || accel.factor !== 1) && !this.sizes.isForceSteady && !isConfirmed) throw forceRefusal(imu, this.sizes);
    if (isNew) {
      draft.decide({
        subject: "accelerometer",
        code: "units",
        choice: `The rows of ${imu.source} are increments of angle and velocity.`,
        evidence: `The accelerometer usually reads ${rounded(this.sizes.usualForce)} a row, which at ${rounded(1 / interval)} Hz is ${force} m/s².`,
        settings: { "motion.sampling": "increments" },
      });
    } else if (accel.factor !== 1 || imu.unstatedUnits.includes("ax")) {
      draft.decide({
        subject: "accelerometer",
        ...(accel.factor !== 1 && { code: "units" }),
        choice: `The accelerometer of ${imu.source} is in ${accel.name}.`,
        evidence:
          accel.factor === 1 ? `${reads}, about gravity.` : `${reads}, which makes ${force} m/s², about gravity.`,
        settings: unitSettings(imu, "accel", accel, false),
      });
    }
  }

  decideGyro(interval: number): void {
    const { draft, imu } = this.streams;
    const { gyro, isIncrements } = this.match.candidate;
    const isPlain = gyro.factor === 1;
    if (isUnitGiven(draft, "gyro") || (isPlain && !imu.unstatedUnits.includes("gx"))) return;
    const fastest = rounded(this.sizes.fastestRate / (isIncrements ? interval : 1));
    const { isClear, evidence } = this.judge("gyro", isPlain ? "deg/s" : "rad/s") ?? {
      isClear: true,
      evidence: `it reads up to ${fastest}, which no common gyro reaches in rad/s`,
    };
    const setting = 'motion.units.gx, gy and gz to "deg/s"';
    if (!isClear && fastest > UNUSUAL_TURN) {
      const doubt = `${imu.source}: the gyro reads up to ${fastest}, which is much for rad/s, but the fixes show too little motion to tell.`;
      throw new InputError("file", `${doubt} Set ${setting} or "rad/s".`);
    }
    draft.decide({
      subject: "gyro",
      ...(isClear ? !isPlain && { code: "units" } : { code: "assumed" }),
      choice: `The gyro of ${imu.source} ${isClear ? "is" : "was taken to be"} in ${gyro.name}.`,
      evidence: isClear
        ? sentence(evidence)
        : `The log has too little motion to tell; if that is wrong, set ${setting}.`,
      settings: unitSettings(imu, "gyro", gyro, false),
    });
  }

  decideSigns(): void {
    const { draft, imu, gnss } = this.streams;
    const { candidate } = this.match;
    const halves = [
      ["accel", "isAccelReversed", "accelerometer"],
      ["gyro", "isGyroReversed", "gyro"],
    ] as const;
    for (const [half, aspect, noun] of halves.filter(([, aspect]) => candidate[aspect])) {
      const otherCause =
        half === "accel" && gnss.columns.x
          ? " Fixes whose x, y and z are not right-handed with z up look the same."
          : "";
      draft.decide({
        subject: noun,
        code: "units",
        choice: `The ${noun} of ${imu.source} is reflected, which no mounting explains; its sign was reversed.`,
        evidence: sentence(this.judge(aspect, "the sign as written")?.evidence ?? "") + otherCause,
        settings: unitSettings(imu, half, candidate[half], true),
      });
    }
  }
}

function checkAgreement(
  { imu, gnss, draft }: Streams,
  comparison: Comparison,
  { misfits }: Match,
  scatter: number,
): void {
  const stated = median(gnss.columns.sigma_east?.filter((sigma) => sigma > 0) ?? []);
  const { moving, agreed } = agreement(misfits, comparison.stretches, Math.max(scatter, stated || UNSTATED_NOISE));
  if (moving < 8 || agreed > 0.25 * moving) return;
  const found = `${imu.source} and ${gnss.source} do not show the same motion: they agree in ${agreed} of ${moving} stretches, in any usual unit and at any clock offset.`;
  const advice = `Check that they are of one trip, and that gyro and accelerometer have the same axes (motion.columns, motion.gyroFactor). To go on regardless, set ${draft.gnss}.delay.`;
  throw new InputError("file", `${found}\n${advice}`);
}

export async function align(streams: Streams): Promise<Alignment> {
  const { draft, imu, gnss } = streams;
  const config = await draft.checked();
  const { motion, sensors } = nominalModels(setupOf(config));
  const [inputs, interval] = [motion.keys.map((key) => imu.columns[key].slice()), usualInterval(imu.time)];
  convertRows(motion, inputs, 0, imu.time.length);
  const rows = { time: imu.time, inputs };
  const sizes = sizesOf(blockMeans(rows, 1));
  const signsOf = (key: string): boolean[] => (draft.isGiven(key) ? [false] : [false, true]);
  const signs = { gyro: signsOf("motion.gyroFactor"), accel: signsOf("motion.accelFactor") };
  const candidates = candidatesOf(rows, interval, possibleMeanings(draft, imu, sizes, interval), signs);
  const fixes = localFixes(gnss, imu.epoch, config.earth);
  const [comparison, scatter] = [new Comparison(fixes), scatterOf(fixes)];
  const isUnsureOfGravity = !sizes.isForceSteady && (candidates[0].isIncrements || candidates[0].accel.factor !== 1);

  const given = draft.isGiven(`${draft.gnss}.delay`) ? sensors[draft.receiver].model.delay : undefined;
  let search: ClockSearch;
  try {
    if (given === undefined) {
      search = searchClock(streams, comparison, candidates);
      if (!search.isLocated) checkAgreement(streams, comparison, search.match, scatter.sigma[0]);
    } else {
      const matches = candidates.map((candidate) => comparison.at(candidate, nominalValue(given)[0]));
      const match = matches.reduce((best, next) => (next.gain > best.gain ? next : best));
      search = { match, isLocated: comparison.locates(match) };
    }
  } catch (error) {
    throw isUnsureOfGravity && error instanceof InputError ? forceRefusal(imu, sizes) : error;
  }

  const test = new ImuHypothesisTest(streams, comparison, candidates, sizes, search.match);
  test.preferPlain();
  test.decideAccel(interval, search.isLocated);
  test.decideGyro(interval);
  test.decideSigns();
  // Quantiles, since a false fix may be anywhere.
  const [east, north] = [0, 1].map((axis) => median(fixes.places.slice(0, SCREENED).map((place) => place[axis])));
  const distances = Float64Array.from(fixes.places, ([x, y]) => Math.hypot(x - east, y - north)).sort();
  const reach = distances[Math.floor(0.95 * (distances.length - 1))];
  return {
    delay: search.match.delay,
    isLocated: search.isLocated,
    isConfirmed: search.isLocated && test.isConfirmed,
    gyroUnit: test.match.candidate.gyro.factor,
    scatter,
    reach,
    jumps: findJumps(fixes),
  };
}
