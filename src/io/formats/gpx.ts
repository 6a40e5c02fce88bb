// The track points of GPX 1.0 and 1.1, through a streaming XML parser that expands no entities of the file's own.
import { SaxesParser } from "saxes";
import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { badRows } from "../findings.js";
import type { InputFile } from "../file.js";
import { FIX, addGeoidSeparation, usableFixes } from "../logs/fixes.js";
import { LogRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { type Log, selectRows } from "../../core/series.js";
import { textChunks, textHead } from "../text/decode.js";
import { MAX_NESTING, tooDeep } from "../text/nesting.js";
import { decimalText } from "../text/number.js";
import { parseClock } from "../text/stamp.js";

/** Between two tags, the parser holds everything. */
const MAX_TEXT_BYTES = 1 << 24;
/** The log's columns, and the attributes and elements of a point that fill them. */
const FIELDS = {
  lat: "lat",
  lon: "lon",
  height: "ele",
  separation: "geoidheight",
  hdop: "hdop",
  speed: "speed",
  course: "course",
};
const KINDS = new Map<string | undefined, number>([
  ["none", FIX.none],
  ["dgps", FIX.differential],
]);

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Calls `visit` with each track point's attributes and elements. Returns what is wrong with the XML, if anything. */
function forEachPoint(file: InputFile, visit: (point: Map<string, string>) => void): string | undefined {
  const parser = new SaxesParser();
  let point: Map<string, string> | undefined;
  let [depth, pointDepth, text, sinceTag] = [0, 0, "", 0];
  let fault: string | undefined;
  let faults = 0;
  parser.on("error", ({ message }) => {
    fault ??= `is not well-formed XML on line ${parser.line} (${message.replace(/^[\d:]+ |\.$/g, "").slice(0, 100)})`;
    if (++faults > 1000) throw new InputError("file", `${file.name} ${fault}.`);
  });
  parser.on("text", (more) => (text += more));
  parser.on("cdata", (more) => (text += more));
  parser.on("opentag", ({ name, attributes }) => {
    [text, sinceTag] = ["", 0];
    if (++depth > MAX_NESTING) throw tooDeep(file.name);
    if (withoutPrefix(name) === "trkpt") [point, pointDepth] = [new Map(Object.entries(attributes)), depth];
  });
  parser.on("closetag", ({ name }) => {
    // Extensions, which lie deeper, have their own meanings for the same names.
    if (depth === pointDepth + 1) point?.set(withoutPrefix(name), text.trim());
    if (point && depth === pointDepth) visit(point);
    if (depth-- === pointDepth) point = undefined;
  });
  // Only numbers and dates are used, so another encoding does no harm, and entities can be blanked out. A bare
  // ampersand in a name would otherwise swallow the rest of the file.
  const decoder = new TextDecoder();
  let isFirst = true;
  for (const chunk of textChunks(file)) {
    const piece = decoder.decode(chunk, { stream: true }).replaceAll("&", "?");
    parser.write(isFirst ? piece.trimStart() : piece);
    isFirst = false;
    sinceTag += chunk.length;
    if (sinceTag > MAX_TEXT_BYTES)
      throw new InputError("too-large", `${file.name} has more than ${MAX_TEXT_BYTES} bytes between two tags.`);
  }
  return fault ?? (depth > 0 ? "is cut short" : undefined);
}

function readGpx(file: InputFile): Log {
  const rows = new LogRows([...Object.keys(FIELDS), "fix"]);
  let untimed = 0;
  const fault = forEachPoint(file, (point) => {
    const stamp = parseClock(point.get("time") ?? "");
    if (point.get("fix") === "2d") point.delete("ele");
    const values = Object.values(FIELDS).map((name) => Number(decimalText(point.get(name) ?? "")));
    if (stamp?.hasDate) rows.add(stamp.whole, stamp.fraction, [...values, KINDS.get(point.get("fix")) ?? NaN]);
    else untimed++;
  });
  if (!rows.count)
    throw new InputError("file", `${file.name} has no track points with a time${fault ? `, and ${fault}` : ""}.`);
  const findings: Finding[] = [];
  if (fault) findings.push(badRows(`${file.name} ${fault}; the points that could be read were kept.`));
  if (untimed) findings.push(badRows(`${file.name}: ${counted(untimed, "point")} without a time left out.`));

  // A file's tracks need not be in time order.
  const unsorted = rows.log(file.name, findings);
  const order = Int32Array.from(unsorted.time.keys()).sort((a, b) => unsorted.time[a] - unsorted.time[b]);
  return usableFixes(addGeoidSeparation(selectRows(unsorted, order)));
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  // An earlier result that lies in the same folder is the last choice.
  const rank = textHead(file).includes('creator="lienav"') ? 0 : file.size / 10;
  return [{ kind: "gnss", format: "gpx", rank, read: () => readGpx(file) }];
}
