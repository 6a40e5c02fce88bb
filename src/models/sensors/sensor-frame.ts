import { gamma1 } from "../../lie/kernels/gamma.js";
import { quaternionExp, quaternionProduct, quaternionToMatrix, rotateVector } from "../../lie/quaternion.js";
import { multiply } from "../../linalg/dense.js";
import { geometryOf } from "../geometry.js";
import type { SensorModel } from "../model.js";
import { type SensorOptions, leverArmOf, mountingOf } from "./options.js";

type Mounted = Pick<
  SensorModel<"attitude" | "position", "leverArm" | "mounting">,
  "name" | "delay" | "reads" | "parameters"
>;

/** What every sensor with a frame of its own declares. */
export function mountedSensor(defaultName: string, options: SensorOptions): Mounted {
  const { name = defaultName, delay } = options;
  const geometry = geometryOf(options.dimension);
  return {
    name,
    delay,
    reads: { attitude: geometry.rotation, position: geometry.dimension },
    parameters: { leverArm: leverArmOf(options, geometry, name), mounting: mountingOf(options, geometry, name) },
  };
}

/** A sensor's pose in the world. A planar body is taken as a 3-D one at z = 0, so a model is written once for both. */
export class SensorFrame {
  /** worldFromSensor, as a quaternion and as a row-major matrix. */
  readonly quaternion = new Float64Array(4);
  readonly rotation = new Float64Array(9);
  readonly position = new Float64Array(3);
  private readonly body = new Float64Array(4);
  private readonly bodyRotation = new Float64Array(9);
  private readonly mounting = new Float64Array(3);
  private readonly arm = new Float64Array(3);
  private readonly mountingJacobian = new Float64Array(9);
  private readonly byMounting = new Float64Array(9);

  constructor(private readonly dimension: 2 | 3) {}

  set(attitude: Float64Array, position: Float64Array, leverArm: Float64Array, mounting: Float64Array): void {
    const { body, arm, quaternion } = this;
    if (this.dimension === 3) {
      body.set(attitude);
      this.mounting.set(mounting);
    } else {
      const half = 0.5 * Math.atan2(attitude[1], attitude[0]);
      [body[0], body[3], this.mounting[2], arm[2]] = [Math.cos(half), Math.sin(half), mounting[0], 0];
    }
    arm.set(leverArm);
    rotateVector(body, arm, arm);
    for (let i = 0; i < this.dimension; i++) this.position[i] = position[i] + arm[i];
    quaternionExp(this.mounting, quaternion);
    quaternionProduct(body, quaternion, quaternion);
    quaternionToMatrix(quaternion, this.rotation);
  }

  /** out = Rᵀ·(point − position): a point of the world in the sensor's frame. */
  see(point: Float64Array, out: Float64Array): void {
    const { rotation, position, dimension } = this;
    for (let j = 0; j < 3; j++) {
      out[j] = 0;
      for (let i = 0; i < dimension; i++) out[j] += rotation[3 * i + j] * (point[i] - position[i]);
    }
  }

  /** The derivatives of what `see` gave, from `row` on, by the sensor's turn (Rᵀ·[R·seen]×) and its shift (−Rᵀ). */
  seeJacobians(seen: Float64Array, byTurn: Float64Array, byShift: Float64Array, row: number): void {
    const { rotation: r } = this;
    for (let i = 0; i < this.dimension; i++) {
      const [next, last] = [(i + 1) % 3, (i + 2) % 3];
      for (let j = 0; j < 3; j++) {
        byShift[3 * (row + i) + j] = -r[3 * j + i];
        byTurn[3 * (row + i) + j] = seen[next] * r[3 * j + last] - seen[last] * r[3 * j + next];
      }
    }
  }

  /**
   * From a residual's derivatives (rows × 3) by the sensor's turn and shift in world axes, those by the body's pose,
   * which are written, and those by the mount, which are added to what is there.
   */
  chain(
    byTurn: Float64Array,
    byShift: Float64Array,
    attitude: Float64Array,
    position: Float64Array,
    leverArm: Float64Array,
    mounting: Float64Array,
  ): void {
    const { dimension, arm, bodyRotation, byMounting } = this;
    const firstAngle = dimension === 2 ? 2 : 0;
    const angles = 3 - firstAngle;
    quaternionToMatrix(this.body, bodyRotation);
    gamma1(this.mounting, this.mountingJacobian);
    multiply(bodyRotation, this.mountingJacobian, byMounting, 3, 3, 3);
    for (let row = 0, at = 0; at < byTurn.length; row++, at += 3) {
      for (let j = 0; j < dimension; j++) {
        position[row * dimension + j] = byShift[at + j];
        for (let k = 0; k < 3; k++) leverArm[row * dimension + j] += byShift[at + k] * bodyRotation[3 * k + j];
      }
      for (let j = firstAngle; j < 3; j++) {
        const [to, next, last] = [row * angles + j - firstAngle, (j + 1) % 3, (j + 2) % 3];
        attitude[to] = byTurn[at + j] + arm[next] * byShift[at + last] - arm[last] * byShift[at + next];
        for (let k = 0; k < 3; k++) mounting[to] += byTurn[at + k] * byMounting[3 * k + j];
      }
    }
  }
}
