export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** `length` copies of `value` in a plain array, which costs far less to make than a typed one. */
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
