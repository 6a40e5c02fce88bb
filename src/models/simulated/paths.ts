import { SO3 } from "../../lie/groups/so3.js";

/** A motion in closed form. It must be smooth, because the sensors are found by differentiating it. */
export interface Path {
  /** In metres; z is up. */
  position(t: number): number[];
  worldFromBody(t: number): SO3;
}

const { sin, cos } = Math;

/** Free flight that turns about every axis, so that all of an IMU's states are observable. */
export function flight(): Path {
  return {
    position: (t) => [7 * sin(0.45 * t), 4 * sin(0.3 * t + 1) + 3 * sin(0.7 * t), 2 * cos(0.55 * t)],
    worldFromBody: (t) =>
      SO3.fromEuler({ roll: 0.35 * sin(0.8 * t), pitch: 0.3 * cos(0.5 * t), yaw: 0.1 * t + sin(0.25 * t) }),
  };
}

/**
 * The course's direction in radians from east; when the car moves off, in seconds (before 0, it starts under way);
 * and about its top speed, in m/s.
 */
export const DRIVE_DEFAULTS = { yaw: 0, departure: 10, speed: 12 };

/** A car that does not slip, with x forward and z up, on a hilly figure of eight. */
export function drive(options: Partial<typeof DRIVE_DEFAULTS> = {}): Path {
  const { yaw = DRIVE_DEFAULTS.yaw, departure = DRIVE_DEFAULTS.departure, speed = DRIVE_DEFAULTS.speed } = options;
  const worldFromCourse = SO3.fromEuler({ yaw });
  const phase = (t: number): number => {
    const moving = Math.max(0, t - departure);
    return (speed / 170) * (moving + 1.5 * sin(0.3 * moving)) * (1 - Math.exp(-((moving / 6) ** 3)));
  };
  return {
    position(t) {
      const s = phase(t);
      return worldFromCourse.act([120 * sin(s), 45 * sin(2 * s), 2 * (1 - cos(3 * s))]);
    },
    worldFromBody(t) {
      const s = phase(t);
      const [x, y, z] = [120 * cos(s), 90 * cos(2 * s), 6 * sin(3 * s)];
      return worldFromCourse.compose(SO3.fromEuler({ pitch: -Math.atan2(z, Math.hypot(x, y)), yaw: Math.atan2(y, x) }));
    },
  };
}

const STEP = 4e-3;

/** First and second derivative at 0 from five points, exact for a quartic. */
function derivatives(f: (offset: number) => number[]): [number[], number[]] {
  const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((i) => f(i * STEP));
  return [
    c.map((_, i) => (8 * (d[i] - b[i]) - (e[i] - a[i])) / (12 * STEP)),
    c.map((_, i) => (16 * (d[i] + b[i] - 2 * c[i]) - (e[i] + a[i] - 2 * c[i])) / (12 * STEP * STEP)),
  ];
}

export interface Kinematics {
  worldFromBody: SO3;
  position: number[];
  velocity: number[];
  acceleration: number[];
  /** In body axes. */
  angularRate: number[];
}

export function kinematicsAt(path: Path, t: number): Kinematics {
  const worldFromBody = path.worldFromBody(t);
  const [velocity, acceleration] = derivatives((offset) => path.position(t + offset));
  const [angularRate] = derivatives((offset) => worldFromBody.between(path.worldFromBody(t + offset)).log());
  return { worldFromBody, position: path.position(t), velocity, acceleration, angularRate };
}
