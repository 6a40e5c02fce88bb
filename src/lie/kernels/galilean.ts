// The Galilean group SGal(3).
//   storage  quaternion (w, x, y, z), velocity v, position p, time t
//   matrix   [R v p; 0 1 t; 0 0 1]
//   tangent  φ, ν, ρ, s;  Exp gives R = Γ₀(φ), v = Γ₁ν, p = Γ₁ρ + s·Γ₂ν, t = s
import type { Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import { quaternionConjugate, quaternionToMatrix, rotateVector } from "../quaternion.js";
import { addCross3, apply3, copyRange, layOutBlocks, setBlock3, setDiagonalBlocks3 } from "./blocks.js";
import { gamma1, gamma1Inverse, gamma2, gammaDerivative } from "./gamma.js";
import { columnCoupling, SpatialKernel } from "./spatial.js";

const N = 10;
// Where each part starts in the tangent; in storage it starts one later.
const VELOCITY = 3;
const POSITION = 6;
const TIME = 9;

export class GalileanKernel implements GroupKernel {
  readonly ambientSize = N + 1;
  readonly tangentSize = N;
  readonly blocks: readonly Block[] = layOutBlocks("rotation3", [3, 3, 1]);
  /** At t = 0 the group is SE_2(3). */
  private readonly timeless = new SpatialKernel(2);
  private readonly first = new Float64Array(9);
  private readonly second = new Float64Array(9);
  private readonly block = new Float64Array(9);
  private readonly term = new Float64Array(9);
  private readonly vector = new Float64Array(3);
  private readonly operand = new Float64Array(N + 1);
  private readonly jacobian = new Float64Array(N * N);

  identity(out: Vector): void {
    this.timeless.identity(out);
    out[TIME + 1] = 0;
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    const drift = this.drift(tangent);
    this.timeless.exp(tangent, out);
    for (let i = 0; i < 3; i++) out[POSITION + 1 + i] += tangent[TIME] * drift[i];
    out[TIME + 1] = tangent[TIME];
  }

  log(x: ArrayLike<number>, out: Vector): void {
    this.timeless.log(x, out);
    out[TIME] = x[TIME + 1];
    const drift = this.drift(out);
    gamma1Inverse(out, this.first);
    apply3(this.first, drift, 0, drift, 0);
    for (let i = 0; i < 3; i++) out[POSITION + i] -= out[TIME] * drift[i];
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    this.timeless.compose(this.advanced(a, b[TIME + 1]), b, out);
    out[TIME + 1] = a[TIME + 1] + b[TIME + 1];
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    this.timeless.inverse(this.advanced(x, -x[TIME + 1]), out);
    out[TIME + 1] = -x[TIME + 1];
  }

  adjoint(x: ArrayLike<number>, out: Float64Array): void {
    const rotation = this.first;
    this.worldAxesFromLeftInvariant(x, out);
    quaternionToMatrix(x, rotation);
    addCross3(x, VELOCITY + 1, rotation, out, VELOCITY * N, N);
    addCross3(this.advanced(x, -x[TIME + 1]), POSITION + 1, rotation, out, POSITION * N, N);
    setBlock3(rotation, out, N, POSITION, VELOCITY, -x[TIME + 1]);
  }

  /** From dX·X⁻¹, whose position row is dp + p^·dφ − t·(dv + v^·dφ), with dφ its rotation row. */
  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void {
    const { first, second, block, term } = this;
    const s = tangent[TIME];
    gamma1(tangent, first);
    setDiagonalBlocks3(first, out, N);
    out[N * N - 1] = 1;
    columnCoupling(tangent, VELOCITY, first, block);
    setBlock3(block, out, N, VELOCITY, 0);

    const drift = this.drift(tangent);
    gammaDerivative(2, tangent, VELOCITY, term);
    addCross3(drift, 0, first, term, 0, 3);
    for (let i = 0; i < 9; i++) term[i] = s * (term[i] - block[i]);
    columnCoupling(tangent, POSITION, first, block);
    for (let i = 0; i < 9; i++) block[i] += term[i];
    setBlock3(block, out, N, POSITION, 0);

    for (let i = 0; i < 9; i++) block[i] = second[i] - first[i];
    setBlock3(block, out, N, POSITION, VELOCITY, s);
    for (let i = 0; i < 3; i++) out[(POSITION + i) * N + TIME] = drift[i];
  }

  /** Block forward substitution: taken in the order s, φ, ν, ρ the Jacobian is triangular, with Γ₁ on its diagonal. */
  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void {
    const { jacobian, first, vector } = this;
    this.leftJacobian(tangent, jacobian);
    gamma1Inverse(tangent, first);
    out.fill(0, 0, N * N);
    out[N * N - 1] = 1;
    for (let row = 0; row < TIME; row += 3) {
      for (let j = 0; j < N; j++) {
        for (let i = 0; i < 3; i++) {
          // Rows of `out` that are not solved yet are zero, and add nothing.
          vector[i] = row + i === j ? 1 : 0;
          for (let k = 0; k < N; k++) vector[i] -= jacobian[(row + i) * N + k] * out[k * N + j];
        }
        apply3(first, vector, 0, vector, 0);
        for (let i = 0; i < 3; i++) out[(row + i) * N + j] = vector[i];
      }
    }
  }

  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void {
    quaternionToMatrix(x, this.first);
    setDiagonalBlocks3(this.first, out, N);
    for (let i = 0; i < 3; i++) out[(POSITION + i) * N + TIME] = x[VELOCITY + 1 + i];
    out[N * N - 1] = 1;
  }

  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void {
    // The same form at the inverse, of which it reads the rotation and the velocity.
    const inverse = this.operand;
    quaternionConjugate(x, inverse);
    rotateVector(inverse, x, inverse, VELOCITY + 1, VELOCITY + 1);
    for (let i = 1; i <= 3; i++) inverse[VELOCITY + i] *= -1;
    this.worldAxesFromLeftInvariant(inverse, out);
  }

  /** Γ₂ν. It leaves Γ₂ in `second`. */
  private drift(tangent: ArrayLike<number>): Float64Array {
    gamma2(tangent, this.second);
    apply3(this.second, tangent, VELOCITY, this.vector, 0);
    return this.vector;
  }

  /** x with p + v·time in place of p. */
  private advanced(x: ArrayLike<number>, time: number): Float64Array {
    copyRange(x, 0, this.operand, 0, N + 1);
    for (let i = 1; i <= 3; i++) this.operand[POSITION + i] += time * x[VELOCITY + i];
    return this.operand;
  }
}
