// Models of a user's own in a run and in a navigator.
import { SE2, seededRandom } from "lienav";
import { Navigator } from "lienav/run";
import { expect, test } from "vitest";
import { stamps, tabulate } from "../../src/models/simulated/inertial.js";
import { runOn } from "../support/scenario.js";

/** Driven by its speed and its rate of turn. */
const unicycle = {
  group: SE2,
  parts: ["attitude", "position"],
  parameters: {},
  inputSize: 2,
  step({ attitude, position }, [speed, rate], dt, linearization) {
    const yaw = Math.atan2(attitude[1], attitude[0]) + (rate * dt) / 2;
    position[0] += speed * dt * Math.cos(yaw);
    position[1] += speed * dt * Math.sin(yaw);
    attitude.set([Math.cos(yaw + (rate * dt) / 2), Math.sin(yaw + (rate * dt) / 2)]);
    for (const i of [0, 4, 8]) if (linearization) linearization.noise[i] = 1e-4 * Math.abs(dt);
  },
};

/** A class, whose methods a copy would lose. */
class Scanner {
  name = "scanner";
  reads = { position: 2 };
  size = 2;
  residual({ position: [x, y] }, [sum, difference], out) {
    out.set([x + y - sum, x - y - difference]);
  }
}

const models = { unicycle, scanner: new Scanner() };
const place = (t) => [30 + 4 * Math.sin(t / 4 + 2), -4 * Math.cos(t / 4 + 2)];
const random = seededRandom(1);
const logs = {
  wheels: tabulate("speed rate", stamps(60, 10), () => [1 + 0.01 * random.normal(), 0.25]),
  scanner: tabulate("sum difference", stamps(60, 2, 0.03), (t, row) => {
    const [x, y] = place(t);
    return [x + y + 0.05 * random.normal() + (row === 70 ? 20 : 0), x - y + 0.05 * random.normal()];
  }),
};
const config = {
  version: 1,
  motion: { type: "custom", model: "unicycle", file: "wheels", inputs: ["speed", "rate"] },
  sensors: [{ type: "custom", model: "scanner", file: "scanner", values: ["sum", "difference"], sigma: 0.05 }],
};

test.each(["inekf", "smoother", "window"])("a run of the %s finds their start, and gates them", async (type) => {
  const { trajectory, summary } = await runOn(logs, { ...config, estimator: { type } }, { models });
  const { x, y, yaw } = trajectory.columns;
  expect(Math.hypot(x.at(-1) - place(60)[0], y.at(-1) - place(60)[1])).toBeLessThan(0.1);
  expect(yaw[0]).toBeCloseTo(2, 1);
  expect(summary.sensors.scanner).toMatchObject({ used: 119, rejected: 1 });
});

test("a navigator takes them late, and across a save", async () => {
  const events = (lateness) =>
    Object.entries({ motion: logs.wheels, scanner: logs.scanner })
      .flatMap(([stream, { time, columns }]) =>
        Array.from(time, (t, row) => ({
          at: t + (stream === "scanner" ? lateness : 0),
          stream,
          sample: { t, ...Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[row]])) },
        })),
      )
      .sort((a, b) => a.at - b.at);
  const fed = (navigator, some) => (some.forEach(({ stream, sample }) => navigator.push(stream, sample)), navigator);
  const punctual = fed(await Navigator.create(config, { models }), events(0));
  const saved = JSON.parse(
    JSON.stringify(fed(await Navigator.create(config, { models }), events(1).slice(0, 600)).save()),
  );
  await expect(Navigator.restore(saved, { models: { unicycle } })).rejects.toThrow(/the model "scanner" is missing/);
  const late = fed(await Navigator.restore(saved, { models }), events(1).slice(600));
  expect(late.estimate.row).toEqual(punctual.estimate.row);
  expect(late.estimate.row.x).toBeCloseTo(place(60)[0], 0);
  expect(late.summary.sensors.scanner.rejected).toBe(1);
});

test.each([
  [{}, undefined, /motion: the model "unicycle" is missing/],
  [{ model: "scanner" }, models, /"scanner" is no motion model/],
  [{ inputs: ["speed"] }, models, /"inputs" has 1 names, but the model takes 2/],
  [{}, { ...models, unicycle: { ...unicycle, parts: ["angle", "place"] } }, /has the parts angle, place/],
  [{}, { unicycle: null }, /"models" must be/],
])("%j with unfitting models is refused by name", (change, given, cause) =>
  expect(runOn(logs, { ...config, motion: { ...config.motion, ...change } }, { models: given })).rejects.toThrow(cause),
);
