// Samples that were stamped by the packet, as they arrived in a burst, or by a clock coarser than their rate.
import { InputError } from "../../core/errors.js";
import { type Finding, rounded } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { Selection } from "./columns.js";
import type { Layout } from "./layout.js";

/** Fewer repeats among the first rows, in number or as a share, are single faults. */
const FEWEST_REPEATS = 5;
const LEAST_SHARED = 0.1;
/** Of steps under a quarter of the mean. Bursts of two give 0.5, and stamps at random 1 − exp(−1/4) = 0.22. */
const LEAST_IN_BURSTS = 0.4;
/** Seconds. Drivers pass on their buffers more often; longer pauses are gaps. */
const LONGEST_BURST_PERIOD = 0.5;
/** The sensor's interval is measured on this many packets. */
const FIRST_PACKETS = 32;
/** A clock that stands still for this many rows says nothing of the rate. */
const MOST_ROWS_IN_PACKET = 100_000;
/** Where a column has such a name, rows with one stamp are from several sensors. */
const INSTANCE = /^(i|id|imu|instance|(imu|sensor|device)(id|name|index|type)|sensor|device)$/;

/** The longest step between two rows of one packet, judged by the first rows; undefined if each has its own stamp. */
export function stepWithinPacket(
  { sample }: Layout,
  { form, columns, header }: Selection,
  stamps: number[],
): number | undefined {
  const isVaried = (cell: number): boolean => sample.some((cells) => cells[cell] !== sample[0][cell]);
  if (
    form.sharedStamps ||
    header.some(
      ({ bare }, cell) =>
        INSTANCE.test(bare) && isVaried(cell) && new Set(sample.map((cells) => cells[cell])).size <= 16,
    )
  )
    return undefined;
  const values = columns.slice(1).filter(({ optional }) => !optional);
  const rows = sample
    .map((cells, row) => ({ t: stamps[row], values: values.map(({ index }) => cells[index] ?? "") }))
    .filter(({ t, values }) => Number.isFinite(t) && values.every(Boolean));
  // A row that repeats both the stamp and the values is a copy, not a sample.
  const steps = rows
    .slice(1)
    .flatMap(({ t, values }, i) => (t === rows[i].t && values.join() === rows[i].values.join() ? [] : t - rows[i].t));
  const isCommon = (count: number, share: number): boolean => count >= Math.max(FEWEST_REPEATS, share * steps.length);

  const forward = steps.filter((step) => step >= 0 && step <= LONGEST_BURST_PERIOD);
  const short = forward.reduce((sum, step) => sum + step, 0) / forward.length / 4;
  const within = forward.filter((step) => step < short).length;
  const isInBursts = isCommon(within, LEAST_IN_BURSTS) && forward.length - within >= FEWEST_REPEATS;
  if (form.hasSteadyRate && isInBursts) return short;
  return isCommon(steps.filter((step) => step === 0).length, LEAST_SHARED) ? 0 : undefined;
}

export function roundedStamps(source: string, found: string): InputError {
  const advice = "If a spreadsheet rounded them, save the table again from the original, with every digit.";
  return new InputError("file", `${source}: ${found}, so the rate is lost. ${advice}`);
}

/** Spreads each packet's rows evenly from its stamp to the next packet's. Parts give the same result as the whole. */
export class PacketSpreader {
  /** The leading rows whose stamps are final. */
  settled = 0;
  /** The sensor's. It spaces a packet that has no next one in reach. */
  private interval = NaN;

  /** @param within The longest step between two rows of one packet. */
  constructor(
    private readonly source: string,
    private readonly within: number,
  ) {}

  /** Works in place, from the settled rows on. Until `isLast`, the last packet may be incomplete, and waits. */
  spread(time: Float64Array, isLast: boolean): void {
    const isFirst = Number.isNaN(this.interval);
    if (isFirst && !this.measure(time, isLast)) return;
    const { interval } = this;
    for (let start = this.settled; start < time.length; start = this.settled) {
      const end = this.endOfPacket(time, start);
      if (end === time.length && !isLast) return;
      const [rows, span] = [end - start, time[end] - time[start]];
      // More than this is a lost packet. Rounding alone makes a span up to one interval longer.
      const reaches = span > 0 && span <= (rows + Math.max(1.5, rows / 2)) * interval;
      // A log may begin within a tick of a coarse clock, so a short first packet lies at the end of its span.
      if (isFirst && start === 0 && !reaches && span > 0 && span < (this.endOfPacket(time, end) - end + 1.5) * interval)
        time[0] = time[end] - rows * interval;
      for (let i = 1; i < rows; i++) time[start + i] = time[start] + i * (reaches ? span / rows : interval);
      this.settled = end;
    }
  }

  finding(): Finding {
    const message = `${this.source}: rows share stamps or come in bursts; they were spread evenly up to the next stamp, at about ${rounded(1 / this.interval)} Hz.`;
    return { code: "assumed", message };
  }

  private endOfPacket(time: Float64Array, start: number): number {
    let end = start + 1;
    while (end < time.length && time[end] >= time[end - 1] && time[end] - time[end - 1] <= this.within) end++;
    if (end - start > MOST_ROWS_IN_PACKET)
      throw roundedStamps(this.source, `over ${MOST_ROWS_IN_PACKET} rows have one stamp`);
    return end;
  }

  /** Finds the interval; false if more rows must be read first. */
  private measure(time: Float64Array, isLast: boolean): boolean {
    const packets: { rows: number; span: number }[] = [];
    for (
      let start = 0, end;
      packets.length < FIRST_PACKETS && (end = this.endOfPacket(time, start)) < time.length;
      start = end
    )
      packets.push({ rows: end - start, span: Math.abs(time[end] - time[start]) });
    if (packets.length < FIRST_PACKETS && !isLast) return false;
    if (!packets.length) throw roundedStamps(this.source, "all rows have one stamp");
    const whole = packets.length > 1 ? packets.slice(1) : packets;
    const usualSpan = median(whole.map(({ span }) => span));
    const steady = whole.filter(({ span }) => span < 1.9 * usualSpan);
    this.interval = steady.reduce((sum, { span }) => sum + span, 0) / steady.reduce((sum, { rows }) => sum + rows, 0);
    return true;
  }
}
