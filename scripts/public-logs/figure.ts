import { readFileSync } from "node:fs";

export interface Figure {
  name: string;
  value: number;
  least?: number;
  most: number;
}

/** The lines of a file in which each is a tag and then numbers. */
export function taggedLines(file: string): [tag: string, numbers: number[]][] {
  const lines = readFileSync(file, "utf8").trim().split(/\s*\n/);
  return lines.map((line) => line.split(/\s+/)).map(([tag, ...numbers]) => [tag, numbers.map(Number)]);
}

export const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((x, i) => x - b[i]));
export const rms = (values: number[]): number => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);
