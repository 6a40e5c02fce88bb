import { type KeySet, checkOptions, onlyKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { type LogReader, readAll } from "../../core/series.js";
import type { InputSource } from "../file.js";
import type { TableOptions } from "../table/columns.js";
import { joinOnStamps } from "./imu.js";
import { optionsForHalf, readOffer } from "./options.js";
import { recognize } from "./recognize.js";
import { type Scan, attempt, scanSource } from "./scan.js";
import { type ImuNoise, LOG_KINDS, type LogContents, type LogKind, type LogOptions } from "./stream.js";
import type { LogStream, StreamCandidate, PartKind } from "./stream.js";

const NOUNS: Record<PartKind, string> = {
  imu: "IMU samples",
  gnss: "GNSS fixes",
  poses: "poses",
  odometry: "odometry",
  gyro: "gyro samples",
  accel: "accelerometer samples",
};

export const LOG_KEYS: KeySet<LogOptions> = { columns: true, units: true, topic: true, accelInput: true };

/** Those keys of a configuration's entry that say how its log is read. */
export const logOptionsIn = (entry: LogOptions): LogOptions => onlyKeys(entry, LOG_KEYS);

const ranked = (offers: StreamCandidate[], kind: PartKind): StreamCandidate[] =>
  offers.filter((offer) => offer.kind === kind).sort((a, b) => b.rank - a.rank);

function joinedOffer(gyro: StreamCandidate, accel: StreamCandidate): StreamCandidate {
  const read: StreamCandidate["read"] = (options) =>
    joinOnStamps(readOffer(gyro, optionsForHalf(options, "gyro")), readOffer(accel, optionsForHalf(options, "accel")));
  return { ...gyro, kind: "imu", isTable: true, read, open: undefined };
}

/** The best first. A gyro counts as an IMU with the accelerometer whose topic begins most like its own. */
function offersOfKind({ offers }: Scan, kind: PartKind): StreamCandidate[] {
  const accels = ranked(offers, "accel");
  if (kind !== "imu" || !accels.length) return ranked(offers, kind);
  const joined = ranked(offers, "gyro").map((gyro) => {
    const folder = gyro.topic?.replace(/[^/]*gyr.*$/i, "") ?? "";
    return joinedOffer(gyro, accels.find(({ topic }) => topic?.startsWith(folder)) ?? accels[0]);
  });
  return ranked([...offers, ...joined], "imu");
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

async function chooseOffer(source: InputSource, kind: PartKind, topic?: string): Promise<[StreamCandidate, Finding[]]> {
  const scan = await scanSource(source, { kind, topic });
  const offers = offersOfKind(scan, kind);
  const chosen = topic === undefined ? offers[0] : offers.find((offer) => isTopic(offer.topic, topic));
  if (chosen) {
    const topics = topic === undefined ? offers.map((offer) => offer.topic) : [];
    return [chosen, [...scan.findings, ...defaultChoice(source.name, kind, topics, '"topic"')]];
  }
  if (scan.failures.length) throw scan.failures[0];
  const held = scan.offers.slice(0, 20).map((offer) => NOUNS[offer.kind] + (offer.topic ? ` in ${offer.topic}` : ""));
  const lacking = `${source.name} has no ${NOUNS[kind]}${topic === undefined ? "" : ` under the topic "${topic}"`}.`;
  const others = held.length ? [`It has ${held.join(", ")}.`] : [];
  throw new InputError("file", [lacking, ...others, ...scan.findings.map(({ message }) => message)].join(" "));
}

function readerOf(
  offer: StreamCandidate,
  origin: Pick<LogStream, "kind" | "input" | "accelInput">,
  options: TableOptions = {},
  scanFindings: Finding[] = [],
): LogReader<LogStream> {
  const { format, topic } = offer;
  const about = { ...origin, format, ...(topic !== undefined && { topic }) };
  return {
    *chunks(rows) {
      const earlier = [...scanFindings];
      for (const chunk of offer.open?.(options).chunks(rows) ?? [{ ...readOffer(offer, options), progress: 1 }]) {
        const { source, epoch, time, columns, heightAbove, unstatedUnits = [], progress } = chunk;
        const findings = [...earlier.splice(0), ...chunk.findings];
        const log = { source, epoch, time, columns, findings, ...(heightAbove && { heightAbove }) };
        yield { ...log, ...about, unstatedUnits, progress };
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
    const [offer, findings] = await chooseOffer(input, kind, topic);
    return readerOf(offer, { kind, input }, options, findings);
  }
  const [gyro, gyroFindings] = await chooseOffer(input, "gyro", topic);
  const [accel, accelFindings] = await chooseOffer(accelInput, "accel");
  return readerOf(joinedOffer(gyro, accel), { kind, input, accelInput }, options, [...gyroFindings, ...accelFindings]);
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
  if (!("files" in source) && recognize(source).name !== "zip") return readKalibr(source);
  const [file] = (await scanSource(source)).noiseFiles;
  if (file) return readKalibr(file);
  throw new InputError("file", `${source.name} has no Kalibr file with an IMU's noise values.`);
}

/** Joins a gyro and an accelerometer that came in different sources, and reports a half that is left over. */
function joinAcross(scans: Map<InputSource, Scan>, findings: Finding[]): LogStream[] {
  const [gyros, accels] = (["gyro", "accel"] as const).map((half) =>
    [...scans]
      .filter(([, scan]) => !offersOfKind(scan, "imu").length)
      .flatMap(([input, { offers }]) =>
        ranked(offers, half)
          .slice(0, 1)
          .map((offer) => ({ input, offer })),
      ),
  );
  const pairs = Math.min(gyros.length, accels.length);
  for (const { input, offer } of [...gyros.slice(pairs), ...accels.slice(pairs)]) {
    const lacking = NOUNS[offer.kind === "gyro" ? "accel" : "gyro"];
    findings.push({
      code: "bad-rows",
      message: `${input.name} has ${NOUNS[offer.kind]}, but no ${lacking} go with them.`,
    });
  }
  return gyros
    .slice(0, pairs)
    .map(({ input, offer }, i) =>
      readAll(readerOf(joinedOffer(offer, accels[i].offer), { kind: "imu", input, accelInput: accels[i].input })),
    );
}

/**
 * Reads every stream that the sources hold. A separate gyro and accelerometer become one IMU, on the gyro's stamps.
 * A source that gives nothing is refused; a stream that cannot be read beside others that can is a finding.
 */
export async function readLogs(sources: readonly InputSource[]): Promise<LogContents> {
  const contents: LogContents = { streams: [], findings: [] };
  const scans = new Map<InputSource, Scan>();
  for (const input of sources) {
    const scan = await scanSource(input);
    const { failures, noiseFiles, offers } = scan;
    scans.set(input, scan);
    let found = offers.filter(({ kind }) => kind === "gyro" || kind === "accel").length;
    for (const kind of LOG_KINDS) {
      for (const offer of offersOfKind(scan, kind)) {
        const stream = await attempt(failures, () => readAll(readerOf(offer, { kind, input }, {}, scan.findings)));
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
      throw failures[0] ?? new InputError("file", [lacking, ...scan.findings.map(({ message }) => message)].join(" "));
    }
    contents.findings.push(
      ...failures.map(({ message }): Finding => ({ code: "bad-rows", message: `Not read: ${message}` })),
    );
  }
  contents.streams.unshift(...joinAcross(scans, contents.findings));
  return contents;
}
