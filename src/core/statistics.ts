/** The middle value (the upper one of an even count); NaN if there is none. */
export function median(values: ArrayLike<number>): number {
  return values.length ? Float64Array.from(values).sort()[values.length >> 1] : NaN;
}

/** The value that a χ² variable exceeds as often as a standard Gaussian exceeds `z` (Wilson and Hilferty). */
export function chiSquaredAtSigmas(degreesOfFreedom: number, z: number): number {
  const variance = 2 / (9 * degreesOfFreedom);
  return degreesOfFreedom * Math.max(0, 1 - variance + z * Math.sqrt(variance)) ** 3;
}
