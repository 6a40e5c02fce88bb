// The iterative solvers beside the direct ones, on generated bundle adjustments of up to ten times Ladybug's size.
import path from "node:path";
import { type Figures, ROOT, runForJson } from "../harness.js";

const MULTIPLES = [1, 3, 10];
const LARGEST = 10;
const CONTENDERS = {
  plaza: ["iterative-schur", "explicit", "cgnr", "sparse-schur", "dense-schur"],
  street: ["iterative-schur", "cgnr", "sparse-schur"],
};

interface Solved {
  /** Of the processor, from the arrays of the problem to its solution. */
  seconds: number;
  steps: number;
  finalCost: number;
  /** Live after the first step: the problem and all workspaces. */
  bytes: number;
  observations: number;
  peakMegabytes: number;
}

function solveGenerated(multiple: number, scene: string, solver: string): Solved {
  const script = path.join(ROOT, "scripts/bench/solver/solve-generated.mjs");
  return runForJson(process.execPath, ["--expose-gc", script, `${multiple}`, scene, solver]);
}

export function measure(): Figures {
  const { ratios, measurements }: Figures = { ratios: {}, measurements: {} };
  const largest = new Map<string, Solved>();
  for (const [scene, solvers] of Object.entries(CONTENDERS)) {
    for (const solver of solvers) {
      const solved = solveGenerated(LARGEST, scene, solver);
      largest.set(`${scene}-${solver}`, solved);
      measurements[`${scene}-${solver}-s`] = solved.seconds;
      measurements[`${scene}-${solver}-steps`] = solved.steps;
      measurements[`${scene}-${solver}-peak-MB`] = solved.peakMegabytes;
    }
    const iterative = largest.get(`${scene}-iterative-schur`)!;
    const [direct] = ["sparse-schur", "dense-schur"]
      .flatMap((solver) => largest.get(`${scene}-${solver}`) ?? [])
      .sort((a, b) => a.seconds - b.seconds);
    ratios[`${scene}-iterative-over-direct`] = iterative.seconds / direct.seconds;
    measurements[`${scene}-iterative-excess-cost-percent`] = 100 * (iterative.finalCost / direct.finalCost - 1);
  }
  for (const solver of ["iterative-schur", "sparse-schur"]) {
    const perObservation = MULTIPLES.map((multiple) => {
      const { bytes, observations } =
        multiple === LARGEST ? largest.get(`plaza-${solver}`)! : solveGenerated(multiple, "plaza", solver);
      return (measurements[`${solver}-${multiple}x-per-observation-bytes`] = bytes / observations);
    });
    // 1 means that memory is linear in the observations.
    ratios[`${solver}-memory-growth`] = perObservation.at(-1)! / perObservation[0];
  }
  return { ratios, measurements };
}
