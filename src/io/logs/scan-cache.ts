// Lets the streams of one source be read one after another without unpacking and parsing it again for each.
import type { InputSource } from "../file.js";
import type { Reading, StreamCandidate } from "./stream.js";

/** What `work` gives, or what it gave before under the same key. */
export type Memo = <Result>(key: string, work: () => Promise<Result>) => Promise<Result>;

const MEMOS = new WeakMap<InputSource, Memo>();

export const memoOf = (source: InputSource): Memo | undefined => MEMOS.get(source);

/** The same source, as an object whose scans are kept for as long as it is. The file must not change meanwhile. */
export function scannedOnce(source: InputSource): InputSource {
  if (MEMOS.has(source)) return source;
  const { name } = source;
  const own: InputSource =
    "files" in source
      ? { name, files: source.files }
      : { name, size: source.size, read: (offset, length) => source.read(offset, length) };
  const results = new Map<string, Promise<unknown>>();
  MEMOS.set(own, (key, work) => {
    if (!results.has(key)) results.set(key, work());
    return results.get(key) as ReturnType<typeof work>;
  });
  return own;
}

/** As `open`, but each path is opened and scanned once. */
export function openingOnce(open: (path: string) => InputSource): (path: string) => InputSource {
  const sources = new Map<string, InputSource>();
  return (path) => {
    const source = sources.get(path) ?? scannedOnce(open(path));
    sources.set(path, source);
    return source;
  };
}

/** For a candidate that may be read twice: each reader owns the arrays that it gets. */
export function withOwnArrays(candidate: StreamCandidate): StreamCandidate {
  const copy = (log: Reading): Reading => {
    const columns = Object.entries(log.columns).map(([key, column]) => [key, column.slice()] as const);
    return { ...log, time: log.time.slice(), columns: Object.fromEntries(columns) };
  };
  return { ...candidate, read: (options) => copy(candidate.read(options)) };
}
