// An IMU on the turning Earth, in the east-north-up frame of one place, however far the body goes from there:
//
//   Ṙ = R·[ω]× − [Ω]×·R    v̇ = R·f + g(p) − 2·Ω×v
//
// The flat step does the fast part. What the Earth adds changes slowly, and is applied around it to second order.
import { LocalFrame, WGS84, normalGravity } from "../../geodesy/index.js";
import { quaternionExp, quaternionProduct, quaternionToMatrix } from "../../lie/quaternion.js";
import type { StepLinearization, Values } from "../model.js";
import type { ImuParameter, ImuPart, ImuStep } from "./imu-step.js";

const RADIANS = Math.PI / 180;
/** In metres. Gravity is evaluated no deeper or higher than this, so that a diverging estimate fails as such. */
const HEIGHTS = [-5e4, 1e7];

/** The Earth's rotation in east-north-up axes at a latitude in degrees, in rad/s. */
export function earthRateAt(latitude: number): number[] {
  return [0, WGS84.rotationRate * Math.cos(latitude * RADIANS), WGS84.rotationRate * Math.sin(latitude * RADIANS)];
}

export class EarthStep {
  private readonly frame: LocalFrame;
  private readonly localFromEcef: number[][];
  private readonly rate: number[];
  /** The given gravity over the normal one, at the origin. */
  private readonly anomaly: number;
  /** Halfway through the step: the vertical, and the size of gravity. */
  private readonly up = new Float64Array(3);
  private strength = 0;
  private readonly place = new Float64Array(3);
  private readonly meanVelocity = new Float64Array(3);
  private readonly angles = new Float64Array(3);
  private readonly turn = new Float64Array(4);

  /** @param gravity At the origin; `flat` applies it along −z. */
  constructor(
    private readonly flat: ImuStep,
    origin: ArrayLike<number>,
    private readonly gravity: number,
  ) {
    this.frame = new LocalFrame(origin);
    this.localFromEcef = this.frame.localFromEcef;
    this.rate = earthRateAt(origin[0]);
    this.anomaly = gravity / normalGravity(origin[0], origin[2]);
  }

  run(
    values: Values<ImuPart | ImuParameter>,
    input: Float64Array,
    dt: number,
    linearization?: StepLinearization<ImuPart, ImuPart | ImuParameter>,
  ): void {
    const { attitude, velocity, position } = values;
    const { meanVelocity: v, rate, up, turn } = this;
    this.findGravity(values, dt);
    this.setTurn(-0.5 * dt);
    v.set(velocity);
    quaternionProduct(turn, attitude, attitude);
    this.flat.run(values, input, dt, linearization);
    quaternionProduct(turn, attitude, attitude);
    for (let i = 0; i < 3; i++) v[i] = 0.5 * (v[i] + velocity[i]);
    for (let i = 0; i < 3; i++) {
      const next = (i + 1) % 3;
      const last = (i + 2) % 3;
      const coriolis = -2 * (rate[next] * v[last] - rate[last] * v[next]);
      const gain = (coriolis - this.strength * up[i] + (i === 2 ? this.gravity : 0)) * dt;
      velocity[i] += gain;
      position[i] += 0.5 * gain * dt;
    }
    if (linearization) this.linearize(dt, linearization.jacobians);
  }

  private setTurn(seconds: number): void {
    for (let i = 0; i < 3; i++) this.angles[i] = this.rate[i] * seconds;
    quaternionExp(this.angles, this.turn);
  }

  private findGravity({ position, velocity }: Values<ImuPart>, dt: number): void {
    const { place, up, localFromEcef } = this;
    for (let i = 0; i < 3; i++) place[i] = position[i] + 0.5 * velocity[i] * dt;
    if (!Number.isFinite(place[0] + place[1] + place[2])) return;
    this.frame.toGeodetic(place, place);
    this.strength = this.anomaly * normalGravity(place[0], Math.min(HEIGHTS[1], Math.max(HEIGHTS[0], place[2])));
    const level = Math.cos(place[0] * RADIANS);
    const x = level * Math.cos(place[1] * RADIANS);
    const y = level * Math.sin(place[1] * RADIANS);
    const z = Math.sin(place[0] * RADIANS);
    for (let i = 0; i < 3; i++) up[i] = localFromEcef[i][0] * x + localFromEcef[i][1] * y + localFromEcef[i][2] * z;
  }

  /** The terms of first order in Ω·dt, and the gradient of a sphere's gravity, g/r·(3·u·uᵀ − I). */
  private linearize(dt: number, jacobians: StepLinearization<ImuPart, ImuPart>["jacobians"]): void {
    const { rate, up } = this;
    const { attitude, velocity, position } = jacobians;
    this.setTurn(-dt);
    quaternionToMatrix(this.turn, attitude.attitude);
    const stiffness = this.strength / WGS84.semiMajorAxis;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const identity = i === j ? 1 : 0;
        const skew = identity ? 0 : (j === (i + 1) % 3 ? -1 : 1) * rate[3 - i - j];
        const gradient = stiffness * (3 * up[i] * up[j] - identity);
        velocity.velocity[3 * i + j] = identity - 2 * skew * dt + 0.5 * gradient * dt * dt;
        velocity.position[3 * i + j] = gradient * dt;
        position.velocity[3 * i + j] = (identity - skew * dt) * dt;
        position.position[3 * i + j] = identity + 0.5 * gradient * dt * dt;
      }
    }
  }
}
