// Time and memory at ten times the work: more problems in one process, and a longer pose graph.
import path from "node:path";
import { type Figures, ROOT, runForJson } from "../harness.js";

export function measure(): Figures {
  const figures: Figures = { ratios: {}, measurements: {} };
  const script = path.join(ROOT, "scripts/bench/solver/grow.mjs");
  for (const kind of ["problems", "poses"]) {
    const [small, large] = [10_000, 100_000].map((count) => {
      const result = runForJson<{ ms: number; peak: number; kept: number }>(process.execPath, [
        "--expose-gc",
        script,
        kind,
        `${count}`,
      ]);
      figures.measurements[`${count}-${kind}-ms`] = result.ms;
      figures.measurements[`${count}-${kind}-peak-MB`] = result.peak;
      if (kind === "problems") figures.measurements[`${count}-${kind}-kept-MB`] = result.kept;
      return result;
    });
    figures.ratios[`${kind}-tenfold-time`] = large.ms / small.ms;
    const memory = kind === "problems" ? "kept" : "peak";
    figures.ratios[`${kind}-tenfold-${memory}-memory`] = large[memory] / small[memory];
  }
  return figures;
}
