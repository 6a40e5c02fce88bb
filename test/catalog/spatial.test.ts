// The 3-D kinds of motion and sensor, from their plain tables to a trajectory, against a simulated truth.
import { describe, expect, test } from "vitest";
import { SE3, SO3, seededRandom } from "lienav";
import { flight } from "../../src/models/simulated/paths.js";
import { draw } from "../support/numeric.js";
import { runOn, scenario } from "../support/scenario.js";
import { table } from "../support/wheels.js";
import { codes, expectFound, free } from "./support.js";

describe("in space", () => {
  const random = seededRandom(2);
  const noisy = (values, sigma) => Array.from(values, (value) => value + sigma * random.normal());
  const twist = (t) => [0.5 * Math.sin(t), 0.4 * Math.cos(0.7 * t), 0.3, 1, 0.2 * Math.sin(t), 0.1];
  const poses = [SE3.exp([2.8, 0.5, -0.6, 5, 6, 7])];
  for (let k = 1; k <= 600; k++) poses.push(poses[k - 1].compose(SE3.exp(twist(k / 20).map((x) => x / 20))));
  const log = (header, cells, stride = 1) =>
    table(
      `t,${header}`,
      poses.flatMap((pose, k) => (k % stride ? [] : [[k / 20, ...cells(pose, k / 20)]])),
    );
  const ambient = (pose) => Array.from(pose.group.toAmbient(pose));

  test("odometry and a pose sensor find the sensor's mount and the odometry's scale", async () => {
    const [mounting, leverArm] = [
      [0.1, -0.05, 1.5],
      [0.3, -0.2, 0.5],
    ];
    const mount = SE3.from({ rotation: SO3.exp(mounting), position: leverArm });
    const logs = {
      "odometry.csv": log("wx,wy,wz,vx,vy,vz", (_, t) =>
        noisy(
          twist(t).map((x, i) => (i < 3 ? x : 1.03 * x)),
          1e-3 * Math.sqrt(20),
        ),
      ),
      "poses.csv": log(
        "qw,qx,qy,qz,x,y,z",
        (pose) => ambient(pose.compose(mount).plus(draw(random, 6, 0.005), "world-axes")),
        4,
      ),
      "truth.csv": log("qw,qx,qy,qz,x,y,z", ambient),
    };
    const { summary, trajectory } = await runOn(logs, {
      motion: {
        type: "odometry",
        file: "odometry.csv",
        sampling: "ending",
        velocityNoise: 1e-3,
        rateNoise: 1e-3,
        velocityScale: free(1, 0.05),
      },
      sensors: [
        {
          type: "pose",
          file: "poses.csv",
          sigma: { position: 0.005, attitude: 0.005 },
          mounting: free([0, 0, Math.PI / 2], 0.1),
          leverArm: free([0, 0, 0], 0.5),
        },
      ],
      truth: { file: "truth.csv" },
    });
    expect(Object.keys(trajectory.columns).slice(0, 8)).toEqual("x y z qw qx qy qz roll_deg".split(" "));
    expectFound(summary, "pose.mounting", mounting, 0.005);
    expectFound(summary, "pose.leverArm", leverArm, 0.005);
    expectFound(summary, "motion.velocityScale", 1.03, 0.002);
  });

  test("a gyro with gravity and a magnetometer finds an upside-down start, its bias and the hard iron", async () => {
    const [bias, iron, field] = [
      [0.004, -0.003, 0.002],
      [2, -1, 3],
      [0, 20, -40],
    ];
    const seen = (vector, sigma, offset) => (pose) =>
      noisy(
        pose.rotation
          .inverse()
          .act(vector)
          .map((x, i) => x + offset[i]),
        sigma,
      );
    const logs = {
      "gyro.csv": log("gx,gy,gz", (_, t) =>
        noisy(
          bias.map((b, i) => b + twist(t)[i]),
          1e-3 * Math.sqrt(20),
        ),
      ),
      "up.csv": log("ax,ay,az", seen([0, 0, 9.81], 0.1, [0, 0, 0]), 2),
      "north.csv": log("mx,my,mz", seen(field, 0.5, iron), 2),
      "truth.csv": log("qw,qx,qy,qz", (pose) => ambient(pose.rotation)),
    };
    const sensors = [
      { type: "direction", name: "up", file: "up.csv", reference: [0, 0, 9.81], sigma: 0.1 },
      { type: "direction", name: "north", file: "north.csv", reference: field, sigma: 0.5, bias: free([0, 0, 0], 3) },
    ];
    const config = {
      motion: { type: "gyro", file: "gyro.csv", sampling: "ending" },
      truth: { file: "truth.csv" },
      estimator: { type: "smoother" },
    };
    const { summary } = await runOn(logs, { ...config, sensors });
    expect(summary.truth).toEqual({ rows: 601, attitudeRmse: expect.closeTo(0, 2), states: 6 });
    expectFound(summary, "motion.gyroBias", bias, 5e-4);
    expectFound(summary, "north.bias", iron, 0.1);
    expect(codes((await runOn(logs, { ...config, sensors: sensors.slice(0, 1) })).summary)).toEqual(["unobservable"]);
  });

  test("an IMU takes velocities and depths, and finds a DVL's mounting and its own scales", async () => {
    const { logs, config } = scenario(flight(), { duration: 40, gnss: { sigma: 0.05 } });
    const { time, columns } = logs["truth.csv"];
    const [mounting, gyroScale] = [
      [0.02, -0.03, 0.05],
      [1.02, 0.98, 1.03],
    ];
    gyroScale.forEach((scale, i) =>
      logs["imu.csv"].columns[`g${"xyz"[i]}`].forEach((x, row, column) => (column[row] = scale * x)),
    );
    const at = (keys, row) => keys.split(" ").map((key) => columns[key][row]);
    const log = (header, cells) =>
      table(
        `t,${header}`,
        Array.from(time).flatMap((t, row) => (row % 10 ? [] : [[t, ...noisy(cells(row), 0.02)]])),
      );
    const worldFromDvl = (row) => SO3.fromQuaternionWxyz(at("qw qx qy qz", row)).compose(SO3.exp(mounting));
    const more = {
      "velocity.csv": log("v_east,v_north", (row) => at("vx vy", row)),
      "dvl.csv": log("vx,vy,vz", (row) => worldFromDvl(row).inverse().act(at("vx vy vz", row))),
      "depth.csv": log("depth", (row) => [-columns.z[row] - 1.5]),
    };
    const sensors = [
      ...config.sensors,
      { type: "gnss-velocity", file: "velocity.csv", axes: "xy", sigma: 0.02 },
      { type: "body-velocity", file: "dvl.csv", sigma: 0.02, mounting: free([0, 0, 0], 0.05) },
      { type: "height", file: "depth.csv", sigma: 0.02, bias: free(0, 2) },
    ];
    const motion = { ...config.motion, gyroScale: free([1, 1, 1], 0.03) };
    const { summary } = await runOn({ ...logs, ...more }, { ...config, motion, sensors, initial: { from: "truth" } });
    expectFound(summary, "body-velocity.mounting", mounting, 0.02);
    expectFound(summary, "height.bias", 1.5, 0.01);
    expectFound(summary, "motion.gyroScale", gyroScale, 0.01);
    expect(Math.abs(summary.sensors["gnss-velocity"].meanNis - 2)).toBeLessThan(0.5);
  });
});
