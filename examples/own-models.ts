// A motion model and a sensor of your own, with no Jacobians, in every estimator: a boat drifts in a current that it
// does not know, and measures only its distance from a buoy at the origin and from the shore along y = −20.
import assert from "node:assert/strict";
import { Batch, InvariantEkf, type MotionModel, SE2, type SensorModel, SlidingWindow, Smoother, State } from "lienav";
import { UnscentedFilter, seededRandom } from "lienav";

const boat: MotionModel<SE2, "attitude" | "position", "current"> = {
  group: SE2,
  parts: ["attitude", "position"],
  parameters: { current: { value: [0, 0], sigma: 0.5 } },
  inputSize: 2,
  step({ attitude, position, current }, [speed, turnRate], dt, linearization) {
    const yaw = Math.atan2(attitude[1], attitude[0]) + turnRate * dt;
    attitude.set([Math.cos(yaw), Math.sin(yaw)]);
    for (let i = 0; i < 2; i++) position[i] += (speed * attitude[i] + current[i]) * dt;
    linearization?.noise.set([1e-6, 0, 0, 0, 1e-4, 0, 0, 0, 1e-4].map((density) => density * Math.abs(dt)));
  },
};

const sonar: SensorModel<"position"> = {
  name: "sonar",
  size: 2,
  reads: { position: 2 },
  residual: ({ position: [x, y] }, [toBuoy, toShore], out) => out.set([Math.hypot(x, y) - toBuoy, y + 20 - toShore]),
};

const start = new State(SE2.exp([0, 30, 0]), { sigma: { attitude: 0.1, position: 1 }, error: "world-axes" });
for (const Estimator of [InvariantEkf, UnscentedFilter, Smoother, SlidingWindow, Batch]) {
  const estimator = new Estimator({ motion: boat, sensors: [sonar], initial: start });
  const [random, input] = [seededRandom(1), Float64Array.of(1, 0.1)];
  const truth = {
    attitude: Float64Array.of(1, 0),
    position: Float64Array.of(30, 0),
    current: Float64Array.of(0.2, -0.1),
  };
  for (let second = 0; second < 100; second++) {
    boat.step(truth, input, 1);
    estimator.predict(input, 1);
    const [x, y] = truth.position;
    estimator.update(sonar, { value: [Math.hypot(x, y), y + 20].map((d) => d + 0.2 * random.normal()), sigma: 0.2 });
    if (second === 0 && "mark" in estimator) estimator.mark();
  }
  // The smoother and the batch estimator know the current from the first second on; the others know it by the end.
  const [{ state }] = "smooth" in estimator ? estimator.smooth() : [estimator];
  const [current, sigma] = [state.part("motion.current"), state.sigma("motion.current")];
  console.log(`${Estimator.name}: the current is ${current.map((v) => v.toFixed(4)).join(", ")} m/s; true 0.2, -0.1`);
  for (const i of [0, 1]) assert(Math.abs(current[i] - truth.current[i]) < 3 * sigma[i] && sigma[i] < 0.005);
}
