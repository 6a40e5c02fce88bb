// A trajectory in the formats that other tools read.
import { isCalendarTime } from "../clocks.js";
import type { ByteSink } from "../file.js";
import { GrowingArray } from "../../core/growing-array.js";
import type { HeightReference, Series } from "../../core/series.js";
import { InputError } from "../../core/errors.js";
import { TextWriter } from "../text/writer.js";

export const TRACK_FORMATS = ["tum", "gpx", "kml", "geojson"] as const;

/** `tum` needs poses; the others need `lat, lon, height`. */
export type TrackFormat = (typeof TRACK_FORMATS)[number];

/** A trajectory or a log. */
export interface Track extends Series {
  /** What its `height` is measured from. Default: "ellipsoid". */
  heightAbove?: HeightReference;
}

const HEIGHT_NOTES: Record<HeightReference, string> = {
  ellipsoid: "Heights are in metres above the WGS84 ellipsoid.",
  "sea-level": "Heights are in metres above sea level.",
  unstated: "Heights are in metres, above the same reference as in the GNSS log, which does not say which it is.",
};

/** Takes a track in consecutive blocks of rows, which the caller may reuse after `write`. */
export interface TrackWriter {
  write(block: Track): void;
  end(): void;
}

/** Writes a format's header, given the first block, and returns the writer of all rows. */
type StartTrack = (writer: TextWriter, first: Required<Track>) => TrackWriter;

type Point = [lon: number, lat: number, height: number];

/** From -180 up to, but without, 180, also after rounding. */
const wrapped = (lon: number): number => lon - 360 * Math.floor((lon + 180 + 1e-9) / 360);

function writePoint(writer: TextWriter, [lon, lat, height]: Point): void {
  writer.fixed(lon, 9);
  writer.text(",");
  writer.fixed(lat, 9);
  writer.text(",");
  writer.fixed(height, 4);
}

const startTum: StartTrack = (writer) => {
  writer.text("# Body to world, in metres. z is up from the local origin.\n# timestamp tx ty tz qx qy qz qw\n");
  const write = ({ epoch, time, columns: { x, y, z, qx, qy, qz, qw, yaw } }: Track): void => {
    for (let row = 0; row < time.length; row++) {
      const rotation = qw
        ? [qx[row], qy[row], qz[row], qw[row]]
        : [0, 0, Math.sin(yaw[row] / 2), Math.cos(yaw[row] / 2)];
      writer.fixed(time[row], 9, epoch);
      for (const value of [x[row], y[row], z?.[row] ?? 0, ...rotation]) {
        writer.text(" ");
        writer.fixed(value, 9);
      }
      writer.text("\n");
    }
  };
  return { write, end() {} };
};

/** With microseconds, which Date does not keep. */
function isoTime(epoch: number, time: number): string {
  const microseconds = Math.round(time * 1e6);
  const seconds = Math.floor(microseconds / 1e6);
  const fraction = String(microseconds - 1e6 * seconds).padStart(6, "0");
  return `${new Date(1000 * (epoch + seconds)).toISOString().slice(0, 19)}.${fraction}Z`;
}

const startGpx: StartTrack = (writer, { heightAbove }) => {
  writer.text(
    '<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1" creator="lienav" xmlns="http://www.topografix.com/GPX/1/1">\n',
  );
  writer.text(`<trk><name>lienav</name><desc>${HEIGHT_NOTES[heightAbove]}</desc><trkseg>\n`);
  // GPX adds the geoid's height to the elevation, so with 0 a reader gets our height above the ellipsoid back.
  const geoid = heightAbove === "ellipsoid" ? "<geoidheight>0</geoidheight>" : "";
  const write = ({ epoch, time, columns: { lat, lon, height } }: Track): void => {
    for (let row = 0; row < time.length; row++) {
      writer.text('<trkpt lat="');
      writer.fixed(lat[row], 9);
      writer.text('" lon="');
      writer.fixed(wrapped(lon[row]), 9);
      writer.text('"><ele>');
      writer.fixed(height[row], 4);
      const stamp = isCalendarTime(epoch + time[row]) ? `<time>${isoTime(epoch, time[row])}</time>` : "";
      writer.text(`</ele>${stamp}${geoid}</trkpt>\n`);
    }
  };
  return { write, end: () => writer.text("</trkseg></trk>\n</gpx>\n") };
};

