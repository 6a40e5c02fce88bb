// Three textbook filters and the default one on a robot that circles one known landmark. Nothing measures a turn of its
// whole path about that landmark, so the sigma of its heading must stay. docs/left-and-right.md explains the result.
//
//   npx tsx examples/left-and-right.ts [plot.svg]
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InvariantEkf, type GroupElement, Rn, SE2, SO2, State, bundle } from "lienav";
import { landmarkSensor, planarOdometryMotion, seededRandom } from "lienav";

const [TRIALS, SECONDS, RATE] = [100, 40, 5];
const [VELOCITY_NOISE, RATE_NOISE, SIGHTING_SIGMA, HEADING_SIGMA] = [0.02, 0.005, 0.1, 0.3];
const INPUT = [1, 0, 0.2];
const START = SE2.from({ position: [0, -5] });
const DEGREE = Math.PI / 180;

const motion = planarOdometryMotion({ velocityNoise: VELOCITY_NOISE, rateNoise: RATE_NOISE });
const sensor = landmarkSensor({ dimension: 2 });
/** The rotation and the position as separate groups. */
const Decoupled2 = bundle([SO2, Rn(2)]);

function decoupled(state: State<SE2>): State {
  const { rotation, position } = state.element;
  const covariance = state.covariance("world-axes");
  return new State(Decoupled2.exp([rotation.angle, ...position]), { covariance, error: "world-axes" });
}

const textbook = { motion, reset: false, maxIterations: 1 };
const FILTERS: Record<string, (initial: State<SE2>) => InvariantEkf<GroupElement>> = {
  "ordinary EKF": (initial) => new InvariantEkf({ ...textbook, initial: decoupled(initial) }),
  "left-invariant": (initial) => new InvariantEkf({ ...textbook, initial, error: "left-invariant" }),
  "right-invariant": (initial) => new InvariantEkf({ ...textbook, initial, error: "right-invariant" }),
  defaults: (initial) => new InvariantEkf({ motion, initial }),
};

/** At the start and after each second, the heading's error and sigma. */
function trial(make: (typeof FILTERS)[string], seed: number): { error: number; sigma: number }[] {
  const random = seededRandom(seed);
  const noisy = (value: number, sigma: number): number => value + sigma * random.normal();
  const sigma = [HEADING_SIGMA, 1, 1];
  const guess = START.plus(
    sigma.map((each) => noisy(0, each)),
    "right-invariant",
  );
  const filter = make(new State(guess, { sigma, error: "right-invariant" }));
  let truth = START;
  return Array.from({ length: SECONDS + 1 }, (_, second) => {
    for (let step = 0; second > 0 && step < RATE; step++) {
      truth = truth.plus([INPUT[2] / RATE, INPUT[0] / RATE, 0], "left-invariant");
      const input = INPUT.map((each, i) => noisy(each, (i < 2 ? VELOCITY_NOISE : RATE_NOISE) * Math.sqrt(RATE)));
      filter.predict(input, 1 / RATE);
      const value = truth
        .inverse()
        .act([0, 0])
        .map((each) => noisy(each, SIGHTING_SIGMA));
      filter.update(sensor, { value, sigma: SIGHTING_SIGMA, landmark: [0, 0] });
    }
    const { state } = filter;
    const [cos, sin] = Array.from(state.group.toAmbient(state.element));
    const error = truth.rotation.minus(SO2.fromAngle(Math.atan2(sin, cos)), "world-axes")[0];
    return { error, sigma: Math.sqrt(state.covariance("world-axes")[0][0]) };
  });
}

const results = Object.entries(FILTERS).map(([name, make]) => {
  const trials = Array.from({ length: TRIALS }, (_, seed) => trial(make, seed));
  const mean = (of: (error: number, sigma: number) => number): number[] =>
    trials[0].map((_, t) => trials.reduce((sum, each) => sum + of(each[t].error, each[t].sigma), 0) / TRIALS);
  const rms = (of: (error: number, sigma: number) => number): number[] =>
    mean((error, sigma) => of(error, sigma) ** 2).map((square) => Math.sqrt(square) / DEGREE);
  return { name, error: rms((error) => error), sigma: rms((_, sigma) => sigma), nees: mean((e, s) => (e / s) ** 2) };
});

console.log(
  `The heading after ${SECONDS} s, over ${TRIALS} trials, from a sigma of ${(HEADING_SIGMA / DEGREE).toFixed(1)}°`,
);
for (const { name, error, sigma, nees } of results) {
  const [e, s, n] = [error, sigma, nees].map((series) => series[SECONDS].toFixed(1).padStart(5));
  console.log(`${name.padEnd(16)} error ${e}°  sigma ${s}°  NEES ${n}`);
}

// The plot: for each filter, what it claims against what is true.
const [WIDTH, HEIGHT, LEFT, TOP, GAP, MOST] = [180, 170, 44, 52, 22, 30];
const text = (x: number, y: number, words: string | number, anchor = "middle"): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const line = (points: number[][], style: string): string =>
  `<polyline points="${points.map((point) => point.map((each) => each.toFixed(1)).join()).join(" ")}" ${style}/>`;
const GRID = 'fill="none" stroke="#dde1e7"';
const ERROR = 'fill="none" stroke="#d9730d" stroke-width="2"';
const SIGMA = 'fill="none" stroke="#1769d1" stroke-width="2" stroke-dasharray="6 3"';

const panels = results.flatMap(({ name, error, sigma }, panel) => {
  const x = (second: number): number => LEFT + panel * (WIDTH + GAP) + (WIDTH * second) / SECONDS;
  const y = (degrees: number): number => TOP + HEIGHT * (1 - degrees / MOST);
  const curve = (series: number[]): number[][] => series.map((degrees, second) => [x(second), y(degrees)]);
  return [
    text(x(SECONDS / 2), TOP - 8, name),
    ...[0, 10, 20, 30].flatMap((degrees) => [
      line([[x(0), y(degrees)], [x(SECONDS), y(degrees)]], GRID), // prettier-ignore
      ...(panel ? [] : [text(LEFT - 6, y(degrees) + 4, `${degrees}°`, "end")]),
    ]),
    ...[0, SECONDS / 2, SECONDS].map((second) => text(x(second), TOP + HEIGHT + 18, second ? `${second} s` : 0)),
    line(curve(error), ERROR),
    line(curve(sigma), SIGMA),
  ];
});
const legend = [
  ["RMS error of the heading", ERROR],
  ["the filter's sigma", SIGMA],
].flatMap(([words, style], i) => {
  const x = LEFT + 220 * i;
  return [line([[x, 16], [x + 24, 16]], style), text(x + 30, 20, words, "start")]; // prettier-ignore
});
const size = `${LEFT + results.length * (WIDTH + GAP)} ${TOP + HEIGHT + 30}`;
const file = process.argv[2] ?? "out/left-and-right.svg";
mkdirSync(path.dirname(file), { recursive: true });
writeFileSync(
  file,
  [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...legend,
    ...panels,
    "</svg>\n",
  ].join("\n"),
);
console.log(`Wrote ${file}`);
