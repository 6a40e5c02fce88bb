import { LocalFrame, SE23, seededRandom } from "lienav";
import { Navigator } from "lienav/run";
import { describe, expect, test } from "vitest";
import { stamps, tabulate } from "../../../src/models/simulated/inertial.js";
import { drive, flight, kinematicsAt } from "../../../src/models/simulated/paths.js";
import { codesOf, runOn, scenario } from "../../support/scenario.js";

/** [stream, sample] for every row of the logs, in the order of their stamps. */
function eventsOf(logs) {
  const events = Object.entries(logs).flatMap(([stream, { time, columns }]) =>
    Array.from(time, (t, row) => {
      const values = Object.entries(columns).map(([key, column]) => [key, column[row]]);
      return [stream, { t, ...Object.fromEntries(values) }];
    }),
  );
  return events.sort((a, b) => a[1].t - b[1].t);
}

/** The same events in the order in which they arrive. */
function delivered(events, lateness) {
  const arrivals = events.map(([stream, sample]) => ({
    at: sample.t + lateness(stream, sample.t),
    event: [stream, sample],
  }));
  return arrivals.sort((a, b) => a.at - b.at).map(({ event }) => event);
}

function pushAll(navigator, events, readEvery = Infinity) {
  events.forEach(([stream, sample], i) => {
    if (!navigator.push(stream, sample)) throw new Error(`${stream} at ${sample.t} was not used`);
    if (i % readEvery === 0) void navigator.estimate;
  });
  return navigator;
}

/** Every bit of it. */
function outcome({ estimate: { time, state, row }, summary }) {
  return { time, row, covariance: state.covariance("world-axes"), summary };
}

function trueStart(path) {
  const { worldFromBody, position, velocity } = kinematicsAt(path, 0);
  return { position, velocity, attitude: { wxyz: worldFromBody.toQuaternionWxyz() } };
}

function inertial(path, options, changes = {}) {
  const { logs, config } = scenario(path, { rate: 25, ...options });
  const events = eventsOf({ motion: logs["imu.csv"], gnss: logs["gnss.csv"] });
  return { logs, events, config: { version: 1, ...config, ...changes } };
}

/** A drive with all that has a memory: outliers, a jump, an estimated delay, a slow error and both assumptions. */
function eventful(type) {
  const path = drive({ yaw: 2, departure: 9 });
  const { logs, config } = inertial(path, { duration: 48, gnss: { rate: 2, start: 0.013, delay: 0.1 } });
  const { time, columns } = logs["gnss.csv"];
  time.forEach((t, row) => (columns.x[row] += row % 13 === 5 ? 40 : t > 38 ? 4 * (t - 38) : 0));
  const gnss = {
    ...config.sensors[0],
    delay: { value: 0.1, sigma: 0.05 },
    slowError: { sigma: 0.2, timeConstant: 20 },
  };
  return {
    logs,
    events: eventsOf({ motion: logs["imu.csv"], gnss: logs["gnss.csv"] }),
    config: {
      ...config,
      sensors: [gnss, { type: "stillness" }, { type: "no-slip", rate: 1 }],
      estimator: type === "window" ? { type, size: 3 } : { type },
    },
  };
}

describe.each(["inekf", "window"])("with the %s", (type) => {
  const { logs, events, config } = eventful(type);
  const options = { horizon: 1 };
  let reference;
  const inOrder = async () => (reference ??= outcome(pushAll(await Navigator.create(config, options), events)));

  test("it starts itself, and ends where run does", async () => {
    const { trajectory, summary } = await runOn(logs, config);
    const live = await inOrder();
    // The tables that run reads are rounded.
    for (const [name, column] of Object.entries(trajectory.columns))
      expect(live.row[name]).toBeCloseTo(column.at(-1), 5);
    expect(live.summary.sensors.gnss.rejected).toBe(summary.sensors.gnss.rejected);
    expect(live.summary.sensors.stillness.used).toBeGreaterThan(0);
    expect(codesOf(live.summary)).toEqual(expect.arrayContaining(["outliers", "reset"]));
  });

  test("samples in any order within the horizon, read at any time, give the in-order result bit for bit", async () => {
    const random = seededRandom(1);
    const shuffled = delivered(events, (stream, t) =>
      t % 18 < 6 ? (stream === "gnss" ? 1 : 0.05) * random.uniform() : 0,
    );
    expect(outcome(pushAll(await Navigator.create(config, options), shuffled, 7))).toEqual(await inOrder());
  });

  test("saved and restored before, during and after the search for the start, it goes on bit for bit", async () => {
    const late = delivered(events, (stream, t) => (stream === "gnss" && t > 37 ? 0.7 : 0));
    let navigator = await Navigator.create(config, options);
    const cuts = [0, 0, 20, 150, 1050, 1051, 1120, 1200, late.length];
    for (let i = 1; i < cuts.length; i++) {
      const before = pushAll(navigator, late.slice(cuts[i - 1], cuts[i]));
      navigator = await Navigator.restore(JSON.parse(JSON.stringify(before.save())));
      expect(navigator.estimate?.row).toEqual(before.estimate?.row);
    }
    expect(outcome(navigator)).toEqual(await inOrder());
  });
});

