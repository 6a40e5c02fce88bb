// Which of the files' streams are fused, and in what unit they count time.
import { SENSORS } from "../catalog/index.js";
import { InputError } from "../core/errors.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import type { InputSource } from "../io/file.js";
import { logOptionsIn, readLog, readLogs } from "../io/logs/read.js";
import type { LogKind, LogOptions, LogStream } from "../io/logs/stream.js";
import { usualInterval } from "../core/series.js";
import { applySetting } from "../config/parse.js";
import { setValue, valueAt } from "../config/paths.js";
import { CONFIG_VERSION } from "../config/schema.js";
import type { RunConfig } from "../config/types.js";
import { Draft } from "./draft.js";

/** A stream that is fused, and the entry of the configuration that describes it. */
interface Role {
  kind: LogKind;
  key: string;
  noun: string;
}

/** The types of sensor that `fuse` proposes, in the order in which it writes them. */
const PROPOSED = Object.entries(SENSORS).flatMap(([type, { fuse }]) => (fuse ? [{ type, ...fuse }] : []));
const TIME_UNITS = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 };
/** Seconds. An IMU's interval is between these; a slower one misses too much of a vehicle's motion. */
const [FASTEST_IMU, SLOWEST_IMU] = [0.00021, 0.21];
const [FASTEST_GNSS, SLOWEST_GNSS] = [0.004, 30];

export interface Streams {
  draft: Draft;
  imu: LogStream;
  gnss: LogStream;
  /** About files and streams that are not used. */
  findings: Finding[];
}

type Open = (path: string) => InputSource;

const spanOf = ({ time }: LogStream): number => time[time.length - 1] - time[0];

async function readAsDrafted(draft: Draft, { kind, key }: Role, open: Open): Promise<LogStream> {
  const config = await draft.checked();
  const options = valueAt(config, key) as LogOptions & {
    file: string;
    accelFile?: string;
  };
  const accelInput = options.accelFile === undefined ? undefined : open(options.accelFile);
  return readLog(open(options.file), kind, logOptionsIn({ ...options, accelInput }));
}

/** Fills in the files and topics, and returns the streams that it read on the way and that need no options. */
async function chooseFiles(
  config: RunConfig,
  roles: readonly Role[],
  files: readonly string[],
  open: Open,
  findings: Finding[],
): Promise<Partial<Record<LogKind, LogStream>>> {
  const given = (key: string): unknown => valueAt(config, key);
  // A file that the settings name may need them to be read at all.
  const named = ["motion.accelFile", ...roles.map(({ key }) => `${key}.file`)].map(given);
  const paths = new Map([...new Set(files)].flatMap((file) => (named.includes(file) ? [] : [[open(file), file]])));
  const { streams, noise, findings: unread } = await readLogs([...paths.keys()]);
  findings.push(...unread);
  if (noise && !given("motion.noiseFile")) setValue(config, "motion.noiseFile", paths.get(noise.input));

  const chosen: Partial<Record<LogKind, LogStream>> = {};
  for (const { kind, key, noun } of roles) {
    if (given(`${key}.file`)) continue;
    const [stream, ...others] = streams.filter((each) => each.kind === kind);
    if (!stream) {
      const held = streams.map((each) => `${each.kind} in ${each.source}`).join(", ") || "no whole stream";
      const lacking = `fuse needs IMU samples and GNSS fixes, and found no ${noun}: only ${held}.`;
      const advice = `For a table with other column names, set ${key}.file and ${key}.columns.`;
      throw new InputError("file", [lacking, ...unread.map(({ message }) => message), advice].join("\n"));
    }
    if (!["topic", "columns", "units", "accelFile"].some((option) => given(`${key}.${option}`))) chosen[kind] = stream;
    setValue(config, `${key}.file`, paths.get(stream.input));
    if (stream.accelInput) setValue(config, `${key}.accelFile`, paths.get(stream.accelInput));
    if (!others.length || given(`${key}.topic`)) continue;
    if (others.some(({ input }) => input === stream.input)) setValue(config, `${key}.topic`, stream.topic);
    const nameOf = ({ input, topic }: LogStream): string => [paths.get(input), topic].filter(Boolean).join(" ");
    const unused = `${others.slice(0, 8).map(nameOf).join(", ")} ${others.length > 1 ? "were" : "was"} not used`;
    const message = `The ${noun} were taken from ${nameOf(stream)}; ${unused}. Choose with ${key}.file and ${key}.topic.`;
    findings.push({ code: "assumed", message });
  }
  return chosen;
}

/** Takes the lever arm that a bag states, unless the user gives one. One of 0 is a placeholder as a rule. */
function adoptLeverArm(config: RunConfig, key: string, imu?: LogStream, gnss?: LogStream): Finding[] {
  const arm = imu?.input === gnss?.input ? gnss?.leverArms?.[imu?.topic ?? ""] : undefined;
  const stated = arm?.map((metres) => Number(metres.toFixed(3)) + 0);
  if (!stated?.some(Boolean) || valueAt(config, key) !== undefined) return [];
  setValue(config, key, stated);
  return [
    {
      code: "assumed",
      message: `The lever arm [${stated.join(", ")}] m was taken from /tf_static. Change it with ${key}.`,
    },
  ];
}

