/** The kinds of thing that a run reports. More may be added. */
export type FindingCode =
  | "bad-rows"
  | "gap"
  | "units"
  | "outliers"
  | "reset"
  | "unobservable"
  | "inconsistent"
  | "assumed"
  | "clipping"
  | "frozen";

/** Something that the user should know about their data or their result. */
export interface Finding {
  /** Its kind, for programs. */
  code: FindingCode;
  /** What was found and what to do about it, for people. */
  message: string;
}

/** "1 row", "2 rows". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** A number cut to a few significant digits, for a message. */
export function rounded(value: number, digits = 3): number {
  return Number(value.toPrecision(digits));
}
