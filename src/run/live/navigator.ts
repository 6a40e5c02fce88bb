import { StateForm } from "../../estimation/state-form.js";
import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import type { SE2, SE23, SE3 } from "../../lie/groups/pose.js";
import type { SO3 } from "../../lie/groups/so3.js";
import type { State } from "../../lie/state.js";
import { mapOf, unobservableParameters } from "../../navigation/calibration.js";
import type { CheckedConfig } from "../../config/schema.js";
import { MAX_GAP } from "../../navigation/detectors/gaps.js";
import type { Recording } from "../load.js";
import { onGroup } from "../../estimation/representation.js";
import { stateOfValues } from "../../navigation/initializers/stated.js";
import { type RunSummary, calibrationOf } from "../summary.js";
import { Trajectory } from "../trajectory.js";
import { checkRotation } from "../../navigation/world.js";
import { type NavigatorConfig, checkNavigatorConfig } from "./config.js";
import { LiveSession, type SessionSnapshot } from "../../navigation/live-session.js";
import { type SavedNavigator, pack, unpack } from "./saved.js";
import { type Sample, Streams, type StreamsSnapshot } from "./streams.js";

/** For each type of motion, the pose that its state holds. */
export interface MotionPoses {
  /** Attitude, velocity and position. */
  imu: SE23;
  /** An attitude. */
  gyro: SO3;
  /** A pose in space. */
  odometry: SE3;
  /** A pose in the plane. */
  "planar-odometry": SE2;
  /** A pose in the plane. */
  "differential-drive": SE2;
  /** A pose in the plane. */
  car: SE2;
}

/** What a navigator takes besides its configuration. */
export interface NavigatorOptions {
  /** Seconds by which a sample's stamp may lie before the newest motion sample's. From 0 to 60. Default: 3. */
  horizon?: number;
}

/** The present estimate, from all that has been pushed. */
export interface NavigatorEstimate<Motion extends keyof MotionPoses = keyof MotionPoses> {
  /** The stamp of the newest motion sample, in seconds. */
  time: number;
  /** Body to world, with its covariance, and with the estimated parameters as its parts. */
  state: State<MotionPoses[Motion]>;
  /** The same as a row of trajectory.csv: `x`, `qw`, `lat`, `yaw_deg`, `sigma_x_m` and so on. */
  row: Record<string, number>;
  /** True until the heading has shown. The estimate is then the best of several, and its sigmas cover the others. */
  provisional: boolean;
}

/** What summary.json would say of the samples so far. */
export type NavigatorSummary = Pick<RunSummary, "origin" | "sensors" | "calibration" | "landmarks" | "findings">;

interface NavigatorSnapshot {
  config: NavigatorConfig;
  horizon: number;
  skipped: { late: number; repeated: number };
  streams: StreamsSnapshot;
  course?: SessionSnapshot;
}

/** Does what `run` does, on samples that are pushed as they arrive, in constant memory. `Motion` is the type of its motion. */
export class Navigator<Motion extends keyof MotionPoses = keyof MotionPoses> {
  private readonly streams: Streams;
  private readonly course: LiveSession;
  private output: { recording: Recording; trajectory: Trajectory } | undefined;
  private skipped = { late: 0, repeated: 0 };

  private constructor(
    private readonly written: NavigatorConfig,
    config: CheckedConfig,
    /** Seconds by which a sample may be late. */
    readonly horizon: number,
  ) {
    this.streams = new Streams(config);
    const { motion, sensors } = this.streams.kinds;
    if (config.initial?.from === "values") stateOfValues(config.initial, motion.model);
    const hasFixes = sensors.some(({ fix }) => fix);
    if (!config.initial && !hasFixes && motion.model.parts.includes("velocity"))
      throw new InputError("configuration", 'No sensor gives fixes, so no start can be found. Give "initial".');
    checkRotation(config, hasFixes || config.earth.origin !== undefined);
    this.course = new LiveSession(config, this.streams, horizon);
  }

