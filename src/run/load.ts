import { InputError } from "../core/errors.js";
import { type Finding, rounded } from "../core/findings.js";
import { likelyClockFault } from "../io/clocks.js";
import type { InputSource } from "../io/file.js";
import { type Log, isGap, rowsBefore, stampText, usualInterval, withEpoch } from "../core/series.js";
import { nominalValue } from "../models/parameter.js";
import type { CheckedConfig } from "../config/schema.js";
import { type MotionFeed, type SensorFeed, motionFeed, sensorFeed } from "../navigation/recording.js";
import { countGap, describeGaps } from "../navigation/detectors/gaps.js";
import { MOTION_KINDS, SENSOR_KINDS, makeMotion, makeSensors } from "../catalog/index.js";
import { columnsOf, readLogOrPlain } from "../io/logs/plain.js";
import { type World, checkOutputFormats, checkRotation, chooseWorld } from "../navigation/world.js";

const ATTITUDE_FORM = { columns: columnsOf(["qw", "qx", "qy", "qz"], "number") };

/** Seconds. */
const MAX_MOTION_INTERVAL = 1;
/** In metres. This far from the origin, the vertical has turned by 0.2°. */
const FLAT_REACH = 22e3;

/** Everything that a configuration refers to, read and checked, on one epoch. */
export interface Recording {
  motion: MotionFeed;
  sensors: SensorFeed[];
  truth?: Log;
  world: World;
  findings: Finding[];
}

function checkRate({ source, time }: Log): void {
  if (time.length < 2) throw new InputError("file", `${source} has a single row; a run needs at least two.`);
  const interval = usualInterval(time);
  if (interval < MAX_MOTION_INTERVAL) return;
  const advice = 'If its stamps are not in seconds, name their unit in the header, as in "t [ms]", or under "units".';
  throw new InputError(
    "file",
    `${source} has a row every ${rounded(interval)} s, which is too slow to integrate. ${advice}`,
  );
}

function checkOverlap(motion: Log, other: Log, delay: number): void {
  const [start, end] = [motion.time[0], motion.time[motion.time.length - 1]];
  if (rowsBefore(other.time, end + delay + 1e-6) > rowsBefore(other.time, start + delay - 1e-6)) return;
  const span = ({ source, epoch, time }: Log): string =>
    `  ${source} runs from t = ${stampText(epoch, time[0])} to ${stampText(epoch, time[time.length - 1])}`;
  const advice = "They must be on one clock: check the time zone and the time unit, or give the sensor a delay.";
  throw new InputError(
    "no-overlap",
    [
      "The logs do not overlap in time:",
      span(motion),
      span(other),
      `${likelyClockFault(motion, other)} ${advice}`.trim(),
    ].join("\n"),
  );
}

function reportGaps({ log, interval }: MotionFeed): Finding[] {
  const { time } = log;
  const holes = { count: 0, longest: 0, after: 0 };
  for (let row = 1; row < time.length; row++)
    if (isGap(time[row] - time[row - 1], interval)) countGap(holes, time[row - 1], time[row]);
  return describeGaps(holes, log);
}

function reportCurvature({ frame, earthRate }: World, sensors: readonly SensorFeed[]): Finding[] {
  if (!frame || earthRate) return [];
  const distances = sensors.flatMap(({ fix, log: { time } }) =>
    fix ? [0.25, 0.5, 0.75, 1].map((share) => Math.hypot(...fix(Math.floor(share * (time.length - 1))).value)) : [],
  );
  const furthest = Math.max(0, ...distances);
  if (furthest < FLAT_REACH) return [];
  const message = `The track goes ${rounded(furthest / 1000)} km from the origin, but the Earth was taken to be flat. Set earth.rotation to true.`;
  return [{ code: "assumed", message }];
}

export async function loadRecording(config: CheckedConfig, open: (path: string) => InputSource): Promise<Recording> {
  const kind = MOTION_KINDS[config.motion.type];
  const { log: motionLog, config: motionConfig } = await kind.read(config.motion, open);
  checkRate(motionLog);
  const align = (log: Log, delay: number): Log => {
    const aligned = withEpoch(log, motionLog.epoch);
    checkOverlap(motionLog, aligned, delay);
    return aligned;
  };
  const logs: Log[] = [];
  for (const sensor of config.sensors) {
    const log = "file" in sensor && (await SENSOR_KINDS[sensor.type].read?.(open(sensor.file), sensor, kind.dimension));
    const none = { source: sensor.type, epoch: motionLog.epoch, time: new Float64Array(), columns: {}, findings: [] };
    logs.push(log ? align(log, nominalValue(sensor.delay ?? 0)[0]) : none);
  }

  const placed = logs.filter((_, i) => SENSOR_KINDS[config.sensors[i].type].isPlace);
  const world = chooseWorld(config.earth, placed, motionLog.time[0]);
  checkOutputFormats(config.output, world);
  checkRotation(config, world.origin !== undefined);
  kind.review?.(motionConfig, motionLog, world);
  const motion = motionFeed(makeMotion(motionConfig, world), motionLog);
  const sensors = makeSensors(config.sensors, motion.model, world).map((sensor, i) => sensorFeed(sensor, logs[i]));
  const truthForms = motion.model.parts.includes("position") ? [] : [ATTITUDE_FORM];
  const truth =
    config.truth && align(await readLogOrPlain(open(config.truth.file), "poses", truthForms, config.truth), 0);
  const findings = [
    ...[motionLog, ...logs, ...(truth ? [truth] : [])].flatMap((log) => log.findings),
    ...reportGaps(motion),
    ...(motion.model.parts.includes("velocity") ? reportCurvature(world, sensors) : []),
    ...config.sensors.flatMap((sensor, i) => SENSOR_KINDS[sensor.type].review?.(sensor, logs[i]) ?? []),
  ];
  return { motion, sensors, truth, world, findings };
}
