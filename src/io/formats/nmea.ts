// NMEA 0183 from any talker. The sentences that share a time of day make one fix.
import type { Finding } from "../../core/findings.js";
import { noData } from "../findings.js";
import { DAY, startOfDay } from "../clocks.js";
import type { InputFile } from "../file.js";
import { FIX, UNKNOWN_HEIGHT_SIGMA, addGeoidSeparation, fixOfGgaQuality, usableFixes } from "../logs/fixes.js";
import { LogRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import type { Log } from "../../core/series.js";
import { forEachSentence } from "./nmea-sentences.js";

const KNOT = 1852 / 3600;
/** Epochs that stay open, since some receivers finish one after they have begun the next. */
const OPEN_EPOCHS = 3;
const KEYS = "lat lon height separation fix hdop sigma_north sigma_east sigma_up speed course date".split(" ");
const [LAT, LON, HEIGHT, SEPARATION, KIND, HDOP, SIGMAS, , SIGMA_UP, SPEED, COURSE, DATE] = KEYS.keys();
/** The mode letters of RMC, GLL and GNS. Estimated (E), manual (M) and N are no fix. */
const MODES: Record<string, number> = {
  A: FIX.single,
  S: FIX.single,
  D: FIX.differential,
  P: FIX.differential,
  F: FIX.float,
  R: FIX.fixed,
};

interface Epoch {
  timeOfDay: number;
  values: Float64Array;
  /** How good the sentence was that gave the position. */
  rank: number;
  /** The best of GSA's modes, of which each constellation may report one: 1 for no fix, 2 for 2-D, 3 for 3-D. */
  mode: number;
  hasCombinedSigmas: boolean;
}

const numberIn = (field = ""): number => (field.trim() ? Number(field) : NaN);

/** From hhmmss.ss to seconds. */
function timeOfDay(field = ""): number {
  const [, hours, minutes, seconds] = /^([01]\d|2[0-3])([0-5]\d)([0-6]\d(?:\.\d*)?)$/.exec(field) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

/** From dddmm.mm and a hemisphere to degrees. */
function degrees(field = "", hemisphere = ""): number {
  const [, whole, minutes] = /^(\d{0,3})([0-6]\d(?:\.\d*)?)$/.exec(field) ?? [];
  const sign = { N: 1, E: 1, S: -1, W: -1 }[hemisphere] ?? NaN;
  return sign * (Number(whole) + Number(minutes) / 60);
}

const kindOfModes = (modes: string): number =>
  Math.max(...[..."N", ...modes.slice(0, 12)].map((mode) => MODES[mode] ?? FIX.none));

/** `fields` begin at the latitude. Returns whether the epoch took the position. */
function setPosition(epoch: Epoch, rank: number, kind: number, [lat, north, lon, east]: string[]): boolean {
  if (rank <= epoch.rank) return false;
  epoch.rank = rank;
  epoch.values[KIND] = kind;
  epoch.values[LAT] = degrees(lat, north);
  epoch.values[LON] = degrees(lon, east);
  return true;
}

/** GGA and GNS. A receiver may report each constellation's solution as well as the combined one, GN. */
function setSolution(epoch: Epoch, fields: string[], kind: number, separation: string): void {
  const rank =
    (kind === FIX.none ? 2 : 4) + (fields[0].startsWith("GN") ? 1 : 0) + (fields[0].endsWith("GGA") ? 0.5 : 0);
  if (!setPosition(epoch, rank, kind, fields.slice(2))) return;
  epoch.values[HDOP] = numberIn(fields[8]);
  epoch.values[HEIGHT] = numberIn(fields[9]);
  epoch.values[SEPARATION] = numberIn(separation);
}

const SENTENCES: Record<string, (epoch: Epoch, fields: string[]) => void> = {
  GGA: (epoch, fields) => setSolution(epoch, fields, fixOfGgaQuality(numberIn(fields[6]) || 0), fields[11]),
  GNS: (epoch, fields) => setSolution(epoch, fields, kindOfModes(fields[6] ?? ""), fields[10]),
  GLL: (epoch, fields) =>
    setPosition(epoch, 1, fields[6] === "A" ? kindOfModes(fields[7] || "A") : FIX.none, fields.slice(1)),
  GSA: (epoch, fields) => void (epoch.mode = Math.max(epoch.mode, numberIn(fields[2]) || 0)),
  GST(epoch, fields) {
    const isCombined = fields[0].startsWith("GN");
    if (isCombined || !epoch.hasCombinedSigmas) epoch.values.set(fields.slice(6, 9).map(numberIn), SIGMAS);
    epoch.hasCombinedSigmas ||= isCombined;
  },
  ZDA: ({ values }, [, , day, month, year]) =>
    void (values[DATE] ||= startOfDay(numberIn(year), numberIn(month), numberIn(day))),
  RMC(epoch, fields) {
    const isValid = fields[2] === "A";
    setPosition(epoch, 1, isValid ? kindOfModes(fields[12] || "A") : FIX.none, fields.slice(3));
    const [day, month, year] = (/^(\d\d)(\d\d)(\d\d)$/.exec(fields[9] ?? "") ?? []).slice(1).map(Number);
    epoch.values[DATE] ||= startOfDay(year + (year < 80 ? 2000 : 1900), month, day);
    if (!isValid) return;
    epoch.values[SPEED] = KNOT * numberIn(fields[7]);
    epoch.values[COURSE] = numberIn(fields[8]);
  },
};

/**
 * Puts times of day on the calendar. One without a date of its own goes on the day that brings it nearest to its
 * neighbour. Before its first fix a receiver may guess the date, so only dates that come with a fix are relied on.
 */
function withDates(log: Log): Log {
  const { date, fix } = log.columns;
  const timeOfDay = log.time.map((t) => t + log.epoch);
  const isDated = (row: number): boolean => date[row] >= 0 && fix[row] !== FIX.none;
  let anchor = date.findIndex((_, row) => isDated(row));
  if (anchor < 0) anchor = date.findLastIndex((day) => day >= 0);
  const first = Math.max(0, anchor);
  const days = new Float64Array(date.length).fill(date[first] || 0);
  const nearest = (row: number, known: number): number =>
    days[known] + DAY * Math.round((timeOfDay[known] - timeOfDay[row]) / DAY);
  for (let row = first - 1; row >= 0; row--) days[row] = nearest(row, row + 1);
  for (let row = first + 1, known = first; row < days.length; row++) {
    days[row] = isDated(row) ? date[row] : nearest(row, known);
    if (fix[row] !== FIX.none) known = row;
  }
  const epoch = days[first] + Math.floor(timeOfDay[first]);
  const message = `${log.source} has no date (RMC or ZDA), so its stamps are seconds since midnight UTC.`;
  const findings: Finding[] = anchor < 0 ? [...log.findings, { code: "assumed", message }] : log.findings;
  return { ...log, findings, epoch, time: timeOfDay.map((t, row) => days[row] - epoch + t) };
}

function readNmea(file: InputFile): Log {
  const rows = new LogRows(KEYS);
  const open: Epoch[] = [];
  // Many receivers send GSA only every few epochs.
  let lastMode = 0;
  const close = ({ timeOfDay, values, mode }: Epoch): void => {
    lastMode = mode || lastMode;
    // A 2-D fix repeats an old or an assumed height. It is kept only if it has sigmas, which can say so.
    if (lastMode === 2 && values[HDOP] > 0) values[SIGMA_UP] = UNKNOWN_HEIGHT_SIGMA;
    else if (lastMode === 2) values[HEIGHT] = NaN;
    rows.add(0, timeOfDay, values);
  };
  const broken = forEachSentence(file, Object.keys(SENTENCES), (fields) => {
    const type = fields[0].slice(2);
    // GSA has no time, and follows the sentences of its epoch.
    const time = type === "GSA" ? (open.at(-1)?.timeOfDay ?? NaN) : timeOfDay(fields[type === "GLL" ? 5 : 1]);
    if (Number.isNaN(time) || !Object.hasOwn(SENTENCES, type)) return;
    let epoch = open.find((other) => other.timeOfDay === time);
    if (!epoch) {
      epoch = {
        timeOfDay: time,
        values: new Float64Array(KEYS.length).fill(NaN).fill(FIX.none, KIND, KIND + 1),
        rank: 0,
        mode: 0,
        hasCombinedSigmas: false,
      };
      if (open.push(epoch) > OPEN_EPOCHS) close(open.splice(0, 1)[0]);
    }
    SENTENCES[type](epoch, fields);
  });
  open.forEach(close);
  const log = rows.log(file.name, broken.findings(file.name, "sentence"));
  const hasFix = (row: number): boolean => log.columns.fix[row] !== FIX.none;
  if (log.time.some((_, row) => hasFix(row))) return usableFixes(addGeoidSeparation(withDates(log), hasFix));
  throw noData(`${file.name} has no GGA, GNS, RMC or GLL sentence with a fix.`, log.findings);
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  return [{ kind: "gnss", format: "nmea", rank: file.size, read: () => readNmea(file) }];
}
