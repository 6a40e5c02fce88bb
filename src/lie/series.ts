// The family c_k(θ²) = 1/k! − θ²/(k+2)! + θ⁴/(k+4)! − …, from which every exponential and Jacobian here is built.
// Each takes θ², and is four terms of its series while the fifth is below rounding, so that it can be inlined.

function inverseFactorials(count: number): Float64Array {
  const table = new Float64Array(count);
  for (let n = 0, factorial = 1; n < count; factorial *= ++n) table[n] = 1 / factorial;
  return table;
}

const INVERSE_FACTORIAL = /* @__PURE__ */ inverseFactorials(48);

/** c_k at any angle. The recurrence c_k = (1/(k−2)! − c_(k−2))/θ² cancels below θ² = k²/2, the series above it. */
function atWideAngle(k: number, theta2: number): number {
  if (k > 2 && theta2 < 0.5 * k * k) {
    let tail = 0;
    for (let n = k + 2, power = -theta2; ; n += 2, power *= -theta2) {
      const term = power * INVERSE_FACTORIAL[n];
      tail += term;
      if (!(Math.abs(term) > 1e-17 * INVERSE_FACTORIAL[k])) return INVERSE_FACTORIAL[k] + tail;
    }
  }
  if (k > 2) return (INVERSE_FACTORIAL[k - 2] - atWideAngle(k - 2, theta2)) / theta2;
  const theta = Math.sqrt(theta2);
  if (k === 0) return Math.cos(theta);
  if (k === 1) return Math.sin(theta) / theta;
  const halfSine = Math.sin(0.5 * theta);
  return (2 * halfSine * halfSine) / theta2;
}

/** c₀ = cos θ. */
export function cosine(theta2: number): number {
  return theta2 < 1e-3 ? 1 - theta2 * (1 / 2 - theta2 * (1 / 24 - theta2 * (1 / 720))) : atWideAngle(0, theta2);
}

/** c₁ = sin θ / θ. */
export function sinc(theta2: number): number {
  return theta2 < 2e-3 ? 1 - theta2 * (1 / 6 - theta2 * (1 / 120 - theta2 * (1 / 5040))) : atWideAngle(1, theta2);
}

/** c₂ = (1 − cos θ)/θ². */
export function cosineRemainder2(theta2: number): number {
  if (theta2 >= 3e-3) return atWideAngle(2, theta2);
  return 1 / 2 - theta2 * (1 / 24 - theta2 * (1 / 720 - theta2 * (1 / 40320)));
}

/** c₃ = (θ − sin θ)/θ³. */
export function sineRemainder3(theta2: number): number {
  if (theta2 >= 4e-3) return atWideAngle(3, theta2);
  return 1 / 6 - theta2 * (1 / 120 - theta2 * (1 / 5040 - theta2 * (1 / 362880)));
}

/** c₄ = (θ²/2 + cos θ − 1)/θ⁴. */
export function cosineRemainder4(theta2: number): number {
  if (theta2 >= 5e-3) return atWideAngle(4, theta2);
  return 1 / 24 - theta2 * (1 / 720 - theta2 * (1 / 40320 - theta2 * (1 / 3628800)));
}

/** c₅ = (θ³/6 + sin θ − θ)/θ⁵. */
export function sineRemainder5(theta2: number): number {
  if (theta2 >= 7e-3) return atWideAngle(5, theta2);
  return 1 / 120 - theta2 * (1 / 5040 - theta2 * (1 / 362880 - theta2 * (1 / 39916800)));
}

/** c₆ = (θ⁴/24 − θ²/2 + 1 − cos θ)/θ⁶. */
export function cosineRemainder6(theta2: number): number {
  if (theta2 >= 8e-3) return atWideAngle(6, theta2);
  return 1 / 720 - theta2 * (1 / 40320 - theta2 * (1 / 3628800 - theta2 * (1 / 479001600)));
}

/** (1 − (θ/2)·cot(θ/2))/θ², the coefficient of φ^² in the inverse Jacobian of SO(3). It has a pole at 2π. */
export function cotangentRemainder(theta2: number): number {
  if (theta2 < 1e-3) return 1 / 12 + theta2 * (1 / 720 + theta2 * (1 / 30240 + theta2 * (1 / 1209600)));
  if (theta2 < 4) return (sineRemainder3(theta2) - 2 * cosineRemainder4(theta2)) / (2 * cosineRemainder2(theta2));
  const half = 0.5 * Math.sqrt(theta2);
  return (1 - half / Math.tan(half)) / theta2;
}

/** atan2(s, c)/s from s² and c ≥ 0: an angle over its sine. */
export function angleOverSine(sine2: number, cos: number): number {
  if (sine2 < 1e-4) {
    const tangent2 = sine2 / (cos * cos);
    return (1 - tangent2 * (1 / 3 - tangent2 * (1 / 5 - tangent2 * (1 / 7)))) / cos;
  }
  const sine = Math.sqrt(sine2);
  return Math.atan2(sine, cos) / sine;
}
