// How far the fixes are believed. The likelihood sees only their noise from one to the next, and a receiver that smooths
// its fixes has next to none of that. Believing so little would make the IMU pay for all the receiver's errors.
import { rounded } from "../core/findings.js";
import { median } from "../core/statistics.js";
import { type Log, filterRows } from "../core/series.js";
import { valueAt } from "../config/paths.js";
import type { NoiseParameter } from "../catalog/descriptor.js";
import type { Draft } from "./draft.js";
import type { ConfigSearch } from "./config-search.js";

/** In metres: the least sigma for fixes that state none. */
const LEAST_SIGMA = 0.02;
/** Fixes that scatter by less than this share of their stated sigmas have slow errors. No sigma is lowered further. */
const SLOW_SHARE = 1 / 8;
/** Stated sigmas are kept unless the fixes are worse, or better than this share of them. */
const KEPT_SHARE = 0.3;
/** Seconds between the fixes that a search uses if their errors are slow, as long as this many are left. */
const SLOW_SPACING = 3;
const FEWEST_FIXES = 100;

export class Receiver {
  readonly isSlow: boolean;
  /** The median of the stated sigmas to the east, in metres; NaN if most fixes have none. */
  private readonly stated: number;
  /** The key that is searched. */
  private readonly key: string;
  private readonly isGiven: boolean;
  private readonly held = new Set<NoiseParameter["part"]>();

  /** Sets where the search begins. `scatter` is horizontal and vertical, in metres. */
  constructor(
    private readonly draft: Draft,
    private readonly log: Log,
    private readonly scatter: number[],
  ) {
    const sigmas = log.columns.sigma_east?.filter((sigma) => sigma > 0) ?? [];
    this.stated = 2 * sigmas.length > log.time.length ? median(sigmas) : NaN;
    this.key = `${draft.gnss}.${this.stated ? "sigmaFactor" : "sigma"}`;
    this.isGiven = draft.isGiven(`${draft.gnss}.sigma`, `${draft.gnss}.sigmaFactor`);
    this.isSlow = scatter[0] < SLOW_SHARE * this.stated && !draft.isGiven(`${draft.gnss}.slowError`);
    if (this.isGiven) return;
    const [horizontal, vertical] = scatter.map((each) => rounded(Math.max(LEAST_SIGMA, each || 1)));
    if (!this.stated) draft.set({ [this.key]: [horizontal, horizontal, vertical] });
    else if (this.isSlow) draft.set({ [this.key]: SLOW_SHARE });
  }

  isHeld({ key, part }: NoiseParameter): boolean {
    return key.startsWith(`${this.draft.gnss}.sigma`) && (this.isGiven || this.held.has(part));
  }

  /** The fixes for a search. Slow errors look white from further apart. */
  sample(log: Log): Log {
    const { time } = log;
    const spacing = this.isSlow ? Math.min(SLOW_SPACING, (time[time.length - 1] - time[0]) / FEWEST_FIXES) : 0;
    let last = -Infinity;
    return filterRows(log, (row) => {
      const isDue = time[row] - last > 0.97 * spacing;
      if (isDue) last = time[row];
      return isDue;
    });
  }

  /** Raises what a search has left too low, and holds it there. */
  restrain(): void {
    const found = valueAt(this.draft.config, this.key);
    if (this.isGiven || !Array.isArray(found)) return;
    const restrained = found.map(Number).map((value, axis) => {
      const least = !this.stated ? LEAST_SIGMA : value > KEPT_SHARE && !this.isSlow ? 1 : SLOW_SHARE;
      if (value < least) this.held.add(axis < 2 ? "horizontal" : "vertical");
      return Math.max(value, least);
    });
    this.draft.set({ [this.key]: restrained });
  }

  decide({ estimates }: ConfigSearch): void {
    const { draft, key, stated, log } = this;
    const value = valueAt(draft.config, key);
    if (this.isGiven || !Array.isArray(value)) return;
    const [horizontal, , vertical] = value.map(Number);
    const isAsStated = Boolean(stated) && horizontal === 1 && vertical === 1;
    const [across, up] = ["horizontal", "vertical"].map((part) => {
      const estimate = estimates.get(`${key} ${part}`);
      return `${String(estimate?.after)} ×/÷ ${estimate?.uncertainty}`;
    });
    const raised = this.held.size ? ` What was lower than is safe to believe was raised.` : "";
    const scaled = `The receiver's sigmas were multiplied by ${horizontal} horizontally and ${vertical} vertically.`;
    const own = `The fixes' noise is ${horizontal} m horizontally and ${vertical} m vertically.`;
    draft.decide({
      subject: "GNSS noise",
      choice: isAsStated ? "The receiver's sigmas were kept." : stated ? scaled : own,
      evidence: `The innovations are likeliest at ${across} and ${up}${stated ? " times the receiver's" : " m"}.${raised}`,
      settings: { [key]: isAsStated ? undefined : value },
    });
    if (!this.isSlow || horizontal > KEPT_SHARE) return;
    draft.decide({
      subject: "GNSS noise",
      code: "assumed",
      choice: `The errors of ${log.source} are slow, so the reported sigmas leave out an offset of about ${rounded(stated, 2)} m that the track shares with the fixes.`,
      evidence: `The fixes claim ${rounded(stated, 2)} m, but scatter by ${rounded(this.scatter[0], 2)} m from one to the next. Set ${draft.gnss}.slowError to have the offset counted.`,
      settings: {},
    });
  }
}
