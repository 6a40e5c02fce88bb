// A navigator as version 1 saved it.

/** The keys of its session that have other names now. */
const RENAMED: Record<string, string> = {
  player: "scheduler",
  referee: "monitor",
  watchers: "sources",
  holes: "gaps",
  paid: "covered",
  strain: "cusum",
  jumps: "inflation",
};

function renamed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(renamed);
  if (typeof value !== "object" || value === null || value instanceof Float64Array) return value;
  const entries = Object.entries(value).map(([key, each]: [string, unknown]) =>
    // An estimator's snapshot is as it was, and has the user's names among its keys.
    key === "estimator" ? [key, each] : [RENAMED[key] ?? key, renamed(each)],
  );
  return Object.fromEntries(entries);
}

export function fromVersion1({ course, ...rest }: { course?: unknown }): object {
  return { ...rest, session: renamed(course) };
}
