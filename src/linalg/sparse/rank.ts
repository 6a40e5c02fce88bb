import { seededRandom } from "../../core/random.js";
import type { NormalCholesky } from "./cholesky.js";

/** Rounding cannot make a pivot as large as this share of its diagonal entry. */
const SAFE_PIVOT = 1e-4;
/** Where no direction can be free, a pivot of this share has digits enough. */
const SOUND_PIVOT = 1e-9;
/** A pivot that J contradicts by this share is rounding error. */
const CONTRADICTION = 0.5;
/** Columns that move less than this share of the largest move take no part in a free direction. */
const NEGLIGIBLE_MOVE = 1e-5;

/** The null space of J. */
export interface Deficiency {
  readonly dimension: number;
  /** The columns that move along it. */
  readonly columns: number[];
}

/**
 * Finds the free directions of J from its undamped factor.
 *
 * No threshold on a pivot can tell weak information from rounding error that has built up over many eliminations.
 * J can: L⁻¹·JᵀJ·L⁻ᵀ is the identity where the pivots are real and zero where they are not, and applying J twice is
 * free of the error in forming JᵀJ. One product with a vector of signs tests every pivot.
 */
export class RankTest {
  private readonly signs: Float64Array;
  private readonly probe: Float64Array;
  private readonly image: Float64Array;

  constructor(private readonly cholesky: NormalCholesky) {
    const random = seededRandom(1);
    // Unequal sizes keep free directions from cancelling in their sum.
    const draw = (): number => (random.uniform() < 0.5 ? -1 : 1) * (1 + random.uniform());
    this.signs = new Float64Array(cholesky.matrix.columns).map(draw);
    this.probe = new Float64Array(cholesky.matrix.columns);
    this.image = new Float64Array(cholesky.matrix.rows);
  }

  /** Undefined at full rank. @param isFullRank Whether J has it by construction, so that only rounding can lose it. */
  deficiency(isFullRank = false): Deficiency | undefined {
    const { cholesky, signs, probe, image } = this;
    if (cholesky.smallestPivot > (isFullRank ? SOUND_PIVOT : SAFE_PIVOT)) return undefined;
    probe.set(signs);
    cholesky.solve(probe, "upper");
    cholesky.matrix.multiply(probe, image);
    cholesky.matrix.multiplyTransposed(image, probe);
    cholesky.solve(probe, "lower");
    const free: number[] = [];
    for (let j = 0; j < probe.length; j++) if (!(Math.abs(probe[j] / signs[j] - 1) < CONTRADICTION)) free.push(j);
    return free.length === 0 ? undefined : { dimension: free.length, columns: this.movingColumns(free) };
  }

  /** L⁻ᵀ·eⱼ is the free direction of a lost pivot j. Moves are weighed by column length, so units do not matter. */
  private movingColumns(free: number[]): number[] {
    const { cholesky, signs, probe } = this;
    const { matrix, supernodes, permutation, start } = cholesky;
    const squaredLengths = new Float64Array(probe.length);
    matrix.multiplyTransposed(this.image, probe, squaredLengths);
    const lengths = squaredLengths.map((square) => Math.sqrt(square) || 1);
    probe.fill(0);
    for (const j of free) {
      const pivot = matrix.arena.data[start + supernodes.offsetOf(permutation[j], permutation[j])];
      probe[j] = (signs[j] * pivot) / lengths[j];
    }
    cholesky.solve(probe, "upper");
    const moves = probe.map((move, j) => Math.abs(move) * lengths[j]);
    const limit = NEGLIGIBLE_MOVE * moves.reduce((a, b) => Math.max(a, b));
    const lost = new Set(free);
    return [...moves.keys()].filter((j) => moves[j] > limit || lost.has(j));
  }
}
