import { Navigator } from "lienav/run";
import { describe, expect, test } from "vitest";
import { runOn } from "../support/scenario.js";
import { codes } from "./support.js";

describe.each(["inekf", "window"])("a sighting that cannot be used does not end the %s", (type) => {
  const sensor = { type: "range-bearing", sigma: { range: 0.1, bearing: 0.01 } };
  const planar = {
    version: 1,
    motion: { type: "planar-odometry" },
    sensors: [sensor],
    estimator: { type },
    initial: { position: [0, 0], attitude: { yaw: 0 } },
  };

  test("a row with no return is skipped and reported", async () => {
    const files = {
      "odometry.csv": `t,vx,vy,wz\n${Array.from({ length: 50 }, (_, i) => `${i / 10},1,0,0`).join("\n")}`,
      "seen.csv": "t,range,bearing,id\n1,5,1,2\n2,0,0,1\n3,5,1,3\n",
    };
    const motion = { ...planar.motion, file: "odometry.csv" };
    const { summary } = await runOn(files, { ...planar, motion, sensors: [{ ...sensor, file: "seen.csv" }] });
    expect(summary.sensors["range-bearing"]).toMatchObject({ used: 2, rejected: 0 });
    expect(codes(summary)).toContain("bad-rows");
  });

  test("a navigator refuses no return, and counts one that places nothing as rejected", async () => {
    const navigator = await Navigator.create(planar);
    for (let i = 0; i <= 40; i++) {
      const t = i / 10;
      navigator.push("motion", { t, vx: 1, vy: 0, wz: 0 });
      if (i !== 20) continue;
      expect(() => navigator.push("range-bearing", { t, range: 0, bearing: 0, id: 1 })).toThrow("more than 0");
      navigator.push("range-bearing", { t, range: 1e-300, bearing: 0, id: 1 });
    }
    expect(navigator.estimate.row.x).toBeCloseTo(4, 9);
    expect(navigator.summary.sensors["range-bearing"]).toMatchObject({ used: 0, rejected: 1 });
  });
});