  /** Checks the configuration. The estimator must be causal: "inekf", "ukf" or "window". */
  static async create<Motion extends keyof MotionPoses>(
    config: NavigatorConfig & { motion: { type: Motion } },
    options: NavigatorOptions = {},
  ): Promise<Navigator<Motion>> {
    checkKeys(options, ["horizon"], "Navigator.create");
    const { horizon = 3 } = options;
    if (!(typeof horizon === "number" && horizon >= 0 && horizon <= MAX_GAP))
      throw new InputError("out-of-range", `The horizon is ${horizon}; it must be from 0 to ${MAX_GAP} seconds.`);
    const checked = await checkNavigatorConfig(config);
    return new Navigator(structuredClone(config), checked, horizon);
  }

  /** A navigator that goes on exactly as the saved one would. Name its motion, as in `restore<"imu">`, to have its pose typed. */
  static async restore<Motion extends keyof MotionPoses = keyof MotionPoses>(
    saved: SavedNavigator,
  ): Promise<Navigator<Motion>> {
    const { config, horizon, skipped, streams, course } = unpack(saved) as NavigatorSnapshot;
    const navigator = await Navigator.create(config, { horizon });
    navigator.skipped = skipped;
    navigator.streams.restore(streams);
    if (course) navigator.course.restore(course);
    return navigator as Navigator<Motion>;
  }

  /**
   * Takes a sample of "motion", or of the sensor with this name, in any order within the horizon. False if it is not
   * used because it is older than that, or repeats one. One that is malformed throws, and changes nothing.
   */
  push(stream: string, values: Sample | { readonly t: number }): boolean {
    // A value of an interface type has no index signature, and so fits only the second.
    const sample: Sample = values;
    const { streams, course, skipped } = this;
    const sensor = streams.indexOf(stream);
    const stamp = streams.check(sensor, sample);
    const isLate = stamp < streams.now - this.horizon;
    const row = isLate ? undefined : streams.insert(sensor, stamp, sample);
    if (row === undefined) skipped[isLate ? "late" : "repeated"]++;
    else course.admit(sensor, row, stamp);
    return row !== undefined;
  }

  /** From all that has been pushed. Undefined until there is enough to start from. */
  get estimate(): NavigatorEstimate<Motion> | undefined {
    const { epoch = 0, now } = this.streams;
    const present = this.course.present();
    if (!present) return undefined;
    const { belief, recording, provisional } = present;
    const trajectory = this.trajectoryOf(recording);
    trajectory.series.time[0] = now;
    trajectory.set(0, belief);
    const row = Object.fromEntries(Object.entries(trajectory.series.columns).map(([name, [value]]) => [name, value]));
    const state = onGroup(belief.toState(), recording.motion.model.group) as State<MotionPoses[Motion]>;
    return { time: epoch + now, state, row, provisional };
  }

  /** What summary.json would say of the samples so far. */
  get summary(): NavigatorSummary {
    const present = this.course.present();
    const { late, repeated } = this.skipped;
    const causes = [
      ...(late ? [`${counted(late, "sample")} came more than ${this.horizon} s late`] : []),
      ...(repeated ? [`${counted(repeated, "sample")} repeated a stamp`] : []),
    ];
    const skipped = causes.map((cause): Finding => ({ code: "bad-rows", message: `${cause}, and went unused.` }));
    if (!present) return { sensors: {}, calibration: {}, findings: skipped };
    const { recording, track, belief, start } = present;
    const sensors = recording.sensors.map(({ model }, i) => [model.name, track.tallies[i].summary()] as const);
    const { elapsed } = track.rewindable;
    const unobservable = unobservableParameters(belief, recording.motion.model, recording.sensors, elapsed);
    return {
      origin: recording.world.origin,
      sensors: Object.fromEntries(sensors),
      calibration: calibrationOf(belief),
      landmarks: mapOf(track.rewindable.estimator.landmarks),
      findings: [...skipped, ...start, ...track.findings(), ...unobservable],
    };
  }

  /** All that it knows, with its configuration, for `JSON.stringify` and `Navigator.restore`. */
  save(): SavedNavigator {
    const { written: config, horizon, skipped } = this;
    const course = this.course.save();
    return pack({ config, horizon, skipped, course, streams: this.streams.save() } satisfies NavigatorSnapshot);
  }

  /** Of one row, which is written over. */
  private trajectoryOf(recording: Recording): Trajectory {
    if (this.output?.recording === recording) return this.output.trajectory;
    const { motion, world } = recording;
    const trajectory = new Trajectory(StateForm.of(motion.model), motion.log.epoch, new Float64Array(1), world);
    this.output = { recording, trajectory };
    return trajectory;
  }
}
