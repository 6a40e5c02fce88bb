import { type Alignment, type AlignmentType, applyAlignment, fitAlignment } from "./alignment.js";
import { type DeltaUnit, type ErrorStatistics, type PoseErrors } from "./trajectory-error.js";
import { type Poses, absoluteErrors, motionsBetween } from "./trajectory-error.js";
import { pathLength, rowsApart, statisticsOf } from "./trajectory-error.js";
import { type KeySet, checkChoice, checkOptions, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import type { Log } from "../core/series.js";
import { pairPoses } from "./pairing.js";

/** How two trajectories are paired and measured. */
export interface CompareOptions {
  /** How the estimate is fitted onto the reference first. Default: not at all. */
  align?: AlignmentType;
  /** Seconds to add to the estimate's stamps. Default: 0. */
  offset?: number;
  /** How far apart the two poses of a relative error are. Default: 1. */
  delta?: number;
  /** Default: "poses". Metres are counted along the aligned estimate. */
  deltaUnit?: DeltaUnit;
  /** The longest gap in the reference to interpolate across, in seconds. Default: 3 usual intervals, and at least 1. */
  maxGap?: number;
}

/** The errors of many poses. What one of the trajectories lacks is null. */
export interface ErrorSummary {
  /** How many errors there are. */
  count: number;
  /** In metres. */
  position: ErrorStatistics | null;
  /** In radians. */
  attitude: ErrorStatistics | null;
}

/** The summary.json of `lienav compare`. */
export interface CompareSummary {
  /** Of this format. */
  version: 1;
  /** The estimate's name. */
  estimate: string;
  /** The reference's name. */
  reference: string;
  /** The stamp of the first compared pose, on the reference's clock. */
  start: number;
  /** The stamp of the last. */
  end: number;
  /** Of the reference between them, in metres. */
  length: number;
  /** The seconds that were added to the estimate's stamps. */
  offset: number;
  /** Null unless one was asked for. */
  alignment: Alignment | null;
  /** Of each pose. */
  absolute: ErrorSummary;
  /** Of the motion between poses that are `delta` apart. */
  relative: ErrorSummary & { delta: number; deltaUnit: DeltaUnit };
  /** What the user should know about the data and the result. */
  findings: Finding[];
}

/** A summary, and the errors behind it. Their times count from the reference's epoch. */
export interface Comparison {
  /** The content of summary.json. */
  summary: CompareSummary;
  /** @internal After the alignment. */
  estimate: Poses;
  /** @internal At the estimate's times. */
  reference: Poses;
  /** Of each pose. */
  absolute: PoseErrors;
  /** Of each pair of poses, at the later one. */
  relative: PoseErrors;
}

export const COMPARE_KEYS: KeySet<CompareOptions> = {
  align: true,
  offset: true,
  delta: true,
  deltaUnit: true,
  maxGap: true,
};

function checkValues({ align, offset = 0, delta = 1, deltaUnit = "poses", maxGap = 1 }: CompareOptions): void {
  if (align !== undefined) checkChoice(align, ["rigid", "scale", "yaw"], "The alignment");
  checkChoice(deltaUnit, ["poses", "seconds", "metres"], "The unit of delta");
  checkVector([offset], 1, "The offset");
  if (!(maxGap > 0)) throw new InputError("out-of-range", `The longest gap is ${maxGap}; it must be more than 0.`);
  if (delta > 0 && (deltaUnit !== "poses" || Number.isInteger(delta))) return;
  throw new InputError("out-of-range", `delta is ${delta} ${deltaUnit}; it must be more than 0, and whole for poses.`);
}

function summarize({ time, position, attitude }: PoseErrors): ErrorSummary {
  return { count: time.length, position: statisticsOf(position), attitude: statisticsOf(attitude) };
}

/**
 * The absolute and relative error of a trajectory, as `readTrajectory` gives it, against a reference that is
 * interpolated at its stamps.
 */
export function compareTrajectories(estimateLog: Log, referenceLog: Log, options: CompareOptions = {}): Comparison {
  checkOptions(options, COMPARE_KEYS, "compareTrajectories");
  checkValues(options);
  const { align, offset = 0, delta = 1, deltaUnit = "poses", maxGap } = options;
  const { estimate, reference, isPlanar, findings } = pairPoses(estimateLog, referenceLog, !!align, offset, maxGap);

  const fit = align && fitAlignment(estimate, reference, align, isPlanar);
  if (fit) applyAlignment(estimate, fit.alignment);
  if (fit && !fit.isDetermined) {
    const advice = align === "yaw" || isPlanar ? "" : " Align the yaw alone if both have z up.";
    const message = `The path is too straight or too short to fix the alignment's rotation, so attitude errors mean little.${advice}`;
    findings.push({ code: "unobservable", message });
  }

  const rows = rowsApart(estimate, delta, deltaUnit);
  if (rows.length < 2) {
    const message = `No two compared poses are ${delta} ${deltaUnit} apart, so there is no relative error.`;
    findings.push({ code: "unobservable", message });
  }
  const absolute = absoluteErrors(estimate, reference);
  const relative = absoluteErrors(motionsBetween(estimate, rows), motionsBetween(reference, rows));
  const summary: CompareSummary = {
    version: 1,
    estimate: estimateLog.source,
    reference: referenceLog.source,
    start: referenceLog.epoch + estimate.time[0],
    end: referenceLog.epoch + estimate.time[estimate.time.length - 1],
    length: pathLength(reference),
    offset,
    alignment: fit?.alignment ?? null,
    absolute: summarize(absolute),
    relative: { ...summarize(relative), delta, deltaUnit },
    findings,
  };
  return { summary, estimate, reference, absolute, relative };
}
