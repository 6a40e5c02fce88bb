import { counted } from "../../core/findings.js";
import type { BundleAdjustment } from "../../io/problems/bal.js";
import type { PoseGraph } from "../../io/problems/g2o.js";
import { SO3 } from "../../lie/groups/so3.js";
import type { SolvedFile } from "../../problems/optimize-file.js";
import { deadReckoning } from "../../problems/spanning-forest.js";
import type { SolveSummary } from "../../solver/minimizer/summary.js";
import { briefReport, fullReport } from "../../solver/reports.js";
import type { Chart, Layer, Plan, Report } from "../report.js";
import { listing, plan, sample, spreadIndices } from "./drawing.js";
import { count, duration, figure } from "./words.js";

/** Of each layer, and of the cost. More would not be seen, and would swell the page. */
const MOST_EDGES = 12_000;
const MOST_POINTS = 30_000;
/** The first view of a bundle leaves out this share of the points at each end of each axis. */
const FAR_SHARE = 0.03;

function pointLayer(look: Omit<Layer, "x" | "y">, points: readonly number[][], [across, up] = [0, 1]): Layer {
  return { ...look, x: Float64Array.from(points, (p) => p[across]), y: Float64Array.from(points, (p) => p[up]) };
}

function graphPlan(title: string, graph: PoseGraph): Plan {
  const [{ edges }, numbers] = [graph, graph.poses ?? deadReckoning(graph)];
  const size = numbers.length / graph.ids.length;
  const poses = graph.ids.map((_, vertex) => [numbers[vertex * size], numbers[vertex * size + 1]]);
  const pairs = Array.from({ length: edges.length / 2 }, (_, k) => [edges[2 * k], edges[2 * k + 1]]);
  const [closures, gap] = [pairs.filter(([from, to]) => Math.abs(from - to) !== 1), [NaN, NaN]];
  const ends = sample(closures, MOST_EDGES).flatMap(([from, to]) => [poses[from], poses[to], gap]);
  return plan(graph.poses ? title : `${title}, by dead reckoning: the file has no poses`, [
    pointLayer({ label: "loop closures", colour: "second", style: "hairline" }, ends),
    pointLayer({ label: "poses in order", colour: "first", style: "hairline" }, sample(poses, MOST_POINTS)),
  ]);
}

/** −Rᵀ·t. */
function cameraCentre(camera: Float64Array): number[] {
  return SO3.rotate([-camera[0], -camera[1], -camera[2]], [-camera[3], -camera[4], -camera[5]]);
}

/** Seen along y, which is up in a BAL camera and usually in its world. */
function bundlePlan(title: string, { cameras, points }: BundleAdjustment): Plan {
  const axes: [number, number] = [2, 0];
  const places = spreadIndices(points.length / 3, MOST_POINTS).map((i) => [...points.subarray(3 * i, 3 * i + 3)]);
  const centres = spreadIndices(cameras.length / 9, MOST_EDGES).map((i) => cameraCentre(cameras.subarray(9 * i)));
  const sorted = axes.map((axis) => Float64Array.from(places, (place) => place[axis]).sort());
  const cut = Math.floor(FAR_SHARE * places.length);
  const isNear = (place: number[]): boolean =>
    axes.every((axis, i) => place[axis] >= sorted[i][cut] && place[axis] <= sorted[i][places.length - 1 - cut]);
  const far = places.filter((place) => !isNear(place));
  const layers = [
    pointLayer({ label: "outermost points", colour: "faint", style: "dots", stray: true }, far, axes),
    pointLayer({ label: "points", colour: "first", style: "dots" }, places.filter(isNear), axes),
    pointLayer({ label: "cameras", colour: "second", style: "dots" }, centres, axes),
  ];
  return plan(title, layers, ["z (scene units)", "x (scene units)"]);
}

function costChart({ initialCost, finalCost, iterations }: SolveSummary): Chart {
  const steps = [{ number: 0, cost: initialCost, accepted: true }, ...sample(iterations, MOST_EDGES)];
  const columns = (some: typeof steps): { x: Float64Array; y: Float64Array } => ({
    x: Float64Array.from(some, ({ number }) => number),
    y: Float64Array.from(some, ({ cost }) => cost),
  });
  const rejected = steps.filter(({ accepted }) => !accepted);
  return {
    kind: "chart",
    title: "Cost by iteration",
    x: { label: "iteration", whole: true },
    y: { label: "cost (½ Σ r²)", log: finalCost > 0 && initialCost > 10 * finalCost },
    traces: [
      { label: "cost", colour: "first", style: "marked", ...columns(steps) },
      ...(rejected.length
        ? [{ label: "rejected step", colour: "alarm", style: "dots", ...columns(rejected) } as const]
        : []),
    ],
    wide: true,
  };
}

/** The page of `lienav optimize`. */
export function optimizeReport(name: string, { summary, given, optimized }: SolvedFile): Report {
  const { format, counts, solver, givenCost, finalCost, start, findings } = summary;
  const planOf = (title: string, problem: SolvedFile["given"]): Plan =>
    "edges" in problem ? graphPlan(title, problem) : bundlePlan(title, problem);
  const started =
    start === "chordal" ? "It began from the chordal start, which is computed from the edges alone. " : "";
  const steps = counted(solver.iterations.length, "iteration");
  return {
    title: format === "g2o" ? "Pose graph" : "Bundle adjustment",
    subtitle: name,
    verdict: {
      tone: solver.converged ? (findings.length ? "caution" : "good") : "bad",
      headline: solver.converged ? `Converged in ${steps}` : `Not converged after ${steps}`,
      detail: started + briefReport(solver),
    },
    findings,
    figures: [
      ...Object.entries(counts).map(([kind, size]) => ({
        label: kind[0].toUpperCase() + kind.slice(1),
        value: count(size),
      })),
      ...(givenCost === null ? [] : [{ label: "Cost as given", value: figure(givenCost, 7) }]),
      { label: "Final cost", value: figure(finalCost, 7) },
      { label: "Solved in", value: duration(summary.seconds.estimate) },
    ],
    sections: [
      { title: "Before and after", panels: [planOf("Before", given), planOf("After", optimized)] },
      { title: "Solver", panels: [costChart(solver), { ...listing("Log", fullReport(solver)), wide: true }] },
    ],
  };
}
