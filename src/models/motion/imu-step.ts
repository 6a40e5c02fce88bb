// The exact motion of an IMU under constant input, its Jacobians and its noise. With φ = (gyro − bias)·dt and
// a = accel − bias:
//
//   R' = R·Exp(φ)    v' = v + R·Γ₁·a·dt + g·dt    p' = p + v·dt + R·Γ₂·a·dt² + g·dt²/2
//   Γₖ = I/k! + cₖ₊₁·[φ]× + cₖ₊₂·[φ]×²,  cₖ = Σⱼ (−θ²)ʲ/(2j + k)!,  θ = |φ|
//
// Since R·Γₖ(φ) = Γₖ(ψ)·R with ψ = R·φ, all is worked out in world axes, from ψ and f = R·a.
import { quaternionExp, quaternionProduct, quaternionToMatrix } from "../../lie/quaternion.js";
import {
  cosineRemainder2,
  cosineRemainder4,
  cosineRemainder6,
  sineRemainder3,
  sineRemainder5,
} from "../../lie/series.js";
import type { JacobianBlocks, StepLinearization, Values } from "../model.js";

export type ImuPart = "attitude" | "velocity" | "position";
export type ImuParameter = "gyroBias" | "accelBias";
type Linearization = StepLinearization<ImuPart, ImuPart | ImuParameter>;

export class ImuStep {
  // Working values live in arrays and fields: V8 would box a double that is passed to a method it does not inline.
  private dt = NaN;
  private readonly rotation = new Float64Array(9);
  private readonly phi = new Float64Array(3);
  private readonly turn = new Float64Array(4);
  private readonly c = new Float64Array(7);
  /** ψ, f, ψ×f, ψ×(ψ×f). */
  private readonly vectors = new Float64Array(12);
  /** [ψ]×·R and [ψ]×²·R. */
  private readonly onceCrossed = new Float64Array(9);
  private readonly twiceCrossed = new Float64Array(9);
  /** What the specific force adds to the velocity, and to the position. */
  private readonly gains = new Float64Array(6);

  constructor(
    private readonly gravity: number,
    private readonly gyroNoise: number,
    private readonly accelNoise: number,
  ) {}

  run(values: Values<ImuPart | ImuParameter>, input: Float64Array, dt: number, linearization?: Linearization): void {
    this.dt = dt;
    this.resolveInWorld(values, input);
    this.evaluateSeries();
    this.advance(values);
    if (!linearization) return;
    const { attitude, velocity, position } = linearization.jacobians;
    this.crossRotation();
    this.fillIntegral(1, velocity);
    this.fillIntegral(2, position);
    // −R·Γ₁·dt is both how the accelerometer's bias moves the velocity and how the gyro's turns the attitude.
    for (let i = 0; i < 9; i++) attitude.gyroBias[i] = velocity.accelBias[i];
    position.velocity[0] = position.velocity[4] = position.velocity[8] = dt;
    this.fillNoise(linearization.noise);
  }

  private resolveInWorld({ attitude, gyroBias, accelBias }: Values<ImuPart | ImuParameter>, input: Float64Array): void {
    const { rotation: r, phi, vectors: w, dt } = this;
    quaternionToMatrix(attitude, r);
    for (let i = 0; i < 3; i++) phi[i] = (input[i] - gyroBias[i]) * dt;
    const ax = input[3] - accelBias[0];
    const ay = input[4] - accelBias[1];
    const az = input[5] - accelBias[2];
    for (let i = 0; i < 3; i++) {
      w[i] = r[3 * i] * phi[0] + r[3 * i + 1] * phi[1] + r[3 * i + 2] * phi[2];
      w[3 + i] = r[3 * i] * ax + r[3 * i + 1] * ay + r[3 * i + 2] * az;
    }
    for (let at = 3; at < 9; at += 3) {
      w[at + 3] = w[1] * w[at + 2] - w[2] * w[at + 1];
      w[at + 4] = w[2] * w[at] - w[0] * w[at + 2];
      w[at + 5] = w[0] * w[at + 1] - w[1] * w[at];
    }
  }

  private evaluateSeries(): void {
    const { phi, c } = this;
    const theta2 = phi[0] * phi[0] + phi[1] * phi[1] + phi[2] * phi[2];
    c[2] = cosineRemainder2(theta2);
    c[3] = sineRemainder3(theta2);
    c[4] = cosineRemainder4(theta2);
    c[5] = sineRemainder5(theta2);
    c[6] = cosineRemainder6(theta2);
  }

  private advance({ attitude, velocity, position }: Values<ImuPart>): void {
    const { vectors: w, c, gains, dt } = this;
    for (let i = 0; i < 3; i++) {
      gains[i] = (w[3 + i] + c[2] * w[6 + i] + c[3] * w[9 + i]) * dt;
      gains[3 + i] = (0.5 * w[3 + i] + c[3] * w[6 + i] + c[4] * w[9 + i]) * dt * dt;
      const fall = i === 2 ? this.gravity * dt : 0;
      position[i] += (velocity[i] - 0.5 * fall) * dt + gains[3 + i];
      velocity[i] += gains[i] - fall;
    }
    quaternionExp(this.phi, this.turn);
    quaternionProduct(attitude, this.turn, attitude);
  }

