export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A plain array of indices, which costs far less to make than a typed one. A fraction in any would slow them all. */
export function filled(length: number, value: number): number[] {
  const result: number[] = [];
  for (let i = 0; i < length; i++) result.push(value);
  return result;
}

/** Where each part starts when parts of these sizes are laid end to end, and then the total. */
export function startsOf(sizes: readonly number[]): number[] {
  const starts = [0];
  for (let i = 0; i < sizes.length; i++) starts.push(starts[i] + sizes[i]);
  return starts;
}
