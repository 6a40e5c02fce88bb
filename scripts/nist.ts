// tsx scripts/nist.ts FOLDER: fits NIST's nonlinear regression problems (StRD) from both starts with the default
// options of `fitCurve`, and counts the digits that agree with the certified values.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fitCurve } from "lienav/solver";

const NEEDED_DIGITS = 4;
const CERTIFIED_DIGITS = 11;

interface Dataset {
  model: string;
  variables: Record<string, number[]>;
  y: number[];
  parameters: { name: string; starts: number[]; value: number; deviation: number }[];
  residualDeviation: number;
}

function readDataset(file: string): Dataset {
  const text = readFileSync(file, "utf8");
  const equation = /^\s*(y|log\[y\])\s*=(.*?)\+\s*e\s*$/ms.exec(text.slice(text.indexOf("Model:")));
  if (!equation) throw new Error(`${file} has no model of the form "y = ... + e".`);
  let model = equation[2].replace(/\s+/g, " ").replaceAll("[", "(").replaceAll("]", ")").replaceAll("arctan", "atan");
  // Ceres's copy of Roszman1 certifies b1 for the two-argument arctangent, which is larger by exactly 1.
  if (text.includes("1.20196866396E-0")) model = model.replace("atan(b3/(x-b4))", "atan2(b3, x-b4)");
  const [header, ...rows] = text
    .slice(text.lastIndexOf("Data:") + 5)
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const { y, ...variables } = Object.fromEntries(header.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
  return {
    model,
    variables,
    y: equation[1] === "y" ? y : y.map(Math.log),
    parameters: Array.from(text.matchAll(/^\s*(b\d+) *= *(\S+) +(\S+) +(\S+) +(\S+)\s*$/gm), ([, name, ...numbers]) => {
      const [first, second, value, deviation] = numbers.map(Number);
      return { name, starts: [first, second], value, deviation };
    }),
    residualDeviation: Number(/Residual Standard Deviation:\s*(\S+)/.exec(text)?.[1]),
  };
}

/** The log relative error of the worst of some pairs of a result and its certified value. */
function digits(pairs: number[][]): number {
  const worst = Math.max(...pairs.map(([found, certified]) => Math.abs(found / certified - 1)));
  return Math.min(CERTIFIED_DIGITS, Math.max(0, -Math.log10(worst) || 0));
}

const folder = process.argv[2];
if (!folder) {
  console.error("Usage: tsx scripts/nist.ts FOLDER, where FOLDER holds NIST's .dat files");
  process.exit(2);
}

const results: { values: number; deviations: number; passed: boolean }[] = [];
console.log("problem     start  iterations  digits  of sigmas");
for (const file of readdirSync(folder).filter((name) => name.endsWith(".dat"))) {
  const { parameters, residualDeviation, ...data } = readDataset(path.join(folder, file));
  // Sigmas scale with the residuals. Lanczos1's are 1e-13 of its data, so doubles hold only three digits of them.
  const resolvable = -Math.log10((Number.EPSILON * Math.max(...data.y.map(Math.abs))) / residualDeviation);
  for (const which of [0, 1]) {
    const label = `${path.basename(file, ".dat").padEnd(12)}${`${which + 1}`.padStart(5)}`;
    try {
      const fit = await fitCurve({
        ...data,
        start: Object.fromEntries(parameters.map(({ name, starts }) => [name, starts[which]])),
      });
      const values = digits(parameters.map(({ name, value }) => [fit.parameters[name], value]));
      const deviations = digits(parameters.map(({ name, deviation }) => [fit.standardErrors[name], deviation]));
      const passed = values >= NEEDED_DIGITS && deviations >= Math.min(NEEDED_DIGITS, resolvable);
      results.push({ values, deviations, passed });
      const figures = `${`${fit.summary.iterations.length}`.padStart(12)}${values.toFixed(1).padStart(8)}${deviations.toFixed(1).padStart(11)}`;
      console.log(`${label}${figures}${passed ? "" : "  FAILED"}`);
    } catch (error) {
      results.push({ values: 0, deviations: 0, passed: false });
      console.log(`${label}  FAILED: ${(error as Error).message}`);
    }
  }
}

for (const [kind, what] of [
  ["values", "Parameters"],
  ["deviations", "Standard deviations"],
] as const) {
  const good = results.filter((result) => result[kind] >= NEEDED_DIGITS).length;
  const mean = results.reduce((sum, result) => sum + result[kind], 0) / results.length;
  console.log(
    `${what}: ${good} of ${results.length} to ${NEEDED_DIGITS} digits, ${mean.toFixed(1)} digits on average.`,
  );
}
process.exitCode = results.length > 0 && results.every(({ passed }) => passed) ? 0 : 1;
