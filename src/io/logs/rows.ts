import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { badRows } from "../findings.js";
import { GrowingArray } from "../../core/growing-array.js";
import { inTimeOrder } from "../order.js";
import { type Log, filterRows } from "../../core/series.js";

export const IMU_KEYS = ["gx", "gy", "gz", "ax", "ay", "az"];

/** Collects the rows of a format whose columns are fixed. */
export class LogRows {
  private epoch = NaN;
  private readonly time = new GrowingArray();
  private readonly stores: GrowingArray[];

  constructor(private readonly keys: readonly string[]) {
    this.stores = keys.map(() => new GrowingArray());
  }

  get count(): number {
    return this.time.length;
  }

  /** The stamp is whole `seconds` plus `fraction`, which keeps its digits. */
  add(seconds: number, fraction: number, values: ArrayLike<number>): void {
    if (!this.count) this.epoch = seconds;
    this.time.push(seconds - this.epoch + fraction);
    for (let i = 0; i < this.stores.length; i++) this.stores[i].push(values[i]);
  }

  /** The rows as they were added. */
  log(source: string, findings: readonly Finding[] = []): Log {
    const columns = Object.fromEntries(this.keys.map((key, i) => [key, this.stores[i].view()]));
    return { source, findings: [...findings], epoch: this.epoch, time: this.time.view(), columns };
  }
}

/** Leaves out the rows that fail `keep`, with a finding; `fault` describes them. A log with none left is refused. */
export function keepRows<Rows extends Log>(log: Rows, fault: string, keep: (row: number) => boolean): Rows {
  const kept = filterRows(log, keep);
  const dropped = log.time.length - kept.time.length;
  if (!kept.time.length)
    throw new InputError("file", `${log.source} has ${dropped ? `only rows ${fault}` : "no rows"}.`);
  if (!dropped) return log;
  const finding = badRows(`${log.source}: ${counted(dropped, "row")} ${fault} left out.`);
  return { ...kept, findings: [...log.findings, finding] };
}

/** For formats without lines: in time order, and with a number in every cell. */
export function wholeRows(log: Log): Log {
  const columns = Object.values(log.columns);
  const isWhole = (row: number): boolean => columns.every((column) => Number.isFinite(column[row]));
  return inTimeOrder(keepRows(log, "with a value that is not a number", isWhole), (row) => `row ${row + 1}`);
}
