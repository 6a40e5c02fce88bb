// A factor of your own in a sliding window. A robot drives round a room with a gyro that reads too much. Each time
// it passes its dock, a camera measures its pose relative to its last pass: a loop closure between distant states.
import assert from "node:assert/strict";
import { type Keyframe, SE2, SlidingWindow, State, customFactor, planarOdometryMotion, seededRandom } from "lienav";

const [LAPS, LAP_SECONDS, RATE, SPEED] = [5, 20, 10, 0.5];
const [VELOCITY_NOISE, RATE_NOISE, TRUE_RATE_SCALE] = [0.005, 0.002, 1.04];
/** Of a closure's turn in radians, and of its shift in metres. */
const CLOSURE_SIGMA = [0.005, 0.01, 0.01];
const TURN_RATE = (2 * Math.PI) / LAP_SECONDS;

const random = seededRandom(1);
const window = new SlidingWindow({
  motion: planarOdometryMotion({
    velocityNoise: VELOCITY_NOISE,
    rateNoise: RATE_NOISE,
    rateScale: { value: 1, sigma: 0.05 },
  }),
  initial: new State(SE2.identity(), { sigma: { attitude: 0.001, position: 0.001 }, error: "world-axes" }),
  // A factor can only be on states that are still in the window.
  seconds: 1.5 * LAP_SECONDS,
});

/** The residual is zero where the two states agree with the measurement. Its Jacobians are found for you. */
function closeLoop(earlier: Keyframe<SE2>, later: Keyframe<SE2>, measured: SE2): void {
  const factor = customFactor([earlier, later], {
    name: "loop closure",
    residual: (a, b) => a.element.between(b.element).minus(measured, "left-invariant"),
    sigma: CLOSURE_SIGMA,
  });
  window.addFactor(factor);
}

let truth = SE2.identity();
let atDock = { keyframe: window.keyframe(), truth };
for (let lap = 1; lap <= LAPS; lap++) {
  for (let step = 0; step < LAP_SECONDS * RATE; step++) {
    const noise = (density: number): number => density * Math.sqrt(RATE) * random.normal();
    const twist = [TURN_RATE + noise(RATE_NOISE), SPEED + noise(VELOCITY_NOISE), noise(VELOCITY_NOISE)];
    truth = truth.compose(SE2.exp(twist.map((rate) => rate / RATE)));
    window.predict([SPEED, 0, TRUE_RATE_SCALE * TURN_RATE], 1 / RATE);
  }
  const cameraError = CLOSURE_SIGMA.map((sigma) => sigma * random.normal());
  const keyframe = window.keyframe();
  closeLoop(atDock.keyframe, keyframe, atDock.truth.between(truth).plus(cameraError, "left-invariant"));
  atDock = { keyframe, truth };
}

const { state } = window;
const [[scale], [scaleSigma]] = [state.part("motion.rateScale"), state.sigma("motion.rateScale")];
const miss = Math.hypot(...truth.between(state.element).position);
const positionSigma = Math.hypot(...state.sigma("position"));
console.log(`The gyro's scale is ${scale.toFixed(4)} ± ${scaleSigma.toFixed(4)}; true ${TRUE_RATE_SCALE}`);
console.log(`After ${LAPS} laps the position is ${miss.toFixed(3)} m off; its sigma is ${positionSigma.toFixed(3)} m`);
assert(Math.abs(scale - TRUE_RATE_SCALE) < 3 * scaleSigma && scaleSigma < 0.002, "The scale was not found.");
assert(miss < 3 * positionSigma && positionSigma < 0.05, "The closures did not hold the position.");
