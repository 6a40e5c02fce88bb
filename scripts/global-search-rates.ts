// How often each global search finds the global minimum, over seeds that also draw the start. Prints a Markdown table.
import { seededRandom } from "lienav";
import { basinHopping, differentialEvolution, type Minimum, type Objective, simulatedAnnealing } from "lienav/solver";

const SEEDS = 50;
/** Both functions have the minimum 0, and no other under 0.9. */
const FOUND = 1e-3;

const mean = (x: readonly number[], term: (value: number) => number): number =>
  x.reduce((sum, value) => sum + term(value), 0) / x.length;
const ripple = (value: number): number => Math.cos(2 * Math.PI * value);

const FUNCTIONS = {
  Rastrigin: { limit: 5.12, cost: (x: readonly number[]) => x.length * mean(x, (v) => v * v + 10 - 10 * ripple(v)) },
  Ackley: {
    limit: 32.768,
    cost: (x: readonly number[]) =>
      20 + Math.E - 20 * Math.exp(-0.2 * Math.sqrt(mean(x, (v) => v * v))) - Math.exp(mean(x, ripple)),
  },
};

type Run = (objective: Objective, options: { seed: number; polish: boolean }) => Minimum;

const SEARCHES: [name: string, unknowns: number, run: Run][] = [
  ["`differentialEvolution`", 5, differentialEvolution],
  [
    "`differentialEvolution`, `best-1`",
    5,
    (f, options) => differentialEvolution(f, { ...options, mutation: "best-1" }),
  ],
  ["`basinHopping`", 5, basinHopping],
  ["`simulatedAnnealing`", 5, simulatedAnnealing],
  ...(["fast", "cauchy", "boltzmann"] as const).map((cooling): [string, number, Run] => [
    `\`simulatedAnnealing\`, \`${cooling}\``,
    2,
    (f, options) => simulatedAnnealing(f, { ...options, cooling }),
  ]),
];

const firstSeed = Number(process.argv[2] ?? 1);
console.log("| Search | Unknowns | Rastrigin: found | Evaluations | Ackley: found | Evaluations |");
console.log("| --- | --- | --- | --- | --- | --- |");
for (const [name, unknowns, run] of SEARCHES) {
  const cells = Object.values(FUNCTIONS).flatMap(({ limit, cost }) => {
    const results = Array.from({ length: SEEDS }, (_, i) => {
      const seed = firstSeed + i;
      const random = seededRandom(-seed);
      const start = Array.from({ length: unknowns }, () => limit * (2 * random.uniform() - 1));
      return run({ start, cost, bounds: { lower: -limit, upper: limit } }, { seed, polish: true });
    });
    const evaluations = results.map((result) => result.evaluations.cost).sort((a, b) => a - b);
    return [`${results.filter(({ finalCost }) => finalCost < FOUND).length} of ${SEEDS}`, evaluations[SEEDS / 2]];
  });
  console.log(`| ${[name, unknowns, ...cells].join(" | ")} |`);
}
