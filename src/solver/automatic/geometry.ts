// Rotations and poses of traced numbers, stored and ordered like the groups: rotation first, then position.
import { InputError } from "../../core/errors.js";
import { type Scalar, Traced } from "./traced.js";

function traced(values: ArrayLike<Scalar>, length: number, what: string): Traced[] {
  if (values?.length === length) return Array.from(values, (value) => Traced.of(value));
  throw new InputError("wrong-size", `${what} needs ${length} numbers, but has ${values?.length ?? "none"}.`);
}

const plus = (a: Traced[], b: Traced[]): Traced[] => a.map((value, i) => value.add(b[i]));
const times = (a: Traced[], factor: Scalar): Traced[] => a.map((value) => value.mul(factor));
const dot = (a: Traced[], b: Traced[]): Traced =>
  a.map((value, i) => value.mul(b[i])).reduce((sum, term) => sum.add(term));
const cross = (a: Traced[], b: Traced[]): Traced[] =>
  [1, 2, 0].map((i) => a[i].mul(b[(i + 1) % 3]).sub(a[(i + 1) % 3].mul(b[i])));

/** The power series in x under `limit`, where the closed form loses digits or has no derivative. */
function nearZero(x: Traced, limit: number, coefficients: number[], closedForm: Traced): Traced {
  const series = coefficients.reduceRight((sum, coefficient) => sum.mul(x).add(coefficient), Traced.of(0));
  return Traced.select(x.lessThan(limit), series, closedForm);
}

/** cos(θ/2) and sin(θ/2)/θ, from θ². */
function halfAngle(square: Traced): [Traced, Traced] {
  const angle = square.sqrt();
  return [
    nearZero(square, 1e-3, [1, -1 / 8, 1 / 384, -1 / 46080], angle.mul(0.5).cos()),
    nearZero(square, 1e-3, [1 / 2, -1 / 48, 1 / 3840, -1 / 645120], angle.mul(0.5).sin().div(angle)),
  ];
}

/** v + a·φ×v + b·φ×(φ×v). */
function skewPolynomial(phi: Traced[], v: Traced[], a: Scalar, b: Scalar): Traced[] {
  const once = cross(phi, v);
  return plus(v, plus(times(once, a), times(cross(phi, once), b)));
}

/** A rotation in the plane, inside a traced function. */
export class TracedSO2 {
  private constructor(
    /** (cos, sin). */
    readonly ambient: Traced[],
  ) {}

  /** From a block on SO(2), or any (cos, sin). */
  static fromAmbient(ambient: ArrayLike<Scalar>): TracedSO2 {
    return new TracedSO2(traced(ambient, 2, "A planar rotation"));
  }

  /** From a tangent of one angle, in radians. */
  static exp(tangent: ArrayLike<Scalar>): TracedSO2 {
    const [angle] = traced(tangent, 1, "A tangent of SO(2)");
    return new TracedSO2([angle.cos(), angle.sin()]);
  }

  /** The tangent: one angle, from −π to π. */
  log(): Traced[] {
    return [this.ambient[1].atan2(this.ambient[0])];
  }

  /** this · other. */
  compose(other: TracedSO2): TracedSO2 {
    return new TracedSO2(this.act(other.ambient));
  }

  /** The opposite rotation. */
  inverse(): TracedSO2 {
    return new TracedSO2([this.ambient[0], this.ambient[1].neg()]);
  }

  /** The rotated point. */
  act(point: ArrayLike<Scalar>): Traced[] {
    const [[cos, sin], [x, y]] = [this.ambient, traced(point, 2, "A planar point")];
    return [cos.mul(x).sub(sin.mul(y)), sin.mul(x).add(cos.mul(y))];
  }
}

/** A rotation in space, inside a traced function. */
export class TracedSO3 {
  private constructor(
    /** The unit quaternion (w, x, y, z). */
    readonly ambient: Traced[],
  ) {}

  /** From a block on SO(3), or any unit quaternion (w, x, y, z). */
  static fromAmbient(ambient: ArrayLike<Scalar>): TracedSO3 {
    return new TracedSO3(traced(ambient, 4, "A quaternion"));
  }

  /** From a rotation vector, in radians. */
  static exp(tangent: ArrayLike<Scalar>): TracedSO3 {
    const phi = traced(tangent, 3, "A tangent of SO(3)");
    const [w, scale] = halfAngle(dot(phi, phi));
    return new TracedSO3([w, ...times(phi, scale)]);
  }

  /** The rotation vector, of length at most π. */
  log(): Traced[] {
    const [w, ...v] = times(this.ambient, Traced.select(this.ambient[0].lessThan(0), -1, 1));
    const square = dot(v, v);
    // 2·asin(s)/s, for s = |v|.
    return times(
      v,
      nearZero(square, 1e-4, [2, 1 / 3, 3 / 20, 5 / 56], square.sqrt().atan2(w).mul(2).div(square.sqrt())),
    );
  }

