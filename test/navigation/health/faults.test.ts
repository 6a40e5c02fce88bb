// Every sensor with every fault in every estimator, beside sound fixes: little worse than without that sensor.
import { seededRandom } from "lienav";
import { describe, expect, test } from "vitest";
import { stamps, tabulate } from "../../../src/models/simulated/inertial.js";
import { drive, kinematicsAt } from "../../../src/models/simulated/paths.js";
import { rms } from "../../support/numeric.js";
import { csv, keepRows, runOn, scenario } from "../../support/scenario.js";

const [FROM, DURATION, FIELD] = [30, 80, [5, 22, -40]];
const path = drive({ yaw: 2.5, departure: -20 });
const base = scenario(path, { seed: 5, duration: DURATION, rate: 10, gnss: { rate: 1, sigma: 1 } });
const logs = Object.fromEntries(Object.entries(base.logs).map(([name, log]) => [name, csv(log)]));
const inBody = ({ worldFromBody }, vector) => worldFromBody.inverse().act(vector);

/** `size` is that of a step, which a drift takes 40 s to reach. */
const SENSORS = {
  barometer: {
    config: { type: "height", sigma: 0.3, bias: { value: 0, sigma: 50, walk: 0.02 } },
    columns: "height",
    read: ({ position }) => [position[2]],
    size: [-12],
  },
  magnetometer: {
    config: { type: "direction", sigma: 1, reference: FIELD },
    columns: "x y z",
    read: (truth) => inBody(truth, FIELD),
    size: [-15, 20, 5],
  },
  wheel: {
    config: { type: "body-velocity", sigma: 0.1, axes: "x" },
    columns: "speed",
    read: (truth) => inBody(truth, truth.velocity).slice(0, 1),
    size: [-3],
  },
  doppler: {
    config: { type: "gnss-velocity", sigma: 0.1 },
    columns: "v_east v_north v_up",
    read: ({ velocity }) => velocity,
    size: [-2, 3, 0],
  },
};

/** Each gives the share of `size` that is added from FROM on. */
const OFFSETS = {
  step: () => 1,
  drift: (t) => (t - FROM) / 40,
  spike: (t) => (Math.round(2 * t) % 9 ? 0 : 3),
};

function readings({ config, columns, read, size }, fault) {
  const random = seededRandom(7);
  let held;
  const log = tabulate(columns, stamps(DURATION, 2, 0.2), (t) => {
    const value = read(kinematicsAt(path, t)).map((each) => each + config.sigma * random.normal());
    if (t < FROM) return (held = value);
    return fault === "freeze" ? held : value.map((each, i) => each + size[i] * (OFFSETS[fault]?.(t) ?? 0));
  });
  return fault === "dropout" ? keepRows(log, (t) => t < FROM || t > 60) : log;
}

describe.each(["inekf", "smoother", "window"])("the %s", (type) => {
  async function runWith(name, fault) {
    const sensors = [...base.config.sensors, ...(name ? [{ ...SENSORS[name].config, name, file: name }] : [])];
    const estimator = type === "window" ? { type, size: 3 } : { type };
    const config = { ...base.config, sensors, estimator, initial: { from: "truth" }, output: { rate: 2 } };
    const { trajectory, summary } = await runOn({ ...logs, [name]: name && readings(SENSORS[name], fault) }, config);
    const { time, columns } = trajectory;
    const misses = Array.from(time, (t, row) =>
      Math.hypot(
        ...path
          .position(t)
          .slice(0, 2)
          .map((p, i) => p - columns["xy"[i]][row]),
      ),
    );
    return { summary, error: rms(misses.filter((_, row) => time[row] >= FROM)) };
  }
  let alone;

  describe.each(Object.keys(SENSORS))("with a %s", (name) => {
    // A drift cannot be told from motion until the fixes show it, so it has moved the estimate by then.
    test.each([
      ["step", 1.3],
      ["drift", 2.5],
      ["freeze", 1.3],
      ["dropout", 1.3],
      ["spike", 1.3],
    ])("a %s raises the horizontal error at most %f times", async (fault, limit) => {
      const { summary, error } = await runWith(name, fault);
      expect(error / (await (alone ??= runWith())).error).toBeLessThan(limit);
      const named = summary.findings.filter(({ message }) => message.includes(name)).map(({ code }) => code);
      if (fault === "dropout") expect(named).toEqual([]);
      else expect(named).toContainEqual(fault === "freeze" ? "frozen" : expect.stringMatching(/outliers|reset/));
      if (fault !== "drift") expect(summary.sensors.gnss).toMatchObject({ rejected: 0, faults: [] });
    });
  });
});