const startKml: StartTrack = (writer, { heightAbove, columns }) => {
  // KML's absolute heights are above sea level; any others would put the line tens of metres off the ground.
  const mode = heightAbove === "sea-level" ? "absolute" : "clampToGround";
  writer.text('<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n');
  writer.text(`<Placemark><name>lienav</name><description>${HEIGHT_NOTES[heightAbove]}</description>\n`);
  writer.text(`<LineString><altitudeMode>${mode}</altitudeMode><coordinates>\n`);
  const first: Point = [wrapped(columns.lon[0]), columns.lat[0], columns.height[0]];
  let count = 0;
  const add = (point: Point): void => {
    writePoint(writer, point);
    writer.text("\n");
    count++;
  };
  return {
    write: ({ columns: { lat, lon, height } }) =>
      lat.forEach((_, row) => add([wrapped(lon[row]), lat[row], height[row]])),
    end() {
      // A LineString needs two points.
      if (count === 1) add(first);
      writer.text("</coordinates></LineString></Placemark>\n</kml>\n");
    },
  };
};

/** RFC 7946 asks for a line that crosses longitude 180° to be cut there. */
function writeGeoJson(
  writer: TextWriter,
  { epoch, time, columns: { lat, lon, height }, heightAbove }: Required<Track>,
): void {
  const pointAt = (row: number): Point => [wrapped(lon[row]), lat[row], height[row]];
  const crosses = (row: number): boolean => row > 0 && Math.abs(wrapped(lon[row]) - wrapped(lon[row - 1])) > 180;
  const isCut = time.some((_, row) => crosses(row));
  const add = (before: string, point: Point): void => {
    writer.text(`${before}[`);
    writePoint(writer, point);
    writer.text("]");
  };
  const properties = {
    start: epoch + time[0],
    end: epoch + time[time.length - 1],
    heightAbove,
    description: HEIGHT_NOTES[heightAbove],
  };
  writer.text(`{"type":"Feature","properties":${JSON.stringify(properties)},\n"geometry":`);
  add(`{"type":"${isCut ? "Multi" : ""}LineString","coordinates":${isCut ? "[[" : "["}\n`, pointAt(0));
  for (let row = Math.min(1, time.length - 1); row < time.length; row++) {
    if (crosses(row)) {
      const [from, to] = [pointAt(row - 1), pointAt(row)];
      const edge = 180 * Math.sign(from[0]);
      const share = (edge - from[0]) / (to[0] + 2 * edge - from[0]);
      const [, latitude, up] = from.map((value, i) => value + share * (to[i] - value));
      add(",\n", [edge, latitude, up]);
      add("],[\n", [-edge, latitude, up]);
    }
    add(",\n", pointAt(row));
  }
  writer.text(`\n${isCut ? "]]" : "]"}}}\n`);
}

/** The header depends on all points, so they are kept until the end. */
const startGeoJson: StartTrack = (writer, { epoch, heightAbove }) => {
  const stores = [0, 1, 2, 3].map(() => new GrowingArray());
  return {
    write: ({ time, columns: { lat, lon, height } }) =>
      [time, lat, lon, height].forEach((column, i) => stores[i].pushAll(column)),
    end() {
      const [time, lat, lon, height] = stores.map((store) => store.view());
      writeGeoJson(writer, { epoch, time, columns: { lat, lon, height }, heightAbove });
    },
  };
};

const WRITERS = { tum: startTum, gpx: startGpx, kml: startKml, geojson: startGeoJson };

/** The writer of a track in blocks with the same epoch and columns. Call `end` after the last block. */
export function trackWriter(format: TrackFormat, sink: ByteSink): TrackWriter {
  if (!TRACK_FORMATS.includes(format)) {
    throw new InputError(
      "invalid-argument",
      `"${format}" is no format for a track. They are ${TRACK_FORMATS.join(", ")}.`,
    );
  }
  const writer = new TextWriter(sink);
  let rows: TrackWriter | undefined;
  let needs = format === "tum" ? ["x", "y", "qw"] : ["lat", "lon", "height"];
  const refusal = (): InputError =>
    new InputError("invalid-argument", `A track in ${format} format needs rows with ${needs.join(", ")}.`);
  return {
    write(block) {
      if (format === "tum" && "yaw" in block.columns) needs = ["x", "y", "yaw"];
      if (needs.some((key) => !block.columns[key])) throw refusal();
      if (!block.time.length) return;
      rows ??= WRITERS[format](writer, { ...block, heightAbove: block.heightAbove ?? "ellipsoid" });
      rows.write(block);
    },
    end() {
      if (!rows) throw refusal();
      rows.end();
      writer.flush();
    },
  };
}

/** Writes a trajectory for other tools. The file says which height it holds. */
export function writeTrack(sink: ByteSink, track: Track, format: TrackFormat): void {
  const writer = trackWriter(format, sink);
  writer.write(track);
  writer.end();
}
