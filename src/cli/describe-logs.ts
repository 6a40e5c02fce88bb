import { counted, rounded } from "../core/findings.js";
import { isCalendarTime } from "../io/clocks.js";
import type { LogsSummary } from "../node/commands/log-files.js";
import { findingLines } from "./output.js";

const HEIGHTS = { ellipsoid: "above the ellipsoid", "sea-level": "above sea level", unstated: "reference not stated" };
const UNITS: [RegExp, string][] = [
  [/^(g|w|bg)[xyz]$/, "rad/s"],
  [/^b?a[xyz]$/, "m/s²"],
  [/^(v|airspeed)/, "m/s"],
  [/^m[xyz]$/, "T"],
  [/^pressure$/, "Pa"],
  [/^(lat|lon)$/, "deg"],
  [/^yaw$/, "rad"],
  [/^q/, ""],
];

/** "gx gy gz [rad/s]  ax ay az [m/s²]" */
function columnsWithUnits(columns: string[]): string {
  const units = columns.map((key) => UNITS.find(([keys]) => keys.test(key))?.[1] ?? "m");
  return columns.map((key, i) => (units[i] === units[i + 1] || !units[i] ? key : `${key} [${units[i]}]`)).join(" ");
}

function describeStream(stream: LogsSummary["streams"][number]): string[] {
  const { file, kind, format, source, topic, rows, start, end, rate, columns, unstatedUnits, heightAbove } = stream;
  const date = isCalendarTime(start)
    ? ` (${new Date(1000 * start).toISOString().slice(0, 19).replace("T", " ")} UTC)`
    : "";
  const pace = rate === null ? "" : ` at ${rounded(rate)} Hz over ${rounded(end - start, 4)} s`;
  return [
    `${file ?? kind}: ${source} (${format}${topic && topic !== source ? `, topic ${topic}` : ""})`,
    `  ${counted(rows, "row")}${pace}, from t = ${Number(start.toFixed(3))}${date}`,
    `  ${columnsWithUnits(columns)}${heightAbove ? `; height: ${HEIGHTS[heightAbove]}` : ""}`,
    ...(unstatedUnits.length ? [`  units assumed, not stated: ${unstatedUnits.join(" ")}`] : []),
  ];
}

/** What `inspect` and `convert` print. */
export function describeLogs({ streams, noise, findings }: LogsSummary): string[] {
  const densities = noise && Object.entries(noise).map(([name, value]) => `${name} ${value}`);
  return [
    ...streams.flatMap(describeStream),
    ...(densities ? [`IMU noise: ${densities.join(", ")}`] : []),
    ...findingLines(findings),
  ];
}
