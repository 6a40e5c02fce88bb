import type { TruthErrors } from "../analysis/truth-score.js";
import type { EstimatorConfig } from "../config/types.js";
import type { Finding } from "../core/findings.js";
import type { HeightReference } from "../core/series.js";
import type { Belief } from "../estimation/belief.js";
import { LANDMARK_PREFIX } from "../filter/invariant-ekf.js";
import { unobservableParameters } from "../navigation/calibration.js";
import type { SensorSummary } from "../navigation/tally.js";
import type { Track } from "../navigation/track.js";
import type { Origin } from "../navigation/world.js";

/** What the checks of a result found. */
export interface Verdict {
  /** `sound`: no check failed. `doubtful`: use it with the reasons in mind. `unusable`: neither it nor its sigmas hold. */
  level: "sound" | "doubtful" | "unusable";
  /** Each says what was found and what to do, the gravest first. Empty if it is sound. */
  reasons: string[];
}

/** The summary.json of `lienav run`. */
export interface RunSummary {
  /** Of this format. */
  version: 1;
  /** Whether the result can be relied on. */
  verdict: Verdict;
  /** Its type. */
  estimator: NonNullable<EstimatorConfig["type"]>;
  /** The trajectory's rows, and the stamps of its first and last. */
  trajectory: { rows: number; start: number; end: number };
  /** The place where x, y and z are 0, if that is known. */
  origin?: Origin;
  /** What the origin's and the trajectory's `height` are measured from. */
  heightAbove?: HeightReference;
  /** By name. */
  sensors: Record<string, SensorSummary>;
  /** The estimated parameters at the end, by `motion.PARAMETER` or `SENSORNAME.PARAMETER`. */
  calibration: Record<string, { value: number | number[]; sigma: number | number[] }>;
  /** The landmarks that were mapped, by identity, in metres. */
  landmarks?: Record<string, { position: number[]; sigma: number[] }>;
  /** If the configuration has a truth. */
  truth?: TruthErrors;
  /** What the user should know about the data and the result. */
  findings: Finding[];
  /** How long each phase took. `initialize` is the search for the start. covariance.csv is written during `estimate`. */
  seconds: { read: number; initialize: number; estimate: number; write: number };
}

export function calibrationOf(belief: Belief): RunSummary["calibration"] {
  const plain = (values: number[]): number | number[] => (values.length === 1 ? values[0] : values);
  return Object.fromEntries(
    belief.layout.augmented
      .filter(({ name }) => !name.startsWith(LANDMARK_PREFIX))
      .map(({ name }) => [name, { value: plain(belief.part(name)), sigma: plain(belief.sigmas(name)) }]),
  );
}

function landmarksOf({ backend: { estimator } }: Track): RunSummary["landmarks"] {
  if (!estimator.landmarks?.size) return undefined;
  return Object.fromEntries(
    Array.from(estimator.landmarks, ([identity, { position, covariance }]) => [
      identity,
      { position, sigma: covariance.map((row, i) => Math.sqrt(row[i])) },
    ]),
  );
}

export type TrackSummary = Pick<RunSummary, "origin" | "sensors" | "calibration" | "landmarks" | "findings">;

/** Of two stretches of one run. The calibration and the landmarks are those of the later. */
export function joinSummaries(earlier: TrackSummary, later: TrackSummary): TrackSummary {
  const sensors = Object.entries(later.sensors).map(([name, b]): [string, SensorSummary] => {
    const a = earlier.sensors[name];
    const used = a.used + b.used;
    const meanNis = used ? (a.used * (a.meanNis ?? 0) + b.used * (b.meanNis ?? 0)) / used : null;
    return [
      name,
      {
        used,
        rejected: a.rejected + b.rejected,
        meanNis,
        faults: [...a.faults, ...b.faults],
        resets: a.resets + b.resets,
      },
    ];
  });
  return { ...later, sensors: Object.fromEntries(sensors), findings: [...earlier.findings, ...later.findings] };
}

/** What a run and a navigator both say of a track. `belief` is the estimate at its end. */
export function summarize(track: Track, belief: Belief, start: { time: number; findings: Finding[] }): TrackSummary {
  const { recording, backend, tallies } = track;
  const unobservable = unobservableParameters(belief, recording, backend.estimator.time - start.time);
  const { epoch } = recording.motion.log;
  const sensors = track.catchUp().monitor.health.map(({ log }, i): [string, SensorSummary] => {
    const faults = log.state.periods.map((period) => ({ ...period, from: epoch + period.from, to: epoch + period.to }));
    return [
      recording.sensors[i].model.name,
      { ...tallies[i].summary(), faults, resets: log.state.resets.navigation.count },
    ];
  });
  return {
    origin: recording.world.origin,
    sensors: Object.fromEntries(sensors),
    calibration: calibrationOf(belief),
    landmarks: landmarksOf(track),
    findings: [...start.findings, ...track.findings(), ...unobservable],
  };
}
