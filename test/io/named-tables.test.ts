import { expect, test } from "vitest";
import { near, read, rowOf } from "./support/logs.js";

test.each([
  ["magnetometer", "t,mx [uT],my [gauss],mz [nT]\n0,20,0.5,40000\n1,0,0,0\n", [20e-6, 50e-6, 40e-6]],
  ["barometer", "t,pressure [hPa]\n0,1013.25\n1,1013\n", [101_325]],
  ["airspeed", "t,airspeed [km/h]\n0,72\n1,73\n", [20]],
])("a table that is read as a %s log has its units converted", async (kind, table, expected) => {
  expect(rowOf(await read(table, kind), 0)).toEqual(near(expected, 9));
});
