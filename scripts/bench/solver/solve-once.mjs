// node solve-once.mjs FILE iterate|reach LIMIT: one solve by the built package in a new process, so that warm-up and
// peak memory are counted. It prints what baselines/ceres-problems.cpp prints.
import console from "node:console";
import { performance } from "node:perf_hooks";
import process from "node:process";
import { readBal, readG2o } from "../../../dist/io/index.js";
import { diskFile } from "../../../dist/node/files.js";
import { optimizeBundleAdjustment, optimizePoseGraph } from "../../../dist/run/index.js";

const [file, mode, limit] = process.argv.slice(2);
const [read, optimize] = file.endsWith(".g2o") ? [readG2o, optimizePoseGraph] : [readBal, optimizeBundleAdjustment];
const given = read === readG2o && { start: "given" };
const options =
  mode === "iterate"
    ? { ...given, solver: { strategy: "levenberg-marquardt", stop: { maxIterations: Number(limit) } } }
    : { solver: { onIteration: ({ cost }) => (cost <= Number(limit) ? "stop" : undefined) } };
const problem = read(diskFile(file));
const began = performance.now();
const { initialCost, finalCost, seconds, iterations } = optimize(problem, options).summary;
const totalSeconds = (performance.now() - began) / 1000;
// Like Ceres's, this time includes the ordering and the symbolic factorization.
const iterationSeconds = seconds.total / iterations.length;
const megabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ initialCost, finalCost, iterationSeconds, totalSeconds, megabytes }));
