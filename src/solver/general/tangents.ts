// Arithmetic on tangents, which are plain arrays that nothing changes once they are made.

/** a + share·b. */
export function combine(a: readonly number[], share: number, b: readonly number[]): number[] {
  return a.map((value, j) => value + share * b[j]);
}

export function scaled(vector: readonly number[], factor: number): number[] {
  return vector.map((value) => factor * value);
}

/** A copy with zeros in the given directions. */
export function without(vector: readonly number[], directions: readonly number[]): number[] {
  const result = vector.slice();
  for (const direction of directions) result[direction] = 0;
  return result;
}
