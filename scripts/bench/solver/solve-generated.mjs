// node --expose-gc solve-generated.mjs MULTIPLE SCENE SOLVER: solves a generated bundle adjustment in a new process.
import console from "node:console";
import process from "node:process";
import { optimizeBundleAdjustment } from "../../../dist/run/index.js";
import { cgnr, iterativeSchur } from "../../../dist/solver/index.js";
import { generatedBundle } from "./generated-bundle.mjs";

const [multiple, scene, name] = process.argv.slice(2);
const ITERATIVE = {
  "iterative-schur": iterativeSchur(),
  explicit: iterativeSchur({ explicit: true }),
  cgnr: cgnr(),
};

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function liveBytes() {
  // Buffers that one collection finds dead are counted until the next.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const { bundle, expectedCost } = generatedBundle(Number(multiple), scene);
const before = liveBytes();
let [bytes, counting] = [NaN, NaN];
const began = processorSeconds();
const { summary } = optimizeBundleAdjustment(bundle, {
  solver: {
    linearSolver: ITERATIVE[name] ?? name,
    stop: { functionTolerance: 1e-4 },
    onIteration({ number }) {
      if (number > 1) return;
      const paused = processorSeconds();
      bytes = liveBytes() - before;
      counting = processorSeconds() - paused;
    },
  },
});
const seconds = processorSeconds() - began - counting;
const { finalCost, iterations } = summary;
if (!(Math.abs(finalCost / expectedCost - 1) < 0.03)) {
  throw new Error(`${name} ended at a cost of ${finalCost}, where the noise leads one to expect ${expectedCost}.`);
}
const peakMegabytes = process.resourceUsage().maxRSS / 1024;
const observations = bundle.observations.length / 4;
console.log(JSON.stringify({ seconds, steps: iterations.length, finalCost, bytes, observations, peakMegabytes }));
