// A visual-inertial estimator in a sliding window. A drone flies along a wall, and a camera looks at points on it. Each
// point is a variable of the window, which holds it until two views fix it, and marginalizes it with its last state.
import assert from "node:assert/strict";
import { SE23, SlidingWindow, State, type Variable, customFactor, imuMotion, seededRandom } from "lienav";
import { huberLoss } from "lienav/solver";

const [SECONDS, IMU_RATE, SAMPLES_PER_FRAME, GRAVITY] = [10, 100, 25, 9.80665];
const NOISE = { gyroNoise: 3e-4, accelNoise: 3e-3, gyroBiasSigma: 1e-3, accelBiasSigma: 0.02 };
/** Of a bearing in normalised image coordinates: a pixel at a focal length of 500. */
const PIXEL_SIGMA = 0.002;
const GUESSED_DEPTH = 5;

const random = seededRandom(1);
const points = Array.from({ length: 40 }, (_, k) => [k / 2 - 4, 4 + 2 * random.uniform(), 2 * random.normal()]);
/** The camera looks along the body's y axis. */
const project = ([x, y, z]: number[]): number[] => [x / y, z / y];

let [position, velocity] = [
  [0, 0, 0],
  [1, 0, 0],
];
const initial = new State(SE23.from({ velocity }), { sigma: 0.01, error: "world-axes" });
const window = new SlidingWindow({ motion: imuMotion(NOISE), initial, size: 8 });
const tracks = new Map<number, Variable<number[]>>();

function addFrame(sightings: { id: number; pixel: number[] }[]): void {
  // First the keyframe, since older states and their points leave as it is added.
  const state = window.keyframe();
  for (const {
    id,
    pixel: [u, v],
  } of sightings) {
    let point = tracks.get(id);
    if (!point || !window.has(point)) {
      point = window.addVariable(state.value.element.act([u, 1, v].map((each) => GUESSED_DEPTH * each)));
      tracks.set(id, point);
    }
    const reprojection = customFactor([state, point], {
      residual: ({ element }, p) => project(element.inverse().act(p)).map((each, i) => each - [u, v][i]),
      sigma: PIXEL_SIGMA,
    });
    window.addFactor(reprojection, { loss: huberLoss(3) });
  }
}

for (let k = 1; k <= SECONDS * IMU_RATE; k++) {
  const [t, dt] = [k / IMU_RATE, 1 / IMU_RATE];
  const acceleration = [0.8 * Math.cos(1.5 * t), 0.5 * Math.cos(t), Math.cos(2 * t)];
  position = position.map((p, i) => p + velocity[i] * dt + (acceleration[i] * dt * dt) / 2);
  velocity = velocity.map((v, i) => v + acceleration[i] * dt);
  const gyro = [0, 0, 0].map(() => (NOISE.gyroNoise * random.normal()) / Math.sqrt(dt));
  const accel = acceleration.map(
    (a, i) => a + (i === 2 ? GRAVITY : 0) + (NOISE.accelNoise * random.normal()) / Math.sqrt(dt),
  );
  window.predict([...gyro, ...accel], dt);
  if (k % SAMPLES_PER_FRAME) continue;
  const sightings = points.map((point, id) => ({
    id,
    pixel: project(point.map((each, i) => each - position[i])).map((each) => each + PIXEL_SIGMA * random.normal()),
  }));
  addFrame(sightings.filter(({ pixel: [u] }) => Math.abs(u) < 0.5));
}

const { state } = window;
const miss = Math.hypot(...state.element.position.map((p, i) => p - position[i]));
const sigma = Math.hypot(...state.sigma("position"));
const kept = [...tracks.values()].filter((point) => window.has(point)).length;
console.log(
  `After ${position[0].toFixed(0)} m the position is ${miss.toFixed(3)} m off; its sigma is ${sigma.toFixed(3)} m`,
);
console.log(`The window holds ${kept} of the ${tracks.size} points that it has seen`);
assert(miss < 3 * sigma && sigma < 0.5, "The camera did not hold the position.");
assert(kept < tracks.size / 2, "The points did not leave the window.");
