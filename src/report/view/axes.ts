import type uPlot from "uplot";
import type { Axis } from "../report.js";
import { themed } from "./dom.js";

const FONT = '12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif';
const LETTER_WIDTH = 7;
/** For a plot in a part of the page that is hidden, until it is shown. */
export const UNSEEN_WIDTH = 400;

/** Short, and with no more than this many significant digits. */
export function numberText(value: number, digits: number): string {
  const [kept, size] = [Number(value.toPrecision(digits)), Math.abs(value)];
  return (size && (size < 1e-3 || size >= 1e8) ? kept.toExponential() : String(kept)).replace(/^-/, "−");
}

/** Every decade, or as many as fit; with the twos and fives, or all digits, where there are few. */
function logTicks(least: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const decades = Math.log10(most / least);
  const stride = Math.ceil(decades / 7);
  const digits = decades > 2.5 ? [1] : decades > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i)
    .filter((power) => power % stride === 0)
    .flatMap((power) => digits.map((digit) => digit * 10 ** power))
    .filter((tick) => tick >= least && tick <= most);
}

function styled({ label, log, whole }: Axis): uPlot.Axis {
  const line = { stroke: () => themed("grid"), width: 1 };
  return {
    label,
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    stroke: () => themed("muted"),
    grid: line,
    ticks: { ...line, size: 4 },
    values: (_, ticks) => ticks.map((tick) => numberText(tick, 10)),
    ...(whole && { incrs: [1, 10, 100, 1e3, 1e4, 1e5].flatMap((decade) => [decade, 2 * decade, 5 * decade]) }),
    ...(log && { splits: (_plot, _axis, least, most) => logTicks(least, most), filter: (_, ticks) => ticks }),
  };
}

export function axesOf(x: Axis, y: Axis, leastXSpace = 60): uPlot.Axis[] {
  const fitLabels = (_: uPlot, labels: string[] | null): number =>
    12 + LETTER_WIDTH * Math.max(5, ...(labels ?? []).map(({ length }) => length));
  return [
    { ...styled(x), size: 26, space: leastXSpace },
    { ...styled(y), size: fitLabels, space: 32 },
  ];
}
