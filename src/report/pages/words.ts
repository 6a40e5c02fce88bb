// Numbers as a reader wants them.
import { rounded } from "../../core/findings.js";

export const DEGREES = 180 / Math.PI;

/** Three significant digits, with an exponent if it is very small or large. */
export function figure(value: number, digits = 3): string {
  const [kept, size] = [rounded(value, digits), Math.abs(value)];
  return size && (size < 1e-5 || size >= 1e7) ? kept.toExponential() : String(kept);
}

export function figures(values: number | readonly number[]): string {
  return [values]
    .flat()
    .map((value) => figure(value))
    .join(", ");
}

export const count = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");
export const angle = (radians: number): string => `${figure(radians * DEGREES)}°`;
export const percent = (share: number): string => `${figure(100 * share, 2)} %`;

export function distance(metres: number): string {
  if (metres >= 1000) return `${figure(metres / 1000)} km`;
  if (metres >= 1 || metres === 0) return `${figure(metres)} m`;
  return metres >= 0.01 ? `${figure(100 * metres)} cm` : `${figure(1000 * metres)} mm`;
}

export function duration(seconds: number): string {
  if (seconds < 1) return `${figure(1000 * seconds, 2)} ms`;
  if (seconds < 1000) return `${figure(seconds)} s`;
  return seconds < 7200 ? `${figure(seconds / 60)} min` : `${figure(seconds / 3600)} h`;
}