test("fixes that are all 2 s late leave no lag at speed", async () => {
  const path = drive({ departure: -30 });
  const { events, config } = inertial(path, { duration: 20 }, { initial: trueStart(path) });
  const late = delivered(events, (stream) => (stream === "gnss" ? 2 : 0));
  const lastMotion = late.findLastIndex(([stream]) => stream === "motion");
  const { row } = pushAll(await Navigator.create(config), late.slice(0, lastMotion + 1)).estimate;
  expect(Math.hypot(...kinematicsAt(path, 20).velocity)).toBeGreaterThan(5);
  expect(Math.hypot(row.x - path.position(20)[0], row.y - path.position(20)[1])).toBeLessThan(1);
});

test.each([
  ["moving", -30, false],
  ["parked, with no heading to find", 1e9, true],
])("what it holds does not grow when %s", async (_, departure, provisional) => {
  const { events, config } = inertial(drive({ departure }), { duration: 570, rate: 5, gnss: { rate: 0.5 } });
  const navigator = await Navigator.create(config);
  const sizes = [0, 1].map((half) => {
    pushAll(
      navigator,
      events.filter(([, { t }]) => t >= 300 === (half === 1)),
    );
    return JSON.stringify(navigator.save()).length;
  });
  expect(sizes[1]).toBeLessThan(1.1 * sizes[0]);
  expect(navigator.estimate.provisional).toBe(provisional);
  expect(navigator.estimate.row.sigma_attitude_z_deg > 60).toBe(provisional);
  expect(codesOf(navigator.summary).includes("unobservable")).toBe(provisional);
});

test("it takes Unix stamps and geodetic fixes, and finds the origin whichever fix comes first", async () => {
  const path = drive({ departure: -30 });
  const { events, config } = inertial(path, { duration: 20 });
  const frame = new LocalFrame([48, 11, 500]);
  const onEarth = events.map(([stream, { t, x, y, z, ...rest }]) => {
    const [lat, lon, height] = stream === "gnss" ? frame.toGeodetic([x, y, z]) : [];
    return [stream, { t: t + 1752003241, ...(stream === "gnss" ? { lat, lon, height } : rest) }];
  });
  const [first] = onEarth.filter(([stream]) => stream === "gnss");
  const firstLate = onEarth.filter((event) => event !== first).toSpliced(40, 0, first);
  const navigator = pushAll(await Navigator.create(config), firstLate, 1);
  const { time, row } = navigator.estimate;
  expect(time).toBe(1752003261);
  expect(navigator.summary.origin.lat).toBe(first[1].lat);
  const found = frame.fromGeodetic([row.lat, row.lon, row.height]);
  expect(Math.hypot(...path.position(20).map((p, i) => p - found[i]))).toBeLessThan(0.6);
  expect(() => navigator.push("gnss", { t: time, x: 0, y: 0, z: 0 })).toThrow(/earth.origin/);
});

test.each(["inekf", "ukf", "window"])("the %s maps landmarks on wheels, late and across a save", async (type) => {
  // A circle of 4 m at 1 m/s, among three trees.
  const pose = (t) => [4 * Math.sin(t / 4), 4 - 4 * Math.cos(t / 4), t / 4];
  const trees = [[7, 1], [-6, 5], [1, 11]]; // prettier-ignore
  const random = seededRandom(3);
  const events = eventsOf({
    motion: tabulate("vx vy wz", stamps(40, 10), () => [1 + 0.01 * random.normal(), 0, 0.25]),
    trees: tabulate("id range bearing", stamps(40, 1.5, 0.03), (t, row) => {
      const [[x, y, yaw], [east, north]] = [pose(t), trees[Math.floor(t / 3) % 3]];
      return [
        Math.floor(t / 3) % 3,
        Math.hypot(east - x, north - y) + 0.02 * (row % 3),
        Math.atan2(north - y, east - x) - yaw,
      ];
    }),
  });
  const config = {
    version: 1,
    motion: { type: "planar-odometry" },
    sensors: [{ type: "range-bearing", name: "trees", sigma: { range: 0.05, bearing: 0.01 } }],
    initial: { position: [0, 0], attitude: { yaw: 0 }, sigma: { position: 0.01, attitude: 0.001 } },
    estimator: { type },
  };
  const late = delivered(events, (stream, t) => (stream === "trees" && t > 32 ? 1 : 0));
  const saved = JSON.stringify(pushAll(await Navigator.create(config), late.slice(0, 420)).save());
  const navigator = pushAll(await Navigator.restore(JSON.parse(saved)), late.slice(420));
  expect(outcome(navigator)).toEqual(outcome(pushAll(await Navigator.create(config), events)));
  expect(Math.hypot(navigator.estimate.row.x - pose(40)[0], navigator.estimate.row.y - pose(40)[1])).toBeLessThan(0.3);
});

