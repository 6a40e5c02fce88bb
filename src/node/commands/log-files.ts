// `lienav inspect` and `lienav convert`.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { type StreamSummary, overlapFaults, summarizeStream } from "../../run/inspect.js";
import { distinctFindings, noData } from "../../io/findings.js";
import type { InputSource } from "../../io/file.js";
import { defaultChoice, isTopic, readLogsAs } from "../../io/logs/read.js";
import { StatedOptions, type TableFlags } from "../../io/logs/stated.js";
import { type ImuNoise, LOG_KINDS, type LogContents, type LogStream } from "../../io/logs/stream.js";
import { writeTable } from "../../io/table/write.js";
import { diskSource, pathsOf } from "../files.js";
import { reserveResults, writeResults } from "../result-folder.js";
import { FLAGS, withRemedies } from "./remedies.js";

export interface LogsSummary {
  version: 1;
  /** `file` is the table that `convert` wrote. */
  streams: (StreamSummary & { file?: string })[];
  noise?: ImuNoise;
  /** Those of every stream, and those about the files as a whole. */
  findings: Finding[];
}

function summaryOf(streams: LogsSummary["streams"], noise: ImuNoise | undefined, others: Finding[]): LogsSummary {
  const findings = distinctFindings([...streams.flatMap(({ findings }) => findings), ...others]);
  return { version: 1, streams, noise, findings };
}

async function readWithFlags(sources: InputSource[], flags: TableFlags): Promise<LogContents> {
  const files = sources.flatMap((source) => ("files" in source ? source.files : source));
  const stated = new StatedOptions(flags, files.length === 1);
  const contents = await withRemedies(
    FLAGS,
    () => readLogsAs(sources, stated),
    ({ streams, findings }) => [...streams.flatMap((stream) => stream.findings), ...findings],
  );
  stated.checkUsed(contents.findings);
  return contents;
}

export async function inspectFiles(files: readonly string[], flags: TableFlags = {}): Promise<LogsSummary> {
  const { streams, noise, findings } = await readWithFlags(files.map(diskSource), flags);
  return summaryOf(streams.map(summarizeStream), noise?.values, [...findings, ...overlapFaults(streams)]);
}

const nameOf = ({ topic, source }: LogStream): string => topic ?? source;

/** One stream of each kind: the one that a topic names, or else the default. */
function chooseStreams(streams: LogStream[], topics: readonly string[], findings: Finding[]): LogStream[] {
  const unknown = topics.find((topic) => !streams.some((stream) => isTopic(nameOf(stream), topic)));
  if (unknown !== undefined) {
    const known = [...new Set(streams.map(nameOf))].join(", ");
    throw new InputError("unknown-name", `--topic ${unknown}: there is no such stream. These can be read: ${known}.`);
  }
  return LOG_KINDS.flatMap((kind) => {
    const ofKind = streams.filter((stream) => stream.kind === kind);
    const named = topics.flatMap((topic) => ofKind.filter((stream) => isTopic(nameOf(stream), topic)));
    const candidates = named.length ? named : ofKind;
    findings.push(...defaultChoice("The input", kind, candidates.map(nameOf), "--topic"));
    return candidates.slice(0, 1);
  });
}

/** Writes a plain table for each kind of stream. On failure it changes no file. */
export async function convertFiles(
  files: readonly string[],
  { out, topic: topics = [], ...flags }: TableFlags & { out: string; topic?: readonly string[] },
): Promise<LogsSummary> {
  const sources = files.map(diskSource);
  const inputs = files.flatMap((file, i) => pathsOf(file, sources[i]));
  reserveResults(out, inputs, "summary.json");
  const { streams, noise, findings } = await readWithFlags(sources, flags);
  if (!streams.length) throw noData(`There is no log to convert in ${files.join(", ")}.`, findings);
  const chosen = chooseStreams(streams, topics, findings);
  return writeResults(out, inputs, (results) => {
    results.reserve(...chosen.map(({ kind }) => `${kind}.csv`));
    const written = chosen.map((stream) => {
      const file = `${stream.kind}.csv`;
      writeTable(results.open(file), stream);
      return { file, ...summarizeStream(stream) };
    });
    const summary = summaryOf(written, noise?.values, findings);
    results.writeJson("summary.json", summary);
    return summary;
  });
}