  private crossRotation(): void {
    crossColumns(this.vectors, this.rotation, this.onceCrossed);
    crossColumns(this.vectors, this.onceCrossed, this.twiceCrossed);
  }

  /** The derivatives of R·Γₖ·a·dtᵏ, for k = 1 (velocity) or 2 (position). */
  private fillIntegral(k: number, { attitude, gyroBias, accelBias }: JacobianBlocks<ImuPart | ImuParameter>): void {
    const { rotation: r, onceCrossed, twiceCrossed, vectors: w, phi, c, gains, dt } = this;
    const scale = k === 1 ? -dt : -dt * dt;
    const first = c[k + 1];
    const second = c[k + 2];
    for (let i = 0; i < 9; i++) accelBias[i] = scale * (r[i] / k + first * onceCrossed[i] + second * twiceCrossed[i]);

    const gain = 3 * (k - 1);
    attitude[3] = -(attitude[1] = gains[gain + 2]);
    attitude[2] = -(attitude[6] = gains[gain + 1]);
    attitude[7] = -(attitude[5] = gains[gain]);

    // ∂(Γₖ·f)/∂ψ = −cₖ₊₁·[f]× + cₖ₊₂·((ψ·f)·I + ψ·fᵀ − 2·f·ψᵀ) + (ċₖ₊₁·ψ×f + ċₖ₊₂·ψ×(ψ×f))·ψᵀ,
    // where ċₖ = 2·dcₖ/dθ² = k·cₖ₊₂ − cₖ₊₁. It is multiplied by R column by column, and ψᵀ·R is φᵀ.
    const firstSlope = (k + 1) * c[k + 3] - c[k + 2];
    const secondSlope = (k + 2) * c[k + 4] - c[k + 3];
    // prettier-ignore
    {
      const fx = w[3], fy = w[4], fz = w[5], byRate = scale * dt;
      const along = second * (w[0] * fx + w[1] * fy + w[2] * fz);
      const ux = firstSlope * w[6] + secondSlope * w[9] - 2 * second * fx;
      const uy = firstSlope * w[7] + secondSlope * w[10] - 2 * second * fy;
      const uz = firstSlope * w[8] + secondSlope * w[11] - 2 * second * fz;
      for (let j = 0; j < 3; j++) {
        const x = r[j], y = r[3 + j], z = r[6 + j];
        const force = second * (fx * x + fy * y + fz * z);
        gyroBias[j] = byRate * (first * (fz * y - fy * z) + along * x + force * w[0] + ux * phi[j]);
        gyroBias[3 + j] = byRate * (first * (fx * z - fz * x) + along * y + force * w[1] + uy * phi[j]);
        gyroBias[6 + j] = byRate * (first * (fy * x - fx * y) + along * z + force * w[2] + uz * phi[j]);
      }
    }
  }

  /**
   * White noise, integrated over the step with f held: the accelerometer's once and twice, and the gyro's through the
   * tilt that it leaves. So even a single step's covariance is positive definite.
   */
  private fillNoise(q: Float64Array): void {
    const { vectors: w, dt } = this;
    const gyro = this.gyroNoise * this.gyroNoise * dt;
    const accel = this.accelNoise * this.accelNoise * dt;
    const tilt = gyro * dt * dt;
    const square = w[3] * w[3] + w[4] * w[4] + w[5] * w[5];
    for (let i = 0; i < 3; i++) {
      q[10 * i] = gyro;
      for (let j = 0; j < 3; j++) {
        const across = tilt * ((i === j ? square : 0) - w[3 + i] * w[3 + j]);
        const direct = i === j ? accel : 0;
        q[30 + 9 * i + j] = direct + across * (1 / 3);
        q[57 + 9 * i + j] = (direct * 0.5 + across * 0.125) * dt;
        q[60 + 9 * i + j] = (direct * (1 / 3) + across * 0.05) * dt * dt;
      }
      // Entry (i + 1, i + 2) of −[f]× is fᵢ.
      const next = (i + 1) % 3;
      const last = (i + 2) % 3;
      const coupling = 0.5 * gyro * dt * w[3 + i];
      q[27 + 9 * last + next] = -(q[27 + 9 * next + last] = coupling);
      q[54 + 9 * last + next] = -(q[54 + 9 * next + last] = coupling * dt * (1 / 3));
    }
  }
}

/** Each column of out is v × the same column of m. */
function crossColumns(v: Float64Array, m: Float64Array, out: Float64Array): void {
  for (let j = 0; j < 3; j++) {
    out[j] = v[1] * m[6 + j] - v[2] * m[3 + j];
    out[3 + j] = v[2] * m[j] - v[0] * m[6 + j];
    out[6 + j] = v[0] * m[3 + j] - v[1] * m[j];
  }
}
