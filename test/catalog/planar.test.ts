// The planar kinds of motion and sensor, from their plain tables to a trajectory, against a simulated truth.
import { describe, expect, test } from "vitest";
import { LocalFrame, SE2 } from "lienav";
import { runOn } from "../support/scenario.js";
import { drive, straight, weaving } from "../support/wheels.js";
import { codes, expectFound, free } from "./support.js";

describe("in the plane", () => {
  const start = SE2.from({ rotation: SE2.exp([2.5, 0, 0]).rotation, position: [30, -20] });
  const { logs, config, log, noisy } = drive(weaving, { start });
  const BEACONS = { 1: [40, -10], 2: [10, -25], 3: [25, 10] };
  const seen = (pose) => Object.entries(BEACONS).map(([id, point]) => [id, ...pose.inverse().act(point)]);
  const runWith = (sensors, more = {}, changes = {}) => runOn({ ...logs, ...more }, { ...config, sensors, ...changes });

  test.each(["inekf", "ukf", "smoother", "window", "batch"])(
    "%s calibrates wheels, with honest sigmas",
    async (type) => {
      const motion = {
        ...config.motion,
        leftRadius: free(0.105, 0.01),
        rightRadius: free(0.1, 0.01),
        track: free("48 cm", 0.05),
      };
      const { summary, trajectory } = await runOn(logs, { ...config, motion, estimator: { type } });
      expect(Object.keys(trajectory.columns)).toEqual(["x", "y", "yaw", "sigma_yaw_deg", "sigma_x_m", "sigma_y_m"]);
      for (const name of ["leftRadius", "rightRadius", "track"])
        expectFound(summary, `motion.${name}`, config.motion[name], 2e-3);
      expect(Math.abs(summary.truth.meanNees - 3)).toBeLessThan(1);
      expect(summary.findings).toEqual([]);
    },
  );

  test.each([40, 400])("driving straight for %i s says nothing of the track, but tells the radius", async (seconds) => {
    const { logs, config } = drive(straight, { seconds, rate: 10 });
    const motion = { ...config.motion, leftRadius: free(0.1, 0.01), track: free(0.5, 0.03) };
    const { findings } = (await runOn(logs, { ...config, motion })).summary;
    expect(findings).toEqual([{ code: "unobservable", message: expect.stringContaining("motion.track") }]);
  });

  test.each([
    ["fixes", { type: "gnss", sigma: 0.1 }, log("x,y", ({ pose }) => noisy(pose.position, 0.1))],
    [
      "ranges",
      { type: "range", sigma: 0.1, landmarks: BEACONS },
      log("beacon,range", ({ pose }) => seen(pose).map(([id, x, y]) => [id, ...noisy([Math.hypot(x, y)], 0.1)])),
    ],
    [
      "known points",
      { type: "landmark", sigma: 0.1, landmarks: BEACONS },
      log("id,x,y", ({ pose }) => seen(pose).map(([id, ...point]) => [id, ...noisy(point, 0.1)])),
    ],
    [
      "ranges and bearings",
      { type: "range-bearing", sigma: { range: 0.1, bearing: 0.01 }, landmarks: BEACONS },
      log("id,range,bearing [deg]", ({ pose }) =>
        seen(pose).map(([id, x, y]) => [
          id,
          ...noisy([Math.hypot(x, y)], 0.1),
          ...noisy([(Math.atan2(y, x) * 180) / Math.PI], 0.573),
        ]),
      ),
    ],
  ])("%s find the start and hold the track", async (_, sensor, text) => {
    const { summary } = await runWith([{ ...sensor, file: "s.csv" }], { "s.csv": text });
    expect(summary.truth.positionRmse).toBeLessThan(0.08);
    expect(summary.truth.meanNees).toBeLessThan(6);
    expect(summary.findings).toEqual([]);
  });

  test("latitudes and longitudes without heights give a track in both", async () => {
    const frame = new LocalFrame([48, 11, 0]);
    const fixes = log("lat,lon", ({ pose }) => frame.toGeodetic([...noisy(pose.position, 0.1), 0]).slice(0, 2));
    const earth = { origin: { lat: 48, lon: 11, height: 0 } };
    const { summary, trajectory } = await runWith(
      [{ type: "gnss", file: "s.csv", sigma: 0.1 }],
      { "s.csv": fixes },
      { earth },
    );
    const [x, y, lat, lon] = ["x", "y", "lat", "lon"].map((key) => trajectory.columns[key].at(-1));
    expect(frame.fromGeodetic([lat, lon, 0]).slice(0, 2)).toEqual([expect.closeTo(x, 6), expect.closeTo(y, 6)]);
    expect(summary.truth.positionRmse).toBeLessThan(0.08);
  });

  test("a compass heading is clockwise from north, and leaves the origin to the start", async () => {
    const compass = log("heading [deg]", ({ pose }) => noisy([90 - (pose.rotation.angle * 180) / Math.PI], 0.5));
    const { summary, trajectory } = await runWith([{ type: "heading", file: "s.csv", sigma: 0.009 }], {
      "s.csv": compass,
    });
    expect(summary.truth.attitudeRmse).toBeLessThan(0.006);
    expect([trajectory.columns.x[0], codes(summary)]).toEqual([0, ["assumed"]]);
  });

  test.each(["inekf", "batch"])("%s maps landmarks from a stated start", async (type) => {
    const points = log("id,x,y", ({ pose }) => seen(pose).map(([id, ...point]) => [id, ...noisy(point, 0.05)]), 10);
    const initial = { position: [30, -20], attitude: { yaw: 2.5 }, sigma: { position: 1e-3, attitude: 1e-4 } };
    const { summary } = await runWith(
      [{ type: "landmark", file: "s.csv", sigma: 0.05 }],
      { "s.csv": points },
      { initial, estimator: { type } },
    );
    for (const [id, point] of Object.entries(BEACONS)) {
      const { position, sigma } = summary.landmarks[id];
      point.forEach((x, i) => expect(Math.abs(position[i] - x)).toBeLessThan(Math.min(0.2, 3.5 * sigma[i])));
    }
    expect(summary.calibration).toEqual({});
  });

  test("with no sensor, relative poses add up exactly, from the origin", async () => {
    const steps = log("dx,dy,dyaw", ({ turn, travel }) => [...SE2.exp([turn, travel, 0]).position, turn], 1);
    const motion = { type: "planar-odometry", file: "s.csv", sampling: "increments" };
    const [free, placed] = await Promise.all(
      [{}, { initial: { from: "truth" } }].map((more) => runWith([], { "s.csv": steps }, { motion, ...more })),
    );
    expect([free.trajectory.columns.x[0], codes(free.summary)]).toEqual([0, ["assumed"]]);
    expect(placed.summary.truth.positionRmse).toBeLessThan(1e-9);
  });

  test("a car finds its wheelbase, its speed's scale and its steering's bias", async () => {
    const car = log(
      "speed,steering",
      ({ turn, travel }) => [1.05 * 20 * travel, Math.atan((0.8 * turn) / (travel || 1)) + 0.02],
      1,
    );
    const noise = { wheelNoise: 1e-3, slipNoise: 1e-3, turnNoise: 1e-3 };
    const motion = {
      type: "car",
      file: "s.csv",
      sampling: "ending",
      wheelbase: free(0.85, 0.1),
      speedScale: free(1, 0.1),
      steeringBias: free(0, 0.05),
      ...noise,
    };
    const { summary } = await runWith(config.sensors, { "s.csv": car }, { motion });
    for (const [name, truth] of Object.entries({ wheelbase: 0.8, speedScale: 1.05, steeringBias: 0.02 }))
      expectFound(summary, `motion.${name}`, truth, 2e-3);
  });

  const sensor = (more) => ({ sensors: [{ file: "s.csv", sigma: 1, ...more }] });
  test.each([
    [{ motion: { ...config.motion, leftRadius: -0.1 } }, "", /motion.leftRadius: found -0.1, expected more than 0/],
    [{ motion: { ...config.motion, track: free(-1, 1) } }, "", /motion.track.value: found -1/],
    [
      { motion: { ...config.motion, ticksPerTurn: free(100, 1) } },
      "",
      /motion.ticksPerTurn: found .*expected a number/,
    ],
    [{ motion: { ...config.motion, wheelNoise: free(1, 1) } }, "", /motion.wheelNoise: found/],
    [
      { motion: { ...config.motion, file: "s.csv" } },
      log("left,right", (_, k) => [k / 1000, k / 1000], 1),
      /running totals/,
    ],
    [
      { motion: { type: "car", file: "s.csv", wheelbase: 2 } },
      "t,speed,steering\n0,1,20\n0.1,1,20",
      /steering \[deg\]/,
    ],
    [sensor({ type: "height" }), "t,depth\n1,2", /"height" does not fit/],
    [sensor({ type: "body-velocity", axes: "x" }), "t,speed\n1,2", /"body-velocity" does not fit/],
    [sensor({ type: "gnss", leverArm: [0, 0, 1] }), "", /sensors\[0\].leverArm: found \[0,0,1\], expected 2 numbers/],
    [sensor({ type: "heading" }), "t,heading\n1,270", /may be in degrees/],
    [sensor({ type: "range", landmarks: BEACONS }), "t,id,range\n1,9,5", /landmark 9, whose position is not given/],
    [sensor({ type: "range", landmarks: BEACONS }), "t,range\n1,5", /has no id/],
    [
      sensor({ type: "range", landmarks: { 1: [1, 2, 3] } }),
      "t,range\n1,5",
      /sensors\[0\].landmarks.1 needs 2 numbers/,
    ],
    [{ initial: { position: [0, 0], velocity: [0, 0, 0], attitude: { yaw: 0 } } }, "", /has no velocity/],
    [{ initial: { position: [0, 0, 0], attitude: { yaw: 0 } } }, "", /initial.position needs 2 numbers/],
    [{ initial: { position: [0, 0], attitude: { wxyz: [1, 0, 0, 0] } } }, "", /the motion is planar/],
  ])("mistake %# is refused by name", (changes, text, message) =>
    expect(runOn({ ...logs, "s.csv": text }, { ...config, ...changes })).rejects.toThrow(message),
  );
});
