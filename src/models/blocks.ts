// Small blocks that Jacobians are made of. Each writes only the entries that can be non-zero.

/** out = −[v]×, the derivative of a turned vector v with respect to the turn. */
export function setNegativeSkew(v: Float64Array, out: Float64Array): void {
  out[1] = v[2];
  out[2] = -v[1];
  out[3] = -v[2];
  out[5] = v[0];
  out[6] = v[1];
  out[7] = -v[0];
}

/** out = value·I, n × n. */
export function setDiagonal(value: number, out: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) out[i * (n + 1)] = value;
}
