// A simulated robot in the plane, and its logs as text.
import { SE2, seededRandom } from "lienav";

export const ROBOT = {
  ticksPerTurn: 4096,
  leftRadius: 0.1,
  rightRadius: 0.102,
  track: 0.5,
  wheelNoise: 2e-3,
  slipNoise: 2e-3,
};
export const weaving = (t) => [0.4 * Math.sin(0.7 * t) + 0.1, 1];
export const straight = () => [0, 1];

export const table = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** `twist` gives the true turn rate and speed. The wheels' ticks are noisy, and the body does not slip. */
export function drive(twist, { seed = 1, seconds = 40, rate = 20, start = SE2.identity() } = {}) {
  const random = seededRandom(seed);
  const rows = [{ t: 0, pose: start, turn: 0, travel: 0, ticks: [0, 0] }];
  for (let k = 1; k <= seconds * rate; k++) {
    const [turn, travel] = twist((k - 0.5) / rate).map((each) => each / rate);
    const ticks = [-1, 1].map((side) => {
      const rolled = travel + (side * turn * ROBOT.track) / 2;
      const measured = rolled + ROBOT.wheelNoise * Math.sqrt(Math.abs(rolled)) * random.normal();
      return (measured * ROBOT.ticksPerTurn) / (2 * Math.PI * (side < 0 ? ROBOT.leftRadius : ROBOT.rightRadius));
    });
    rows.push({ t: k / rate, pose: rows[k - 1].pose.compose(SE2.exp([turn, travel, 0])), turn, travel, ticks });
  }
  /** A table with the cells that `cells` gives for every `stride`-th row; several lists of cells are several rows. */
  const log = (header, cells, stride = 4) =>
    table(
      `t,${header}`,
      rows.flatMap((row, k) => {
        const lists = k % stride ? [] : cells(row, k / stride);
        return (lists.length && !Array.isArray(lists[0]) ? [lists] : lists).map((list) => [row.t, ...list]);
      }),
    );
  const noisy = (values, sigma) => values.map((value) => value + sigma * random.normal());
  const logs = {
    "wheels.csv": log("left,right", ({ ticks }) => ticks, 1),
    "truth.csv": log("x,y,yaw", ({ pose }) => [...pose.position, pose.rotation.angle], 1),
    "poses.csv": log("x,y,yaw", ({ pose }) => noisy([...pose.position, pose.rotation.angle], 0.01)),
  };
  const config = {
    motion: { type: "differential-drive", file: "wheels.csv", ...ROBOT },
    sensors: [{ type: "pose", file: "poses.csv", sigma: { position: 0.01, attitude: 0.01 } }],
    truth: { file: "truth.csv" },
  };
  return { rows, log, noisy, logs, config };
}
