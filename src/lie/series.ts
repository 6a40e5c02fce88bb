// The family c_k(θ²) = 1/k! − θ²/(k+2)! + θ⁴/(k+4)! − …, from which every exponential and Jacobian here is built.
// Each takes θ², and is four terms of its series while the fifth is below rounding, so that it can be inlined.

function inverseFactorials(count: number): Float64Array {
  const table = new Float64Array(count);
  for (let n = 0, factorial = 1; n < count; factorial *= ++n) table[n] = 1 / factorial;
  return table;
}

const INVERSE_FACTORIAL = /* @__PURE__ */ inverseFactorials(48);

/** The engine boxes a number that crosses a call which it does not inline, so the slow path passes it here. */
const cell = /* @__PURE__ */ new Float64Array(1);

/** Replaces θ² in the cell by c_k. The recurrence c_k = (1/(k−2)! − c_(k−2))/θ² cancels below θ² = k²/2. */
function evaluateInCell(k: number): void {
  const theta2 = cell[0];
  if (k <= 2) {
    const theta = Math.sqrt(theta2);
    cell[0] = k === 0 ? Math.cos(theta) : k === 1 ? Math.sin(theta) / theta : (2 * Math.sin(theta / 2) ** 2) / theta2;
  } else if (theta2 < 0.5 * k * k) {
    let tail = 0;
    for (let n = k + 2, power = -theta2, term = 1; Math.abs(term) > 1e-17 * INVERSE_FACTORIAL[k]; n += 2) {
      term = power * INVERSE_FACTORIAL[n];
      tail += term;
      power *= -theta2;
    }
    cell[0] = INVERSE_FACTORIAL[k] + tail;
  } else {
    evaluateInCell(k - 2);
    cell[0] = (INVERSE_FACTORIAL[k - 2] - cell[0]) / theta2;
  }
}

/** c₀ = cos θ. */
export function cosine(theta2: number): number {
  if (theta2 < 1e-3) return 1 - theta2 * (1 / 2 - theta2 * (1 / 24 - theta2 * (1 / 720)));
  cell[0] = theta2;
  evaluateInCell(0);
  return cell[0];
}

/** c₁ = sin θ / θ. */
export function sinc(theta2: number): number {
  if (theta2 < 2e-3) return 1 - theta2 * (1 / 6 - theta2 * (1 / 120 - theta2 * (1 / 5040)));
  cell[0] = theta2;
  evaluateInCell(1);
  return cell[0];
}

/** c₂ = (1 − cos θ)/θ². */
export function cosineRemainder2(theta2: number): number {
  if (theta2 < 3e-3) return 1 / 2 - theta2 * (1 / 24 - theta2 * (1 / 720 - theta2 * (1 / 40320)));
  cell[0] = theta2;
  evaluateInCell(2);
  return cell[0];
}

/** c₃ = (θ − sin θ)/θ³. */
export function sineRemainder3(theta2: number): number {
  if (theta2 < 4e-3) return 1 / 6 - theta2 * (1 / 120 - theta2 * (1 / 5040 - theta2 * (1 / 362880)));
  cell[0] = theta2;
  evaluateInCell(3);
  return cell[0];
}

/** c₄ = (θ²/2 + cos θ − 1)/θ⁴. */
export function cosineRemainder4(theta2: number): number {
  if (theta2 < 5e-3) return 1 / 24 - theta2 * (1 / 720 - theta2 * (1 / 40320 - theta2 * (1 / 3628800)));
  cell[0] = theta2;
  evaluateInCell(4);
  return cell[0];
}

/** c₅ = (θ³/6 + sin θ − θ)/θ⁵. */
export function sineRemainder5(theta2: number): number {
  if (theta2 < 7e-3) return 1 / 120 - theta2 * (1 / 5040 - theta2 * (1 / 362880 - theta2 * (1 / 39916800)));
  cell[0] = theta2;
  evaluateInCell(5);
  return cell[0];
}

/** c₆ = (θ⁴/24 − θ²/2 + 1 − cos θ)/θ⁶. */
export function cosineRemainder6(theta2: number): number {
  if (theta2 < 8e-3) return 1 / 720 - theta2 * (1 / 40320 - theta2 * (1 / 3628800 - theta2 * (1 / 479001600)));
  cell[0] = theta2;
  evaluateInCell(6);
  return cell[0];
}

/** (1 − (θ/2)·cot(θ/2))/θ², the coefficient of φ^² in the inverse Jacobian of SO(3). It has a pole at 2π. */
export function cotangentRemainder(theta2: number): number {
  if (theta2 < 1e-3) return 1 / 12 + theta2 * (1 / 720 + theta2 * (1 / 30240 + theta2 * (1 / 1209600)));
  cell[0] = theta2;
  evaluateCotangentInCell();
  return cell[0];
}

function evaluateCotangentInCell(): void {
  const theta2 = cell[0];
  if (theta2 < 4) {
    cell[0] = (sineRemainder3(theta2) - 2 * cosineRemainder4(theta2)) / (2 * cosineRemainder2(theta2));
  } else {
    const half = 0.5 * Math.sqrt(theta2);
    cell[0] = (1 - half / Math.tan(half)) / theta2;
  }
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
