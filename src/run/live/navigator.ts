import type { OwnModels } from "../../catalog/descriptor.js";
import type { CheckedConfig } from "../../config/schema.js";
import { checkRotation, setupOf } from "../../config/setup.js";
import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { onGroup } from "../../estimation/representation.js";
import { StateForm } from "../../estimation/state-form.js";
import type { GroupElement } from "../../lie/group.js";
import type { SE2, SE23, SE3 } from "../../lie/groups/pose.js";
import type { SO3 } from "../../lie/groups/so3.js";
import type { State } from "../../lie/state.js";
import { addConsidered } from "../../navigation/consider.js";
import { MAX_GAP } from "../../navigation/detectors/gaps.js";
import { chooseInitializer } from "../../navigation/initializers/index.js";
import { stateOfValues } from "../../navigation/initializers/stated.js";
import type { SensorStatus } from "../../navigation/health/sensor-health.js";
import { LiveSession } from "../../navigation/live-session.js";
import type { Recording } from "../../navigation/recording.js";
import { Streams } from "../../navigation/streams.js";
import { type RunSummary, summarize } from "../summary.js";
import { TrajectoryBlock } from "../trajectory.js";
import { type NavigatorConfig, checkNavigatorConfig } from "./config.js";
import { Intake } from "./intake.js";
import type { Sample } from "./samples.js";
import { type SavedNavigator, pack, unpack } from "./saved.js";

/** The usual interval is that of this many first rows of the motion. */
const FIRST_ROWS = 32;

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
  /** An element of the model's own group. */
  custom: GroupElement;
}

/** What a navigator takes besides its configuration. */
export interface NavigatorOptions {
  /** Seconds by which a sample's stamp may lie before the newest motion sample's. From 0 to 60. Default: 3. */
  horizon?: number;
  /** Models of your own, by the names that the configuration's entries of type "custom" give. */
  models?: OwnModels;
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

/** Does what `run` does, on samples that are pushed as they arrive, in constant memory. `Motion` is the type of its motion. */
export class Navigator<Motion extends keyof MotionPoses = keyof MotionPoses> {
  private readonly streams: Streams;
  private readonly session: LiveSession;
  private readonly intake: Intake;
  private output: { recording: Recording; trajectory: TrajectoryBlock } | undefined;

  private constructor(
    private readonly written: NavigatorConfig,
    config: CheckedConfig,
    /** Seconds by which a sample may be late. */
    readonly horizon: number,
    models: OwnModels | undefined,
  ) {
    const setup = setupOf(config, models);
    this.streams = new Streams(setup, FIRST_ROWS);
    const { nominal } = this.streams;
    if (config.initial?.from === "values") stateOfValues(config.initial, nominal.motion.model);
    if (!chooseInitializer(setup.initial, nominal))
      throw new InputError(
        "configuration",
        'No sensor ties the body to the world, so no start can be found. Give "initial".',
      );
    const hasFixes = nominal.sensors.some(({ fix }) => fix);
    checkRotation(config, hasFixes || config.earth.origin !== undefined);
    this.session = new LiveSession(this.streams, horizon);
    this.intake = new Intake(this.streams, this.session, horizon);
  }

  /** Checks the configuration. The estimator must be causal: "inekf", "ukf" or "window". */
  static async create<Motion extends keyof MotionPoses>(
    config: NavigatorConfig & { motion: { type: Motion } },
    options: NavigatorOptions = {},
  ): Promise<Navigator<Motion>> {
    checkKeys(options, ["horizon", "models"], "Navigator.create");
    const { horizon = 3, models } = options;
    if (!(typeof horizon === "number" && horizon >= 0 && horizon <= MAX_GAP))
      throw new InputError("out-of-range", `The horizon is ${horizon}; it must be from 0 to ${MAX_GAP} seconds.`);
    const checked = await checkNavigatorConfig(config);
    return new Navigator(structuredClone(config), checked, horizon, models);
  }

  /**
   * A navigator that goes on exactly as the saved one would. Name its motion, as in `restore<"imu">`, to have its pose
   * typed. Models of your own are not saved, so give them again.
   */
  static async restore<Motion extends keyof MotionPoses = keyof MotionPoses>(
    saved: SavedNavigator,
    options: Pick<NavigatorOptions, "models"> = {},
  ): Promise<Navigator<Motion>> {
    checkKeys(options, ["models"], "Navigator.restore");
    const { config, horizon, intake, streams, session } = unpack(saved);
    const navigator = await Navigator.create(config, { horizon, ...options });
    navigator.intake.state = intake;
    navigator.streams.restore(streams);
    if (session) navigator.session.restore(session);
    return navigator as Navigator<Motion>;
  }

  /**
   * Takes a sample of "motion", or of the sensor with this name, in any order within the horizon. False if it is not
   * used because it is older than that, or repeats one. One that is malformed throws, and changes nothing.
   * Keys that the stream does not read are named in a finding.
   */
  push(stream: string, values: Sample | { readonly t: number }): boolean {
    // A value of an interface type has no index signature, and so fits only the second.
    const sample: Sample = values;
    return this.intake.push(stream, sample);
  }

  /** From all that has been pushed. Undefined until there is enough to start from. */
  get estimate(): NavigatorEstimate<Motion> | undefined {
    const { epoch = 0, now } = this.streams;
    const present = this.session.present();
    if (!present) return undefined;
    const {
      belief,
      track: { recording },
      provisional,
    } = present;
    const trajectory = this.trajectoryOf(recording);
    trajectory.set(0, now, belief);
    const row = Object.fromEntries(Object.entries(trajectory.series.columns).map(([name, [value]]) => [name, value]));
    const widened = belief.clone();
    addConsidered(recording.sensors, (name) => belief.layout.blocks.get(name), widened.mean, widened.covariance);
    const state = onGroup(widened.toState(), recording.motion.model.group) as State<MotionPoses[Motion]>;
    return { time: epoch + now, state, row, provisional };
  }

  /** For each sensor that has a stream, by name. Empty until there is an estimate. */
  get health(): Record<string, SensorStatus> {
    const track = this.session.present()?.track;
    const entries = track?.catchUp().monitor.health.flatMap((health, i) => {
      const { model, pseudo } = track.recording.sensors[i];
      return pseudo ? [] : [[model.name, health.status(this.streams.now)] as const];
    });
    return Object.fromEntries(entries ?? []);
  }

  /** What summary.json would say of the samples so far. */
  get summary(): NavigatorSummary {
    const present = this.session.present();
    const skipped = this.intake.findings();
    if (!present) return { sensors: {}, calibration: {}, findings: skipped };
    const summary = summarize(present.track, present.belief, present.start);
    return { ...summary, findings: [...skipped, ...summary.findings] };
  }

  /** All that it knows, with its configuration, for `JSON.stringify` and `Navigator.restore`. */
  save(): SavedNavigator {
    const { written: config, horizon } = this;
    const session = this.session.save();
    return pack({ config, horizon, intake: this.intake.state, session, streams: this.streams.save() });
  }

  /** Of one row, which is written over. */
  private trajectoryOf(recording: Recording): TrajectoryBlock {
    if (this.output?.recording === recording) return this.output.trajectory;
    const { motion } = recording;
    const trajectory = new TrajectoryBlock(StateForm.of(motion.model), motion.log.epoch, 1, recording);
    this.output = { recording, trajectory };
    return trajectory;
  }
}
