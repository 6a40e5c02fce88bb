// One file and its entry in the list add a motion, a sensor or an estimator. Tried on a copy of the source.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { memoryFile } from "lienav/io";
import { expect, onTestFinished, test } from "vitest";

const FILE = `
import * as z from "zod";
import { InvariantEkf } from "../filter/invariant-ekf.js";
import { columnsOf, openPlain, plainForm } from "../io/logs/plain.js";
import { planarOdometryMotion } from "../models/motion/odometry.js";
import { heightSensor } from "../models/sensors/height.js";
import { stamps, tabulate } from "../models/simulated/inertial.js";
import { filterRewind } from "../navigation/filter-rewind.js";
import { estimator, motion, sensor } from "./descriptor.js";
import { kind, logFields, positive, quantity, sensorFields, simulatedRate } from "./fields.js";

const table = (key) => [plainForm(...columnsOf([key], "number"))];

export const altimeter = sensor({
  schema: z.strictObject({ type: kind("altimeter", "In feet."), ...sensorFields, sigma: quantity("m") }),
  read: (source, config) => openPlain(source, table("feet"), config),
  make: ({ sigma }) => ({
    model: heightSensor({ name: "altimeter" }),
    keys: ["feet"],
    observes: ["height"],
    measurement: ({ feet }) => ({ value: [0.3048 * feet], sigma }),
  }),
  simulator: {
    key: "altimeter",
    file: "altimeter.csv",
    order: 9,
    schema: z.strictObject({ rate: simulatedRate, sigma: positive("m", 0.05, "Metres.") }),
    simulate: (path, { duration, rate, sigma }, random) => [
      tabulate("feet", stamps(duration, rate), (t) => [(path.position(t)[2] + sigma * random.normal()) / 0.3048]),
      { sigma },
    ],
  },
});

export const rail = motion({
  schema: z.strictObject({ type: kind("rail", "Straight on."), ...logFields }),
  dimension: 2,
  noise: {},
  read: (config, open) => ({ config, reader: openPlain(open(config.file), table("speed"), config) }),
  make: () => ({
    model: planarOdometryMotion({}),
    keys: ["speed", "speed", "speed"],
    convert: (input) => input.fill(0, 1),
    sampling: "instant",
    typicalChange: [1, 0, 0],
  }),
});

export const textbook = estimator({
  schema: z.strictObject({ type: kind("textbook", "One linearisation.") }),
  title: "Textbook",
  isCausal: true,
  make({ motion, sensors, initial, time }) {
    const filter = new InvariantEkf({ motion, sensors, initial, time, maxIterations: 1 });
    return { estimator: filter, rewind: () => filterRewind(filter) };
  },
});
`;

test("new descriptors reach the schema, simulate, run, tune and the navigator", async () => {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-catalog-"));
  onTestFinished(() => fs.rmSync(copy, { recursive: true }));
  fs.cpSync("src", path.join(copy, "src"), { recursive: true });
  fs.symlinkSync(path.resolve("node_modules"), path.join(copy, "node_modules"), "junction");
  const list = path.join(copy, "src/catalog/index.ts");
  fs.writeFileSync(path.join(copy, "src/catalog/added.ts"), FILE);
  const listed = fs
    .readFileSync(list, "utf8")
    .replace("const motions = [", "$&rail, ")
    .replace("const sensors = [", "$&altimeter, ")
    .replace("const estimators = [", "$&textbook, ");
  fs.writeFileSync(list, `import { altimeter, rail, textbook } from "./added.js";\n${listed}`);
  const { Navigator, run, simulate, tune } = await import(path.join(copy, "src/run/index.ts"));

  const scenario = { version: 1, duration: 15, imu: { rate: 20 }, gnss: {}, altimeter: {} };
  const { config, open } = await simulate({ ...scenario, estimators: [{ type: "textbook" }] });
  const { summary } = await run(config, { open });
  expect(summary).toMatchObject({ estimator: "textbook", sensors: { altimeter: { used: 76 } } });
  expect(summary.sensors.altimeter.meanNis).toBeCloseTo(1, 0);
  const { tuning } = await tune(config, { open, by: "likelihood", keep: ["motion", "sensors.0"] });
  expect(tuning.noise).toMatchObject([{ key: "sensors.1.sigma", after: expect.closeTo(0.05, 1) }]);

  const onRails = { version: 1, motion: { type: "rail", file: "-" }, sensors: [], estimator: { type: "textbook" } };
  const { trajectory } = await run(onRails, { open: () => memoryFile("-", "t,speed\n0,2\n0.5,2\n1,2\n") });
  expect(trajectory.columns.x[2]).toBeCloseTo(2, 9);
  const navigator = await Navigator.create(onRails);
  for (const t of [0, 1, 0.5]) navigator.push("motion", { t, speed: 2 });
  expect(navigator.estimate.row.x).toBeCloseTo(2, 9);
}, 60_000);
