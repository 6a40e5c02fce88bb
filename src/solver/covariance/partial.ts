import type { ParameterBlock } from "../model/parameter-block.js";
import type { Problem } from "../model/problem.js";
import { factoredCovariance, RankDeficiencyError } from "./factored.js";

/**
 * The covariance of free, uniquely named blocks of one number each, of which the problem may leave some undetermined.
 * Those have an infinite variance, and NaN for their covariances.
 *
 * Holding one number that a free direction moves removes that direction and keeps the span of J. Once none is left,
 * the inverse is a generalized one, and all of those agree on the numbers that no free direction moves.
 */
export function partialCovariance(
  problem: Problem,
  blocks: readonly ParameterBlock[],
  scaleByResidualVariance: boolean,
): number[][] {
  const undetermined = new Set<string>();
  let matrix: number[][] | undefined;
  while (!matrix && undetermined.size < blocks.length) {
    try {
      matrix = factoredCovariance(problem, { scaleByResidualVariance }).of(...blocks);
    } catch (error) {
      if (!(error instanceof RankDeficiencyError)) throw error;
      for (const name of error.parameters) undetermined.add(name);
      blocks.find(({ name }) => name === error.parameters.at(-1))!.constant = true;
    }
  }
  for (const block of blocks) block.constant = false;
  const isKnown = blocks.map(({ name }) => !undetermined.has(name));
  return blocks.map((_, i) =>
    blocks.map((_, j) => (isKnown[i] && isKnown[j] ? matrix![i][j] : i === j ? Infinity : NaN)),
  );
}
