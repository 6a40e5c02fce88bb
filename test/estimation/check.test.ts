import { SO3, checkMotion, checkSensor, gnssSensor, imuMotion, landmarkSensor, relativePoseSensor } from "lienav";
import { expect, test } from "vitest";

const attitude = SO3.exp([0.3, -0.5, 1]).toQuaternionWxyz();
const VALUES = {
  attitude,
  velocity: [1, 2, 3],
  position: [4, 5, 6],
  landmark: [9, 1, 2],
  previousAttitude: [1, 0, 0, 0],
  previousPosition: [3, 3, 3],
};
const INPUT = [0.4, 0.1, -0.7, 2, 1, 9];

test("right models pass", () => {
  const mount = { leverArm: [1, 0, 2], mounting: [0.2, 0.1, 0] };
  const checks = [
    checkSensor(landmarkSensor(mount), VALUES, [1, 2, 3]),
    checkSensor(relativePoseSensor(mount), VALUES, [1, 0, 0, 0, 1, 2, 3]),
    checkMotion(imuMotion(), VALUES, INPUT, 0.1),
  ];
  expect(checks.flatMap(({ mismatches }) => mismatches)).toEqual([]);
});

test("a wrong entry is named by its block", () => {
  const gnss = gnssSensor({ leverArm: [1, 0, 2] });
  const jacobians = (values, measured, out) => {
    gnss.jacobians(values, measured, out);
    out.position[5] = 0.25;
  };
  expect(checkSensor({ ...gnss, jacobians }, VALUES, [0, 0, 0]).report).toMatch(
    /^position, entry \(1, 2\): given 0.25\d*, numeric 0/,
  );
});

test("a dependency that is not declared is found", () => {
  const imu = imuMotion();
  const { ok, report } = checkMotion(
    { ...imu, dependencies: { ...imu.dependencies, attitude: [] } },
    VALUES,
    INPUT,
    0.1,
  );
  expect(ok).toBe(false);
  expect(report).toMatch(/^gyroBias, entry \([012], /);
});

test("a missing value is refused by name", () => {
  expect(() => checkSensor(gnssSensor(), { attitude }, [0, 0, 0])).toThrow("The value of position needs 3");
});
