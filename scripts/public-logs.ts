// tsx scripts/public-logs.ts LOGS_FOLDER: the figures on two public logs. It exits with 1 if one misses its limit.
import { existsSync } from "node:fs";
import path from "node:path";
import type { Figure } from "./public-logs/figure.js";
import { underwater } from "./public-logs/underwater.js";
import { victoriaPark } from "./public-logs/victoria-park.js";

const LOGS: [file: string, measure: (file: string) => Figure[]][] = [
  ["underwater/underwater_data.txt", underwater],
  ["victoria-park/victoria_park.txt", victoriaPark],
];

const [folder] = process.argv.slice(2);
if (!folder || !LOGS.every(([file]) => existsSync(path.join(folder, file)))) {
  console.error(`Give the folder that holds ${LOGS.map(([file]) => file).join(" and ")}.`);
  process.exit(2);
}

for (const [file, measure] of LOGS) {
  for (const { name, value, least = 0, most } of measure(path.join(folder, file))) {
    const holds = value >= least && value <= most;
    const limit = least ? `${least} to ${most}` : `at most ${most}`;
    console.log(
      `${holds ? "ok  " : "FAIL"} ${path.dirname(file)}, ${name}: ${Number(value.toPrecision(5))} (${limit})`,
    );
    if (!holds) process.exitCode = 1;
  }
}
