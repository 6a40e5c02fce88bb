// A bare filter loop: a body circles at 2 m/s, with a biased gyro and a position fix every second.
import assert from "node:assert/strict";
import { InvariantEkf, SE23, State, gnssSensor, imuMotion, seededRandom } from "lienav";

const random = seededRandom(1);
const [speed, turnRate, gyroBias, dt] = [2, 0.2, 0.004, 0.01];
const radius = speed / turnRate;
const truePosition = (t: number): number[] => [
  radius * Math.sin(turnRate * t),
  radius * (1 - Math.cos(turnRate * t)),
  0,
];

const gnss = gnssSensor();
const filter = new InvariantEkf({
  motion: imuMotion({ gyroNoise: 1e-4, accelNoise: 1e-3 }),
  initial: new State(SE23.from({ velocity: [speed, 0, 0] }), { sigma: 0.1, error: "world-axes" }),
});

for (let step = 1; step <= 6000; step++) {
  filter.predict([0, 0, turnRate + gyroBias, 0, speed * turnRate, 9.80665], dt);
  if (step % 100 === 0) {
    const value = truePosition(filter.time).map((x) => x + 0.05 * random.normal());
    filter.update(gnss, { value, sigma: 0.05 });
  }
}

console.log(filter.state);
console.log("true position:", truePosition(filter.time), "true gyro bias about z:", gyroBias);
const miss = Math.hypot(...truePosition(filter.time).map((x, i) => x - filter.state.element.position[i]));
assert(miss < Math.min(0.1, 3 * Math.hypot(...filter.state.sigma("position"))), `The filter ends ${miss} m off.`);
