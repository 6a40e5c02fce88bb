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
import type { StepLinearization, Values } from "../model.js";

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
    this.advance(values);
    if (!linearization) return;
    this.fillByState(linearization.jacobians);
    this.fillByBiases(linearization.jacobians);
    this.fillNoise(linearization.noise);
  }

  // prettier-ignore
  private resolveInWorld({ attitude, gyroBias, accelBias }: Values<ImuPart | ImuParameter>, input: Float64Array): void {
    const { rotation: r, phi, vectors: w, c, dt } = this;
    quaternionToMatrix(attitude, r);
    const x = (input[0] - gyroBias[0]) * dt, y = (input[1] - gyroBias[1]) * dt, z = (input[2] - gyroBias[2]) * dt;
    const ax = input[3] - accelBias[0], ay = input[4] - accelBias[1], az = input[5] - accelBias[2];
    const px = r[0] * x + r[1] * y + r[2] * z, fx = r[0] * ax + r[1] * ay + r[2] * az;
    const py = r[3] * x + r[4] * y + r[5] * z, fy = r[3] * ax + r[4] * ay + r[5] * az;
    const pz = r[6] * x + r[7] * y + r[8] * z, fz = r[6] * ax + r[7] * ay + r[8] * az;
    const cx = py * fz - pz * fy, cy = pz * fx - px * fz, cz = px * fy - py * fx;
    phi[0] = x; phi[1] = y; phi[2] = z;
    w[0] = px; w[1] = py; w[2] = pz;
    w[3] = fx; w[4] = fy; w[5] = fz;
    w[6] = cx; w[7] = cy; w[8] = cz;
    w[9] = py * cz - pz * cy; w[10] = pz * cx - px * cz; w[11] = px * cy - py * cx;
    const theta2 = x * x + y * y + z * z;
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

  /** A turn of the body turns what the specific force has added. */
  private fillByState({ velocity, position }: Linearization["jacobians"]): void {
    const { gains } = this;
    const ofVelocity = velocity.attitude;
    const ofPosition = position.attitude;
    ofVelocity[3] = -(ofVelocity[1] = gains[2]);
    ofVelocity[2] = -(ofVelocity[6] = gains[1]);
    ofVelocity[7] = -(ofVelocity[5] = gains[0]);
    ofPosition[3] = -(ofPosition[1] = gains[5]);
    ofPosition[2] = -(ofPosition[6] = gains[4]);
    ofPosition[7] = -(ofPosition[5] = gains[3]);
    position.velocity[0] = position.velocity[4] = position.velocity[8] = this.dt;
  }

  /**
   * The derivatives of R·Γₖ·a·dtᵏ, for k = 1 (velocity) and 2 (position), a column r of R at a time:
   *
   *   Γₖ·r = r/k! + cₖ₊₁·ψ×r + cₖ₊₂·ψ×(ψ×r)
   *   ∂(Γₖ·f)/∂ψ·r = cₖ₊₁·r×f + cₖ₊₂·b + (ψ·r)·(ċₖ₊₁·ψ×f + ċₖ₊₂·ψ×(ψ×f))
   *
   * where b = (ψ·f)·r + (f·r)·ψ − 2·(ψ·r)·f, ċₖ = 2·dcₖ/dθ² = k·cₖ₊₂ − cₖ₊₁, and ψ·r is an entry of φ.
   */
  // prettier-ignore
  private fillByBiases({ attitude, velocity, position }: Linearization["jacobians"]): void {
    const { rotation: r, vectors: w, phi, c, dt } = this;
    const px = w[0], py = w[1], pz = w[2], fx = w[3], fy = w[4], fz = w[5];
    const c2 = c[2], c3 = c[3], c4 = c[4], slope2 = 2 * c4 - c3, slope3 = 3 * c[5] - c4, slope4 = 4 * c[6] - c[5];
    const along = px * fx + py * fy + pz * fz, dt1 = -dt, dt2 = dt1 * dt, dt3 = dt2 * dt;
    for (let j = 0; j < 3; j++) {
      const x = r[j], y = r[3 + j], z = r[6 + j];
      const ox = py * z - pz * y, oy = pz * x - px * z, oz = px * y - py * x;
      const tx = py * oz - pz * oy, ty = pz * ox - px * oz, tz = px * oy - py * ox;
      // −R·Γ₁·dt is both how the accelerometer's bias moves the velocity and how the gyro's turns the attitude.
      attitude.gyroBias[j] = velocity.accelBias[j] = dt1 * (x + c2 * ox + c3 * tx);
      attitude.gyroBias[3 + j] = velocity.accelBias[3 + j] = dt1 * (y + c2 * oy + c3 * ty);
      attitude.gyroBias[6 + j] = velocity.accelBias[6 + j] = dt1 * (z + c2 * oz + c3 * tz);
      position.accelBias[j] = dt2 * (0.5 * x + c3 * ox + c4 * tx);
      position.accelBias[3 + j] = dt2 * (0.5 * y + c3 * oy + c4 * ty);
      position.accelBias[6 + j] = dt2 * (0.5 * z + c3 * oz + c4 * tz);

      const angle = phi[j], force = fx * x + fy * y + fz * z;
      const ax = y * fz - z * fy, ay = z * fx - x * fz, az = x * fy - y * fx;
      const bx = along * x + force * px - 2 * angle * fx;
      const by = along * y + force * py - 2 * angle * fy;
      const bz = along * z + force * pz - 2 * angle * fz;
      velocity.gyroBias[j] = dt2 * (c2 * ax + c3 * bx + angle * (slope2 * w[6] + slope3 * w[9]));
      velocity.gyroBias[3 + j] = dt2 * (c2 * ay + c3 * by + angle * (slope2 * w[7] + slope3 * w[10]));
      velocity.gyroBias[6 + j] = dt2 * (c2 * az + c3 * bz + angle * (slope2 * w[8] + slope3 * w[11]));
      position.gyroBias[j] = dt3 * (c3 * ax + c4 * bx + angle * (slope3 * w[6] + slope4 * w[9]));
      position.gyroBias[3 + j] = dt3 * (c3 * ay + c4 * by + angle * (slope3 * w[7] + slope4 * w[10]));
      position.gyroBias[6 + j] = dt3 * (c3 * az + c4 * bz + angle * (slope3 * w[8] + slope4 * w[11]));
    }
  }

  /**
   * White noise, integrated over the step with f held: the accelerometer's once and twice, and the gyro's through the
   * tilt that it leaves. So even a single step's covariance is positive definite. q is 9 × 9.
   */
  // prettier-ignore
  private fillNoise(q: Float64Array): void {
    const { vectors: w, dt } = this;
    const gyro = this.gyroNoise * this.gyroNoise * dt, accel = this.accelNoise * this.accelNoise * dt;
    const x = w[3], y = w[4], z = w[5];
    q[0] = q[10] = q[20] = gyro;
    // Velocity and position with attitude: multiples of −[f]×.
    const once = 0.5 * gyro * dt, twice = once * dt * (1 / 3);
    q[36] = -(q[28] = once * z); q[29] = -(q[45] = once * y); q[46] = -(q[38] = once * x);
    q[63] = -(q[55] = twice * z); q[56] = -(q[72] = twice * y); q[73] = -(q[65] = twice * x);
    // Their own blocks: a multiple of I, and one of −[f]×².
    const tilt = gyro * dt * dt;
    const xx = tilt * (y * y + z * z), yy = tilt * (x * x + z * z), zz = tilt * (x * x + y * y);
    const xy = -tilt * x * y, xz = -tilt * x * z, yz = -tilt * y * z;
    let direct = accel, across = 1 / 3;
    q[30] = direct + across * xx; q[40] = direct + across * yy; q[50] = direct + across * zz;
    q[39] = across * xy; q[48] = across * xz; q[49] = across * yz;
    direct = 0.5 * accel * dt; across = 0.125 * dt;
    q[57] = direct + across * xx; q[67] = direct + across * yy; q[77] = direct + across * zz;
    q[58] = q[66] = across * xy; q[59] = q[75] = across * xz; q[68] = q[76] = across * yz;
    direct = (1 / 3) * accel * dt * dt; across = 0.05 * dt * dt;
    q[60] = direct + across * xx; q[70] = direct + across * yy; q[80] = direct + across * zz;
    q[69] = across * xy; q[78] = across * xz; q[79] = across * yz;
  }
}
