import { quaternionFromEuler } from "../../lie/quaternion.js";
import { type Dimension, geometryOf } from "../geometry.js";

/** A pose as a measured value, (qw, qx, qy, qz, x, y, z) or (yaw, x, y), and as a residual: the turn, then the shift. */
export class MeasuredPose {
  readonly dimension: Dimension;
  readonly angles: number;
  readonly sizes: { size: number; valueSize: number };

  constructor(dimension: Dimension | undefined) {
    ({ dimension: this.dimension, angles: this.angles } = geometryOf(dimension));
    this.sizes = this.dimension === 2 ? { size: 3, valueSize: 3 } : { size: 6, valueSize: 7 };
  }

  /** out = the unit quaternion of the measured rotation. */
  readRotation(measured: Float64Array, out: Float64Array): void {
    if (this.dimension === 2) return quaternionFromEuler(0, 0, measured[0], out);
    const norm = Math.hypot(measured[0], measured[1], measured[2], measured[3]);
    for (let i = 0; i < 4; i++) out[i] = measured[i] / norm;
  }

  /** From the rotation vector that is left over, and the predicted position; both have three numbers. */
  writeResidual(turn: Float64Array, position: Float64Array, measured: Float64Array, out: Float64Array): void {
    const { dimension, angles } = this;
    const positionAt = this.sizes.valueSize - dimension;
    for (let i = 0; i < angles; i++) out[i] = turn[3 - angles + i];
    for (let i = 0; i < dimension; i++) out[angles + i] = position[i] - measured[positionAt + i];
  }
}