  /** this · other. */
  compose(other: TracedSO3): TracedSO3 {
    const [[a, ...u], [b, ...v]] = [this.ambient, other.ambient];
    return new TracedSO3([a.mul(b).sub(dot(u, v)), ...plus(plus(times(v, a), times(u, b)), cross(u, v))]);
  }

  /** The opposite rotation. */
  inverse(): TracedSO3 {
    return new TracedSO3(this.ambient.map((value, i) => (i === 0 ? value : value.neg())));
  }

  /** The rotated point. */
  act(point: ArrayLike<Scalar>): Traced[] {
    const [[w, ...v], p] = [this.ambient, traced(point, 3, "A point")];
    const twice = times(cross(v, p), 2);
    return plus(p, plus(times(twice, w), cross(v, twice)));
  }
}

/** A pose in the plane, inside a traced function. */
export class TracedSE2 {
  /** From its two parts. */
  constructor(
    /** From body to world. */
    readonly rotation: TracedSO2,
    /** (x, y). */
    readonly position: Traced[],
  ) {}

  /** From a block on SE(2), or any (cos, sin, x, y). */
  static fromAmbient(ambient: ArrayLike<Scalar>): TracedSE2 {
    const numbers = traced(ambient, 4, "A planar pose");
    return new TracedSE2(TracedSO2.fromAmbient(numbers.slice(0, 2)), numbers.slice(2));
  }

  /** From a tangent: the angle, then the translation part. */
  static exp(tangent: ArrayLike<Scalar>): TracedSE2 {
    const [angle, ...rho] = traced(tangent, 3, "A tangent of SE(2)");
    // The chord of the arc points along half the turn.
    const chord = TracedSO2.exp([angle.mul(0.5)]).act(times(rho, halfAngle(angle.mul(angle))[1].mul(2)));
    return new TracedSE2(TracedSO2.exp([angle]), chord);
  }

  /** The tangent: the angle, then the translation part. */
  log(): Traced[] {
    const [angle] = this.rotation.log();
    const stretch = Traced.of(0.5).div(halfAngle(angle.mul(angle))[1]);
    return [angle, ...times(TracedSO2.exp([angle.mul(-0.5)]).act(this.position), stretch)];
  }

  /** this · other. */
  compose(other: TracedSE2): TracedSE2 {
    return new TracedSE2(this.rotation.compose(other.rotation), this.act(other.position));
  }

  /** The opposite motion. */
  inverse(): TracedSE2 {
    return new TracedSE2(this.rotation.inverse(), times(this.rotation.inverse().act(this.position), -1));
  }

  /** The rotated and then translated point. */
  act(point: ArrayLike<Scalar>): Traced[] {
    return plus(this.rotation.act(point), this.position);
  }
}

/** A pose in space, inside a traced function. */
export class TracedSE3 {
  /** From its two parts. */
  constructor(
    /** From body to world. */
    readonly rotation: TracedSO3,
    /** (x, y, z). */
    readonly position: Traced[],
  ) {}

  /** From a block on SE(3), or any (qw, qx, qy, qz, x, y, z). */
  static fromAmbient(ambient: ArrayLike<Scalar>): TracedSE3 {
    const numbers = traced(ambient, 7, "A pose");
    return new TracedSE3(TracedSO3.fromAmbient(numbers.slice(0, 4)), numbers.slice(4));
  }

  /** From a tangent: the rotation vector, then the translation part. */
  static exp(tangent: ArrayLike<Scalar>): TracedSE3 {
    const numbers = traced(tangent, 6, "A tangent of SE(3)");
    const phi = numbers.slice(0, 3);
    const square = dot(phi, phi);
    const [cos, sinc] = halfAngle(square);
    // (θ − sin θ)/θ³.
    const series = [1 / 6, -1 / 120, 1 / 5040, -1 / 362880, 1 / 39916800];
    const second = nearZero(square, 0.04, series, sinc.mul(cos).mul(-2).add(1).div(square));
    return new TracedSE3(TracedSO3.exp(phi), skewPolynomial(phi, numbers.slice(3), sinc.mul(sinc).mul(2), second));
  }

  /** The tangent: the rotation vector, then the translation part. */
  log(): Traced[] {
    const phi = this.rotation.log();
    const square = dot(phi, phi);
    const [cos, sinc] = halfAngle(square);
    // (1 − (θ/2)·cot(θ/2))/θ².
    const series = [1 / 12, 1 / 720, 1 / 30240, 1 / 1209600, 1 / 47900160];
    const second = nearZero(square, 0.04, series, cos.div(sinc).mul(-0.5).add(1).div(square));
    return [...phi, ...skewPolynomial(phi, this.position, -0.5, second)];
  }

  /** this · other. */
  compose(other: TracedSE3): TracedSE3 {
    return new TracedSE3(this.rotation.compose(other.rotation), this.act(other.position));
  }

  /** The opposite motion. */
  inverse(): TracedSE3 {
    return new TracedSE3(this.rotation.inverse(), times(this.rotation.inverse().act(this.position), -1));
  }

  /** The rotated and then translated point. */
  act(point: ArrayLike<Scalar>): Traced[] {
    return plus(this.rotation.act(point), this.position);
  }
}
