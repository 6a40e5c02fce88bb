import { type KeySet, checkOptions, onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { TABLE } from "../formats/list.js";
import { UnknownColumnsError, badRows, noData } from "../findings.js";
import { type LogReader, readAll } from "../../core/series.js";
import type { InputSource } from "../file.js";
import type { TableOptions } from "../table/columns.js";
import { joinOnStamps } from "./imu.js";
import { optionsForHalf, readCandidate } from "./options.js";
import { recognize } from "./recognize.js";
import { type Scan, attempt, scanSource } from "./scan.js";
import type { StatedOptions } from "./stated.js";
import { type ImuNoise, LOG_KINDS, type LogContents, type LogKind, type LogOptions } from "./stream.js";
import type { LogStream, StreamCandidate, PartKind } from "./stream.js";

const NOUNS: Record<PartKind, string> = {
  imu: "IMU samples",
  gnss: "GNSS fixes",
  poses: "poses",
  odometry: "odometry",
  magnetometer: "magnetometer samples",
  barometer: "barometer samples",
  airspeed: "airspeeds",
  gyro: "gyro samples",
  accel: "accelerometer samples",
};

export const LOG_KEYS: KeySet<LogOptions> = { columns: true, units: true, topic: true, accelInput: true };

/** Those keys of a configuration's entry that say how its log is read. */
export const logOptionsIn = (entry: LogOptions): LogOptions => onlyKeys(entry, LOG_KEYS);

const ranked = (candidates: StreamCandidate[], kind: PartKind): StreamCandidate[] =>
  candidates.filter((candidate) => candidate.kind === kind).sort((a, b) => b.rank - a.rank);

function joinedCandidate(gyro: StreamCandidate, accel: StreamCandidate): StreamCandidate {
  const read: StreamCandidate["read"] = (options) =>
    joinOnStamps(
      readCandidate(gyro, optionsForHalf(options, "gyro")),
      readCandidate(accel, optionsForHalf(options, "accel")),
    );
  return { ...gyro, kind: "imu", isTable: true, read, open: undefined };
}

/** By rank. A gyro is paired into an IMU with the accelerometer that shares its topic's prefix, or else the first. */
function candidatesOfKind({ candidates }: Scan, kind: PartKind): StreamCandidate[] {
  const accels = ranked(candidates, "accel");
  if (kind !== "imu" || !accels.length) return ranked(candidates, kind);
  const joined = ranked(candidates, "gyro").map((gyro) => {
    const folder = gyro.topic?.replace(/[^/]*gyr.*$/i, "") ?? "";
    return joinedCandidate(gyro, accels.find(({ topic }) => topic?.startsWith(folder)) ?? accels[0]);
  });
  return ranked([...candidates, ...joined], "imu");
}

/** The finding for a choice that the user did not make. The first of `topics` was taken. */
export function defaultChoice(
  name: string,
  kind: PartKind,
  topics: (string | undefined)[],
  setting: string,
): Finding[] {
  if (topics.length < 2) return [];
  const message = `${name} has ${NOUNS[kind]} in ${topics.slice(0, 8).join(", ")}; the first was taken. Choose with ${setting}.`;
  return [{ code: "assumed", message }];
}

/** The slash that a ROS topic begins with may be left out. */
export function isTopic(name: string | undefined, wanted: string): boolean {
  return name?.replace(/^\//, "") === wanted.replace(/^\//, "");
}

const MOST_SKIPPED_NAMED = 3;

/** Why a folder's tables of numbers were not read; with `all`, its other files too. */
function skippedFiles({ skipped }: Scan, all: boolean): Finding[] {
  const tables = skipped.filter((error) => error instanceof UnknownColumnsError);
  const causes = [...new Set([...tables, ...(all ? skipped : [])])].map(({ message }) => message.split("\n"));
  const named = causes.slice(0, MOST_SKIPPED_NAMED).map(([cause]) => cause);
  const more = causes.length > named.length ? [`And ${counted(causes.length - named.length, "more file")}.`] : [];
  return causes.length ? [badRows(["Skipped:", ...named, ...more, ...causes[0].slice(1)].join(" "))] : [];
}

async function chooseCandidate(
  source: InputSource,
  kind: PartKind,
  topic?: string,
): Promise<[StreamCandidate, Finding[]]> {
  const scan = await scanSource(source, { kind, topic });
  const candidates = candidatesOfKind(scan, kind);
  const chosen = topic === undefined ? candidates[0] : candidates.find((candidate) => isTopic(candidate.topic, topic));
  if (chosen) {
    const topics = topic === undefined ? candidates.map((candidate) => candidate.topic) : [];
    return [chosen, [...scan.findings, ...defaultChoice(source.name, kind, topics, '"topic"')]];
  }
  if (scan.failures.length) throw scan.failures[0];
  const held = scan.candidates
    .slice(0, 20)
    .map((candidate) => NOUNS[candidate.kind] + (candidate.topic ? ` in ${candidate.topic}` : ""));
  const lacking = `${source.name} has no ${NOUNS[kind]}${topic === undefined ? "" : ` under the topic "${topic}"`}.`;
  const others = held.length ? [`It has ${held.join(", ")}.`] : [];
  throw noData([lacking, ...others].join(" "), [...scan.findings, ...skippedFiles(scan, !held.length)]);
}

function readerOf(
  candidate: StreamCandidate,
  origin: Pick<LogStream, "kind" | "input" | "accelInput">,
  options: TableOptions = {},
  scanFindings: Finding[] = [],
): LogReader<LogStream> {
  const { format, topic } = candidate;
  const about = { ...origin, format, ...(topic !== undefined && { topic }) };
  return {
    *chunks(rows) {
      const earlier = [...scanFindings];
      for (const chunk of candidate.open?.(options).chunks(rows) ?? [
        { ...readCandidate(candidate, options), progress: 1 },
      ]) {
        const { source, epoch, time, columns, heightAbove, unstatedUnits = [], leverArms, progress } = chunk;
        const findings = [...earlier.splice(0), ...chunk.findings];
        const log = { source, epoch, time, columns, findings, ...(heightAbove && { heightAbove }) };
        yield { ...log, ...about, ...(leverArms && { leverArms }), unstatedUnits, progress };
      }
    },
  };
}

/** As `readLog`, in chunks. The stream is chosen here; its header and rows are checked as the chunks are read. */
export async function openLog(
  input: InputSource,
  kind: LogKind,
  options: LogOptions = {},
): Promise<LogReader<LogStream>> {
  checkOptions(options, LOG_KEYS, "readLog");
  const { topic, accelInput } = options;
  if (!LOG_KINDS.includes(kind)) {
    throw new InputError("invalid-argument", `"${kind}" is no kind of log. The kinds are ${LOG_KINDS.join(", ")}.`);
  }
  if (kind !== "imu" || !accelInput) {
    const [candidate, findings] = await chooseCandidate(input, kind, topic);
    return readerOf(candidate, { kind, input }, options, findings);
  }
  const [gyro, gyroFindings] = await chooseCandidate(input, "gyro", topic);
  const [accel, accelFindings] = await chooseCandidate(accelInput, "accel");
  return readerOf(joinedCandidate(gyro, accel), { kind, input, accelInput }, options, [
    ...gyroFindings,
    ...accelFindings,
  ]);
}

/**
 * Reads one log from a file, a folder or a zip archive in any supported format, which is recognised by its content.
 * Stamps increase, and numbers are in SI units wherever the source states its own. What was skipped or assumed is in
 * `findings`. If the source has several streams of the kind and no `topic` is given, a finding says which was taken.
 */
export async function readLog(source: InputSource, kind: LogKind, options: LogOptions = {}): Promise<LogStream> {
  return readAll(await openLog(source, kind, options));
}

/** Reads an IMU's noise values from a Kalibr YAML file, or from the first one in a folder or a zip archive. */
export async function readImuNoise(source: InputSource): Promise<ImuNoise> {
  const { readKalibr } = await import("../formats/kalibr.js");
  const isPacked = "files" in source || ["zip", "gzip", "zstd"].includes(recognize(source).name);
  if (!isPacked) return readKalibr(source);
  const [file] = (await scanSource(source)).noiseFiles;
  if (file) return readKalibr(file);
  throw new InputError("file", `${source.name} has no Kalibr file with an IMU's noise values.`);
}

/** Joins a gyro and an accelerometer that came in different sources, and reports a half that is left over. */
function joinAcross(scans: Map<InputSource, Scan>, findings: Finding[]): LogStream[] {
  const [gyros, accels] = (["gyro", "accel"] as const).map((half) =>
    [...scans]
      .filter(([, scan]) => !candidatesOfKind(scan, "imu").length)
      .flatMap(([input, { candidates }]) =>
        ranked(candidates, half)
          .slice(0, 1)
          .map((candidate) => ({ input, candidate })),
      ),
  );
  const pairs = Math.min(gyros.length, accels.length);
  for (const { input, candidate } of [...gyros.slice(pairs), ...accels.slice(pairs)]) {
    const lacking = NOUNS[candidate.kind === "gyro" ? "accel" : "gyro"];
    findings.push(badRows(`${input.name} has ${NOUNS[candidate.kind]}, but no ${lacking} go with them.`));
  }
  return gyros
    .slice(0, pairs)
    .map(({ input, candidate }, i) =>
      readAll(
        readerOf(joinedCandidate(candidate, accels[i].candidate), { kind: "imu", input, accelInput: accels[i].input }),
      ),
    );
}

/** Whether a file's content names a format. If such a file cannot be read, it is a damaged log. */
async function hasKnownFormat(input: InputSource): Promise<boolean> {
  return "files" in input || ((await attempt([], () => recognize(input))) ?? TABLE) !== TABLE;
}

/**
 * Reads every stream that the sources hold. A separate gyro and accelerometer become one IMU, on the gyro's stamps.
 * A source that is no log is skipped with a finding, unless all are. A log that gives nothing is refused; a stream that
 * cannot be read beside others of its source that can is a finding.
 */
export function readLogs(sources: readonly InputSource[]): Promise<LogContents> {
  return readLogsAs(sources);
}

/** As `readLogs`, with what the user states of the tables. */
export async function readLogsAs(sources: readonly InputSource[], stated?: StatedOptions): Promise<LogContents> {
  const contents: LogContents = { streams: [], findings: [] };
  const scans = new Map<InputSource, Scan>();
  const noLogs: InputError[] = [];
  for (const input of sources) {
    const scan = await attempt(noLogs, () => scanSource(input, undefined, stated));
    if (!scan && (await hasKnownFormat(input))) throw noLogs[noLogs.length - 1];
    if (!scan) continue;
    const { failures, noiseFiles, candidates } = scan;
    scans.set(input, scan);
    let found = candidates.filter(({ kind }) => kind === "gyro" || kind === "accel").length;
    for (const kind of LOG_KINDS) {
      for (const candidate of candidatesOfKind(scan, kind)) {
        const stream = await attempt(failures, () => readAll(readerOf(candidate, { kind, input }, {}, scan.findings)));
        if (stream) found = contents.streams.push(stream);
      }
    }
    if (noiseFiles.length) {
      const values = await attempt(failures, () => readImuNoise(noiseFiles[0]));
      if (values) contents.noise ??= { values, input };
      if (values) found++;
    }
    if (!found) {
      const lacking = `${input.name} holds no IMU samples, GNSS fixes, poses or odometry.`;
      if (failures.length) throw failures[0];
      const refusal = noData(lacking, [...scan.findings, ...skippedFiles(scan, true)]);
      if (scan.findings.length) throw refusal;
      noLogs.push(refusal);
      continue;
    }
    contents.findings.push(...skippedFiles(scan, false));
    contents.findings.push(...failures.map(({ message }) => badRows(`Not read: ${message}`)));
  }
  if (noLogs.length && noLogs.length === sources.length) {
    const causes = noLogs.slice(0, MOST_SKIPPED_NAMED).map(({ message }) => message);
    throw new InputError(noLogs[0].code, causes.join("\n"));
  }
  contents.findings.push(...noLogs.map(({ message }) => badRows(`Skipped: ${message.replaceAll("\n", " ")}`)));
  contents.streams.unshift(...joinAcross(scans, contents.findings));
  return contents;
}
