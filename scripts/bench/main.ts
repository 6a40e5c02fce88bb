// npm run bench [-- PART...]: runs the files in parts/, prints their figures and writes out/bench.json.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import path from "node:path";
import { type Figures, ROOT, WORK } from "./harness.js";

const available = readdirSync(new URL("parts", import.meta.url)).map((file) => path.basename(file, ".ts"));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;
if (chosen.some((name) => !available.includes(name))) {
  console.error(`The parts are: ${available.join(", ")}`);
  process.exit(2);
}

const short = (value: number): number => Number(value.toPrecision(3));
const all: Required<Figures> = { ratios: {}, measurements: {}, notes: [] };
mkdirSync(WORK, { recursive: true });
for (const name of chosen) {
  console.log(`\n${name}`);
  const part = (await import(`./parts/${name}.js`)) as { measure(): Figures | Promise<Figures> };
  const { ratios, measurements, notes = [] } = await part.measure();
  for (const [key, value] of Object.entries(measurements)) {
    const text =
      typeof value === "number" ? short(value) : `${short(value.median)} (${short(value.min)} to ${short(value.max)})`;
    console.log(`  ${key}: ${text}`);
  }
  for (const [key, value] of Object.entries(ratios)) console.log(`  ratio ${key}: ${short(value)}`);
  for (const note of notes) console.log(`  ${note}`);
  Object.assign(all.ratios, ratios);
  Object.assign(all.measurements, measurements);
  all.notes.push(...notes);
}
const machine = { cpu: cpus()[0]?.model, node: process.version };
writeFileSync(path.join(ROOT, "out/bench.json"), `${JSON.stringify({ version: 1, machine, ...all }, null, 2)}\n`);
