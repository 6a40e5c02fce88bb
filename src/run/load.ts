import { InputError } from "../core/errors.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { likelyClockFault } from "../io/clocks.js";
import type { InputSource } from "../io/file.js";
import { readImuNoise, readLog } from "../io/logs/read.js";
import { type Log, rowsBefore, stampText, usualInterval, withEpoch } from "../io/series.js";
import { nominalValue } from "../models/parameter.js";
import type { CheckedConfig } from "./config/schema.js";
import type { MotionFeed, SensorFeed } from "./feeds.js";
import { isHole } from "./inputs.js";
import { gnssKind } from "./kinds/gnss.js";
import { imuFeed } from "./kinds/imu.js";
import type { SensorKind } from "./kinds/kind.js";
import { type World, chooseWorld } from "./world.js";

type SensorConfig = CheckedConfig["sensors"][number];

const SENSOR_KINDS: Record<SensorConfig["type"], SensorKind<SensorConfig>> = { gnss: gnssKind };

/** Seconds. */
const MAX_MOTION_INTERVAL = 1;
const MAX_HOLE = 60;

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

function reportHoles({ log: { source, epoch, time }, interval }: MotionFeed): Finding[] {
  let [count, longest, after] = [0, 0, 0];
  for (let row = 1; row < time.length; row++) {
    const dt = time[row] - time[row - 1];
    if (!isHole(dt, interval)) continue;
    count++;
    if (dt > longest) [longest, after] = [dt, time[row - 1]];
  }
  if (!count) return [];
  const hole = `${source} has no samples for ${rounded(longest)} s after t = ${stampText(epoch, after)}`;
  if (longest > MAX_HOLE)
    throw new InputError("file", `${hole}; at most ${MAX_HOLE} s can be bridged. Split the log there.`);
  const others = count > 1 ? `, and ${counted(count - 1, "shorter hole")}` : "";
  return [{ code: "gap", message: `${hole}${others}; uncertainty was widened to cover ${count > 1 ? "them" : "it"}.` }];
}

export async function loadRecording(config: CheckedConfig, open: (path: string) => InputSource): Promise<Recording> {
  const { file, accelFile, noiseFile } = config.motion;
  const noise = noiseFile ? await readImuNoise(open(noiseFile)) : undefined;
  const accelInput = accelFile ? open(accelFile) : undefined;
  const motionLog = await readLog(open(file), "imu", { ...config.motion, accelInput });
  checkRate(motionLog);
  const align = (log: Log, delay: number): Log => {
    const aligned = withEpoch(log, motionLog.epoch);
    checkOverlap(motionLog, aligned, delay);
    return aligned;
  };
  const logs: Log[] = [];
  for (const sensor of config.sensors) {
    logs.push(
      align(await SENSOR_KINDS[sensor.type].read(open(sensor.file), sensor), nominalValue(sensor.delay ?? 0)[0]),
    );
  }
  const truth = config.truth && align(await readLog(open(config.truth.file), "poses", config.truth), 0);

  const findings = [motionLog, ...logs, ...(truth ? [truth] : [])].flatMap((log) => log.findings);
  const context = { world: chooseWorld(config.earth, logs, motionLog.time[0]), findings };
  const motion = imuFeed({ ...noise, ...config.motion }, motionLog, context);
  findings.push(...reportHoles(motion));
  const sensors = config.sensors.map((sensor, i) => ({
    ...SENSOR_KINDS[sensor.type].feed(sensor, logs[i], context),
    gate: sensor.gate,
  }));
  return { motion, sensors, truth, ...context };
}
