// Γ_m(φ) = Σ (φ^)ʲ/(j+m)! = I/m! + c_(m+1)·φ^ + c_(m+2)·φ^², as 3×3 matrices; φ is the first three numbers given.
// Γ₀ is the rotation and Γ₁ its left Jacobian.
import {
  cosineRemainder2,
  cosineRemainder4,
  cosineRemainder6,
  cotangentRemainder,
  sineRemainder3,
  sineRemainder5,
} from "../series.js";

function squaredAngle(phi: ArrayLike<number>): number {
  return phi[0] * phi[0] + phi[1] * phi[1] + phi[2] * phi[2];
}

/** Replaces (a, b, c) at the start of `out` by a·I + b·φ^ + c·φ^². As arguments they would be boxed. */
function expandQuadratic(phi: ArrayLike<number>, out: Float64Array): void {
  const a = out[0];
  const b = out[1];
  const c = out[2];
  const x = phi[0];
  const y = phi[1];
  const z = phi[2];
  out[0] = a - c * (y * y + z * z);
  out[1] = c * x * y - b * z;
  out[2] = c * x * z + b * y;
  out[3] = c * x * y + b * z;
  out[4] = a - c * (x * x + z * z);
  out[5] = c * y * z - b * x;
  out[6] = c * x * z - b * y;
  out[7] = c * y * z + b * x;
  out[8] = a - c * (x * x + y * y);
}

export function gamma1(phi: ArrayLike<number>, out: Float64Array): void {
  const theta2 = squaredAngle(phi);
  out[0] = 1;
  out[1] = cosineRemainder2(theta2);
  out[2] = sineRemainder3(theta2);
  expandQuadratic(phi, out);
}

export function gamma1Inverse(phi: ArrayLike<number>, out: Float64Array): void {
  out[0] = 1;
  out[1] = -0.5;
  out[2] = cotangentRemainder(squaredAngle(phi));
  expandQuadratic(phi, out);
}

export function gamma2(phi: ArrayLike<number>, out: Float64Array): void {
  const theta2 = squaredAngle(phi);
  out[0] = 0.5;
  out[1] = sineRemainder3(theta2);
  out[2] = cosineRemainder4(theta2);
  expandQuadratic(phi, out);
}

/** out = ∂(Γ_m(φ)·v)/∂φ, where φ starts the tangent and v is at tangent[from…]. */
export function gammaDerivative(m: 1 | 2, tangent: ArrayLike<number>, from: number, out: Float64Array): void {
  const theta2 = squaredAngle(tangent);
  const c3 = sineRemainder3(theta2);
  const c4 = cosineRemainder4(theta2);
  const c5 = sineRemainder5(theta2);
  const linear = m === 1 ? cosineRemainder2(theta2) : c3;
  const square = m === 1 ? c3 : c4;
  // ∂c_k/∂φ = (k·c_(k+2) − c_(k+1))·φᵀ
  const linearSlope = m === 1 ? 2 * c4 - c3 : 3 * c5 - c4;
  const squareSlope = m === 1 ? 3 * c5 - c4 : 4 * cosineRemainder6(theta2) - c5;
  const dot = tangent[0] * tangent[from] + tangent[1] * tangent[from + 1] + tangent[2] * tangent[from + 2];
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    const cross = tangent[j] * tangent[from + k] - tangent[k] * tangent[from + j];
    const doubleCross = dot * tangent[i] - theta2 * tangent[from + i];
    const alongPhi = linearSlope * cross + squareSlope * doubleCross - 2 * square * tangent[from + i];
    const alongV = square * tangent[i];
    out[3 * i + i] = alongPhi * tangent[i] + alongV * tangent[from + i] + square * dot;
    out[3 * i + j] = alongPhi * tangent[j] + alongV * tangent[from + j] + linear * tangent[from + k];
    out[3 * i + k] = alongPhi * tangent[k] + alongV * tangent[from + k] - linear * tangent[from + j];
  }
}
