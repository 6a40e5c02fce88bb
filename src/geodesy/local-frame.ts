import { checkChoice, checkVector } from "../core/checks.js";
import type { Vector } from "../linalg/plain.js";
import { product, toRows } from "../linalg/matrix.js";
import { ecefToGeodetic, ecefToGeodeticJacobian, enuAxes, geodeticToEcef, geodeticToEcefJacobian } from "./ecef.js";

/** East-north-up or north-east-down. */
export type LocalAxes = "enu" | "ned";

/**
 * Cartesian metres about a point on the Earth, along its horizon and its normal. Geodetic points are (latitude °,
 * longitude °, height above the WGS84 ellipsoid in m). Given `out`, which may be the input, no conversion allocates.
 */
export class LocalFrame {
  /** The geodetic point at (0, 0, 0). */
  readonly origin: readonly number[];
  /** The order and direction of the coordinates. */
  readonly axes: LocalAxes;
  private readonly originEcef: Float64Array;
  /** Row-major; its rows are the local axes in ECEF. */
  private readonly rotation: Float64Array;
  private readonly ecef = new Float64Array(3);

  constructor(origin: ArrayLike<number>, axes: LocalAxes = "enu") {
    checkChoice(axes, ["enu", "ned"], "The frame's axes");
    const [east, north, up] = enuAxes(origin);
    this.origin = Object.freeze(Array.from(origin));
    this.axes = axes;
    this.originEcef = geodeticToEcef(origin, new Float64Array(3));
    this.rotation = Float64Array.from((axes === "enu" ? [east, north, up] : [north, east, up.map((v) => -v)]).flat());
  }

  /** The rotation from ECEF axes to this frame's, as rows. It is the Jacobian of `fromEcef`. */
  get localFromEcef(): number[][] {
    return toRows(this.rotation, 3, 3);
  }

  /** The rotation from this frame's axes to ECEF's, as rows. It is the Jacobian of `toEcef`. */
  get ecefFromLocal(): number[][] {
    return [0, 1, 2].map((i) => [0, 3, 6].map((row) => this.rotation[row + i]));
  }

  /** Local coordinates of an ECEF point. */
  fromEcef<Out extends Vector = number[]>(ecef: ArrayLike<number>, out?: Out): Out;
  fromEcef(ecef: ArrayLike<number>, out: Vector = [0, 0, 0]): Vector {
    checkVector(ecef, 3, "An ECEF point");
    const { rotation, originEcef } = this;
    const x = ecef[0] - originEcef[0];
    const y = ecef[1] - originEcef[1];
    const z = ecef[2] - originEcef[2];
    for (let i = 0; i < 3; i++) out[i] = rotation[3 * i] * x + rotation[3 * i + 1] * y + rotation[3 * i + 2] * z;
    return out;
  }

  /** ECEF coordinates of a local point. */
  toEcef<Out extends Vector = number[]>(local: ArrayLike<number>, out?: Out): Out;
  toEcef(local: ArrayLike<number>, out: Vector = [0, 0, 0]): Vector {
    checkVector(local, 3, "A local point");
    const { rotation, originEcef } = this;
    const x = local[0];
    const y = local[1];
    const z = local[2];
    for (let i = 0; i < 3; i++) out[i] = originEcef[i] + (rotation[i] * x + rotation[3 + i] * y + rotation[6 + i] * z);
    return out;
  }

  /** Local coordinates of a geodetic point. */
  fromGeodetic<Out extends Vector = number[]>(geodetic: ArrayLike<number>, out?: Out): Out {
    return this.fromEcef(geodeticToEcef(geodetic, this.ecef), out);
  }

  /** Geodetic coordinates of a local point. */
  toGeodetic<Out extends Vector = number[]>(local: ArrayLike<number>, out?: Out): Out {
    return ecefToGeodetic(this.toEcef(local, this.ecef), out);
  }

  /** ∂local/∂(latitude, longitude, height), as rows, in metres per degree and per metre. */
  fromGeodeticJacobian(geodetic: ArrayLike<number>): number[][] {
    return product(this.localFromEcef, geodeticToEcefJacobian(geodetic));
  }

  /** ∂(latitude, longitude, height)/∂local, as rows. The poles are refused. */
  toGeodeticJacobian(local: ArrayLike<number>): number[][] {
    return product(ecefToGeodeticJacobian(this.toEcef(local)), this.ecefFromLocal);
  }
}
