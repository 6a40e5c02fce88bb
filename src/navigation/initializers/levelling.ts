// Which way is up, from the specific force.
import { SO3 } from "../../lie/groups/so3.js";
import { nominalValue } from "../../models/parameter.js";
import { InputInterval } from "../input-interval.js";
import type { MotionFeed } from "../recording.js";
import { isInertial } from "../sources.js";

/** The sum of the specific force over `span` seconds, in the body's axes at `row`. */
function summedForce(motion: MotionFeed, row: number, span: number): number[] {
  const interval = new InputInterval(motion, row);
  const input = new Float64Array(6);
  const [gyroBias, accelBias] = ["gyroBias", "accelBias"].map((name) => nominalValue(motion.model.parameters[name]));
  const sum = [0, 0, 0];
  let startFromBody = SO3.identity();
  while (interval.end < motion.log.time[row] + span && interval.next()) {
    const dt = interval.end - interval.start;
    interval.meanOver(interval.start, interval.end, input);
    startFromBody = startFromBody.compose(SO3.exp(gyroBias.map((bias, i) => (input[i] - bias) * dt)));
    startFromBody.act(accelBias.map((bias, i) => input[3 + i] - bias)).forEach((force, i) => (sum[i] += force * dt));
  }
  return sum;
}

/** A rotation that takes the z axis to this direction. */
export function tiltedTo([x, y, z]: number[]): SO3 {
  return SO3.fromEuler({ pitch: Math.atan2(Math.hypot(x, y), z), yaw: Math.atan2(y, x) }).compose(
    SO3.fromEuler({ yaw: -Math.atan2(y, x) }),
  );
}

/** A rotation that takes the body's mean specific force over `span` seconds to z. Without an IMU, the body is level. */
export function levelled(motion: MotionFeed, row: number, span: number): SO3 {
  return isInertial(motion.model) ? tiltedTo(summedForce(motion, row, span)).inverse() : SO3.identity();
}
