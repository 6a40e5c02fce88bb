// The simulated dive of inekf (BYU FRoSt Lab, MIT licence): an IMU, a DVL and a depth gauge. The DVL's mount, the sigmas
// and the bias walks are those of its example; the IMU's other values are lienav's defaults. Nothing measures the
// heading, so the figure depends strongly on the gyro's bias walk.
import { InvariantEkf, type Invariance, SE23, SO3, State, bodyVelocitySensor, heightSensor, imuMotion } from "lienav";
import { type Figure, distance, rms, taggedLines } from "./figure.js";

const BODY_FROM_DVL = SO3.fromMatrix([
  [0, -0.995, 0.105],
  [0.999, 0.005, 0.052],
  [-0.052, 0.104, 0.993],
]);
const dvl = bodyVelocitySensor({ mounting: BODY_FROM_DVL.log(), leverArm: [-0.17137, 0.00922, -0.33989] });
const depth = heightSensor();
const START_SIGMA = [Math.PI / 6, 1, 0.1].flatMap((sigma) => [sigma, sigma, sigma]);

function positionRmse(lines: ReturnType<typeof taggedLines>, error: Invariance): number {
  const [matrix, velocity, position] = lines.map(([, numbers]) => numbers.slice(1));
  const rotation = SO3.fromMatrix([0, 3, 6].map((row) => matrix.slice(row, row + 3)));
  const initial = new State(SE23.from({ rotation, velocity, position }), {
    sigma: START_SIGMA,
    error: "world-axes",
  });
  const filter = new InvariantEkf({ motion: imuMotion({ gyroBiasWalk: 1e-3, accelBiasWalk: 1e-3 }), initial, error });
  const misses: number[] = [];
  let truth = position;
  // Each IMU sample covers the step that ends at the truth before it.
  for (const [tag, [dt, ...value]] of lines) {
    if (tag === "P") truth = value;
    if (tag === "IMU") filter.predict(value, misses.length ? dt : 0);
    if (tag === "DVL") filter.update(dvl, { value, sigma: 0.026 });
    if (tag !== "DEPTH") continue;
    filter.update(depth, { value, sigma: 0.255 });
    misses.push(distance(filter.state.element.position, truth));
  }
  return rms(misses);
}

export function underwater(file: string): Figure[] {
  const lines = taggedLines(file);
  return (["right-invariant", "left-invariant"] as const).map((error) => ({
    name: `position RMSE in m, ${error}`,
    value: positionRmse(lines, error),
    most: 0.46,
  }));
}
