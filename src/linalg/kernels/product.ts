/**
 * C += sign·A·Bᵀ, where A is m × k and B is n × k, both with rows `stride` apart. `c`, `a` and `b` are offsets into
 * `data`. With a `map`, entry (i, j) goes to (map[i], map[j]) of C. When a = b the product is symmetric, and only
 * its lower triangle is sure to be added.
 *
 * A 3 × 3 tile of sums and its six factors just fill the floating-point registers of x64. The `| 0` spares overflow
 * checks on the offsets.
 */
export function addProduct(
  data: Float64Array,
  sign: number,
  c: number,
  cStride: number,
  map: Int32Array | undefined,
  a: number,
  b: number,
  stride: number,
  m: number,
  n: number,
  k: number,
): void {
  for (let i = 0; i < m; i += 3) {
    // A tile over the edge repeats its last row or column, and stores only what exists.
    const i1 = i + 1 < m ? i + 1 : i;
    const i2 = i + 2 < m ? i + 2 : i1;
    const a0 = (a + Math.imul(i, stride)) | 0;
    const a1 = (a + Math.imul(i1, stride)) | 0;
    const a2 = (a + Math.imul(i2, stride)) | 0;
    const c0 = (c + Math.imul(map === undefined ? i : map[i], cStride)) | 0;
    const c1 = (c + Math.imul(map === undefined ? i1 : map[i1], cStride)) | 0;
    const c2 = (c + Math.imul(map === undefined ? i2 : map[i2], cStride)) | 0;
    const end = a === b && i + 3 < n ? i + 3 : n;
    for (let j = 0; j < end; j += 3) {
      const j1 = j + 1 < n ? j + 1 : j;
      const j2 = j + 2 < n ? j + 2 : j1;
      const b0 = (b + Math.imul(j, stride)) | 0;
      const b1 = (b + Math.imul(j1, stride)) | 0;
      const b2 = (b + Math.imul(j2, stride)) | 0;
      // prettier-ignore
      let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
      for (let p = 0; p < k; p++) {
        const y0 = data[(b0 + p) | 0];
        const y1 = data[(b1 + p) | 0];
        const y2 = data[(b2 + p) | 0];
        let x = data[(a0 + p) | 0];
        s00 += x * y0;
        s01 += x * y1;
        s02 += x * y2;
        x = data[(a1 + p) | 0];
        s10 += x * y0;
        s11 += x * y1;
        s12 += x * y2;
        x = data[(a2 + p) | 0];
        s20 += x * y0;
        s21 += x * y1;
        s22 += x * y2;
      }
      const t0 = map === undefined ? j : map[j];
      const t1 = map === undefined ? j1 : map[j1];
      const t2 = map === undefined ? j2 : map[j2];
      data[(c0 + t0) | 0] += sign * s00;
      if (j1 !== j) data[(c0 + t1) | 0] += sign * s01;
      if (j2 !== j1) data[(c0 + t2) | 0] += sign * s02;
      if (i1 === i) continue;
      data[(c1 + t0) | 0] += sign * s10;
      if (j1 !== j) data[(c1 + t1) | 0] += sign * s11;
      if (j2 !== j1) data[(c1 + t2) | 0] += sign * s12;
      if (i2 === i1) continue;
      data[(c2 + t0) | 0] += sign * s20;
      if (j1 !== j) data[(c2 + t1) | 0] += sign * s21;
      if (j2 !== j1) data[(c2 + t2) | 0] += sign * s22;
    }
  }
}