test("its state is on the motion's own group, whatever the representation inside", async () => {
  const changes = { initial: trueStart(flight()), estimator: { representation: "decoupled" } };
  const { events, config } = inertial(flight(), { duration: 1 }, changes);
  const { state, row } = pushAll(await Navigator.create(config), events).estimate;
  expect(state.group).toBe(SE23);
  expect(state.element.position).toEqual([row.x, row.y, row.z]);
  expect(state.sigma("position")[0]).toBeCloseTo(row.sigma_x_m, 12);
});

test("on wheels it is provisional until the fixes show the heading", async () => {
  const driven = (t) => Math.max(0, t - 6);
  const events = eventsOf({
    motion: tabulate("vx vy wz", stamps(25, 10), (t) => [t > 6 ? 1 : 0, 0, 0]),
    gnss: tabulate("x y", stamps(25, 2), (t) => [10 + driven(t) * Math.cos(2.5), driven(t) * Math.sin(2.5)]),
  });
  const config = { version: 1, motion: { type: "planar-odometry" }, sensors: [{ type: "gnss", sigma: 0.1 }] };
  const navigator = pushAll(await Navigator.create(config, { horizon: 1 }), events.slice(0, 60));
  expect(navigator.estimate).toMatchObject({ provisional: true, row: { x: expect.closeTo(10, 1) } });
  expect(pushAll(navigator, events.slice(60)).estimate).toMatchObject({
    provisional: false,
    row: { yaw: expect.closeTo(2.5, 1) },
  });
});

describe("bad input", () => {
  const { events, config } = inertial(flight(), { duration: 5 }, { initial: trueStart(flight()) });
  const imu = { gx: 0, gy: 0, gz: 0, ax: 0, ay: 0, az: 9.8 };

  test.each([
    ["motion", { t: 5.04, ...imu, ay: NaN }, /"motion" has ay = NaN/],
    ["motion", { ...imu }, /t = undefined/],
    ["motion", { t: 5040, ...imu }, /after the last motion/],
    ["gnss", { t: 5, x: NaN, y: 0, z: 0 }, /"gnss"/],
    ["gnss", { t: 5, lat: 48, lon: 11, height: 0 }, /earth.origin/],
    ["gps", { t: 5, x: 0, y: 0, z: 0 }, /"gps"; it takes: motion, gnss/],
  ])("a sample of %s such as %j is refused, and changes nothing", async (stream, sample, cause) => {
    const navigator = pushAll(await Navigator.create(config), events);
    const before = navigator.save();
    expect(() => navigator.push(stream, sample)).toThrow(cause);
    expect(navigator.save()).toEqual(before);
  });

  test("samples past the horizon or with a repeated stamp are counted, and not used", async () => {
    const navigator = pushAll(await Navigator.create(config, { horizon: 1 }), events);
    const { row } = navigator.estimate;
    expect(navigator.push("gnss", { t: 3.9, x: 0, y: 0, z: 0 })).toBe(false);
    expect(navigator.push("motion", { t: 4.8, ...imu })).toBe(false);
    expect(navigator.estimate.row).toEqual(row);
    expect(navigator.summary.findings.map(({ message }) => message).join()).toMatch(/1 s late.*repeated/);
  });

  test.each([
    [{ estimator: { type: "smoother" } }, /"smoother" needs the whole log/],
    [{ estimator: { type: "batch" } }, /"batch" needs the whole log/],
    [{ initial: { from: "truth" } }, /no "truth"/],
    [{ initial: undefined, sensors: [] }, /Give "initial"/],
    [{ motion: { type: "imu", gyroNoize: 1 } }, /gyroNoize/],
    [{ sensors: [], earth: { rotation: true } }, /earth.origin/],
  ])("the configuration %j is refused", (change, cause) =>
    expect(Navigator.create({ ...config, ...change })).rejects.toThrow(cause),
  );

  test("a saved state that is damaged, newer or something else is refused", async () => {
    const saved = pushAll(await Navigator.create(config), events).save();
    const damaged = JSON.parse(JSON.stringify(saved).replace('"horizon":3', '"horizon":4'));
    await expect(Navigator.restore(damaged)).rejects.toThrow(/damaged/);
    await expect(Navigator.restore({ ...saved, version: 3 })).rejects.toThrow(/version 3/);
    await expect(Navigator.restore(config)).rejects.toThrow(/not a saved navigator/);
  });
});
