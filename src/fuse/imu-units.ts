// What an IMU's numbers may mean, as far as their size tells.
import { SI_FORCE, type Unit, accelReadings } from "../catalog/motion/accel-units.js";
import { InputError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import type { LogStream } from "../io/logs/stream.js";
import { STANDARD_GRAVITY } from "../geodesy/wgs84.js";
import type { Draft } from "./draft.js";

/** With gravity in it, the force's interquartile range is below this share of its median, short of aerobatics. */
const STEADY_FORCE = 0.15;
/** In rad/s: beyond the range of any common gyro. */
const FASTEST_TURN = 70;

const AS_READ = { accel: SI_FORCE, gyro: { name: "rad/s", factor: 1 } };
const GYRO_UNITS: Unit[] = [AS_READ.gyro, { name: "deg/s", factor: Math.PI / 180 }];

export type Half = keyof typeof AS_READ;

export interface Meaning {
  accel: Unit;
  gyro: Unit;
  isIncrements: boolean;
}

/** The sizes of the readings, over means of a second, so that vibration and steps do not count. */
export interface Sizes {
  usualForce: number;
  isForceSteady: boolean;
  fastestRate: number;
}

export function sizesOf(secondMeans: number[][]): Sizes {
  const sorted = (from: number): Float64Array =>
    Float64Array.from(secondMeans, (means) => Math.hypot(means[from], means[from + 1], means[from + 2])).sort();
  const [rates, forces] = [sorted(0), sorted(3)];
  const quantile = (values: Float64Array, share: number): number => values[Math.floor(share * (values.length - 1))];
  const usualForce = quantile(forces, 0.5);
  const isForceSteady = quantile(forces, 0.75) - quantile(forces, 0.25) < STEADY_FORCE * usualForce;
  return { usualForce, isForceSteady, fastestRate: quantile(rates, 0.99) };
}

export const isUnitGiven = (draft: Draft, half: Half): boolean =>
  draft.isGiven(`motion.${half}Factor`, ...[..."xyz"].map((axis) => `motion.units.${half[0]}${axis}`));

export function forceRefusal({ source }: LogStream, { usualForce, isForceSteady }: Sizes): InputError {
  const found = `${source}: the accelerometer usually reads ${rounded(usualForce)}`;
  const cause =
    isForceSteady && usualForce > 0.7
      ? `, which is gravity in no known unit. If it gives raw counts, set motion.accelFactor to the m/s² of one count (about ${rounded(STANDARD_GRAVITY / usualForce)}), and motion.gyroFactor likewise.`
      : ", and does not show gravity in any known unit. It seems that gravity has been removed, and without it up cannot be found: use the raw readings, which phones call total or uncalibrated. If gravity is in them, set motion.accelFactor.";
  return new InputError("file", found + cause);
}

/** The meanings that give a force of about g and a possible rate, the plainest first. There is at least one. */
export function possibleMeanings(draft: Draft, imu: LogStream, sizes: Sizes, interval: number): Meaning[] {
  const { motion } = draft.config;
  const forms = draft.isGiven("motion.sampling")
    ? ["sampling" in motion && motion.sampling === "increments"]
    : [false, true];
  const isAccelGiven = isUnitGiven(draft, "accel");
  const meanings = accelReadings(sizes.usualForce, interval).filter(
    ({ accel, isIncrements }) => forms.includes(isIncrements) && (!isAccelGiven || accel === SI_FORCE),
  );
  if (!meanings.length && isAccelGiven) meanings.push({ accel: AS_READ.accel, isIncrements: forms[0] });
  if (!meanings.length) throw forceRefusal(imu, sizes);

  const all = meanings.flatMap((meaning) => {
    const perSecond = meaning.isIncrements ? 1 / interval : 1;
    const gyros = isUnitGiven(draft, "gyro")
      ? [AS_READ.gyro]
      : GYRO_UNITS.filter(({ factor }) => sizes.fastestRate * factor * perSecond < FASTEST_TURN);
    return gyros.map((gyro) => ({ ...meaning, gyro }));
  });
  if (all.length) return all;
  const found = `${imu.source}: the gyro reads up to ${rounded(sizes.fastestRate)}, which is too much for rad/s or deg/s.`;
  throw new InputError("file", `${found} Set motion.gyroFactor to the rad/s of one count.`);
}

/** The settings for a unit and a sign. `units` would replace a unit that the file states, so there a factor corrects it. */
export function unitSettings(imu: LogStream, half: Half, unit: Unit, isReversed: boolean): Record<string, unknown> {
  const keys = [..."xyz"].map((axis) => half[0] + axis);
  const isNamed = unit.factor !== 1 && keys.every((key) => imu.unstatedUnits.includes(key));
  const scale = (isNamed ? 1 : unit.factor) * (isReversed ? -1 : 1);
  return {
    ...(isNamed && Object.fromEntries(keys.map((key) => [`motion.units.${key}`, unit.name]))),
    ...(scale !== 1 && { [`motion.${half}Factor`]: scale }),
  };
}