/** The unit that gives the IMU a usual rate, or the receiver about the IMU's span. */
function timeUnitOf(
  stream: LogStream,
  imuSpan: number | undefined,
  beside?: LogStream,
): keyof typeof TIME_UNITS | undefined {
  const interval = usualInterval(stream.time);
  const units = Object.entries(TIME_UNITS) as [keyof typeof TIME_UNITS, number][];
  if (imuSpan === undefined) {
    // An IMU at 2 Hz in ms looks like one at 2 kHz in µs. Fixes that count alike tell the two apart.
    const isAlike = beside && Math.abs(Math.log10(spanOf(beside) / spanOf(stream))) < 1;
    const fits = units.filter(([, size]) => interval * size > FASTEST_IMU && interval * size < 1);
    const possible = fits.filter(([, size]) => !isAlike || usualInterval(beside.time) * size > FASTEST_GNSS);
    return (possible.at(-1) ?? fits.at(-1))?.[0];
  }
  const apart = (size: number): number => Math.abs(Math.log((spanOf(stream) * size) / imuSpan));
  const possible = units.filter(([, size]) => interval * size > FASTEST_IMU && interval * size <= SLOWEST_GNSS);
  // Fixes in seconds may well cover days around a short IMU log.
  if (interval >= 0.02 && interval <= 2) return "s";
  return possible.sort((a, b) => apart(a[1]) - apart(b[1]))[0]?.[0];
}

/** True if the stream must be read again. */
function decideTimeUnit(draft: Draft, key: string, stream: LogStream, imuSpan?: number, beside?: LogStream): boolean {
  const unit = stream.unstatedUnits.includes("t") ? timeUnitOf(stream, imuSpan, beside) : undefined;
  if (!unit || unit === "s") return false;
  const [interval, size] = [usualInterval(stream.time), TIME_UNITS[unit]];
  const rows = `${rounded(1 / (interval * size))} rows a second for ${rounded(spanOf(stream) * size)} s`;
  draft.decide({
    subject: "time",
    code: "units",
    choice: `${stream.source} does not state its time unit; the stamps were read as ${unit}.`,
    evidence: `They step by ${rounded(interval)}, which makes ${rows}.`,
    settings: { [`${key}.units.t`]: unit },
  });
  return true;
}

/** Reads the files, and begins a configuration from them and the user's settings. */
export async function openStreams(files: readonly string[], settings: readonly string[], open: Open): Promise<Streams> {
  const config = {
    version: CONFIG_VERSION,
    motion: { type: "imu" },
    sensors: PROPOSED.map(({ type }) => ({ type })),
  } as RunConfig;
  for (const setting of settings) applySetting(config, setting);
  const sensors: unknown[] = Array.isArray(config.sensors) ? config.sensors : [];
  const indices = PROPOSED.map(({ type }) => sensors.findIndex((each) => valueAt(each, "type") === type));
  if (valueAt(config, "motion.type") !== "imu" || indices.includes(-1)) {
    const advice = "For other models, write a configuration and let lienav tune find its noise values.";
    throw new InputError("configuration", `fuse takes an IMU as the motion and GNSS as a sensor. ${advice}`);
  }
  const findings: Finding[] = [];
  const roles: Role[] = [
    { kind: "imu", key: "motion", noun: "IMU samples" },
    ...PROPOSED.map((each, i) => ({ ...each, key: `sensors.${indices[i]}` })),
  ];
  const read = await chooseFiles(config, roles, files, open, findings);
  const receiver = roles.find(({ kind }) => kind === "gnss");
  if (receiver) findings.push(...adoptLeverArm(config, `${receiver.key}.leverArm`, read.imu, read.gnss));
  const draft = new Draft(config);
  await draft.checked();

  const logs: LogStream[] = [];
  for (const role of roles) logs.push(read[role.kind] ?? (await readAsDrafted(draft, role, open)));
  const short = logs.find(({ time }) => time.length < 2);
  if (short)
    throw new InputError("file", `${short.source} has ${counted(short.time.length, "row")}; fuse needs at least two.`);
  for (const [i, role] of roles.entries()) {
    if (decideTimeUnit(draft, role.key, logs[i], i ? spanOf(logs[0]) : undefined, logs[1]))
      logs[i] = await readAsDrafted(draft, role, open);
  }
  const interval = usualInterval(logs[0].time);
  if (interval > SLOWEST_IMU) {
    const advice = "Record faster. If its stamps are in another unit, set motion.units.t.";
    throw new InputError(
      "file",
      `${logs[0].source} has a rate of ${rounded(1 / interval, 2)} Hz; fuse needs an IMU of 5 Hz or more. ${advice}`,
    );
  }
  return { draft, imu: logs[0], gnss: logs[1], findings };
}
