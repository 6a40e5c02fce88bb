import { LocalFrame, SE3, SO3, seededRandom } from "lienav";
import { memoryFile } from "lienav/io";
import { compareTrajectories, readTrajectory } from "lienav/run";
import { expect, test } from "vitest";
import { expectClose } from "../support/numeric.js";

const times = (count, step = 0.1) => Array.from({ length: count }, (_, i) => Number((i * step).toFixed(6)));
const table = (head, rows, name = "track.csv") => readTrajectory(memoryFile(name, [head, ...rows].join("\n")));
const poses = (stamps, poseAt, name) =>
  table(
    "t,x,y,z,qw,qx,qy,qz",
    stamps.map((t) => [t, ...poseAt(t).position, ...poseAt(t).rotation.toQuaternionWxyz()]),
    name,
  );
const pose = (turn, position) => SE3.from({ rotation: SO3.exp(turn), position });
const helix = (t) => pose([0.2 * Math.sin(t), 0.1 * t, t], [3 * Math.cos(t), 2 * Math.sin(t), 0.3 * t]);
const line = (t) => pose([0, 0, 0.2 * t], [2 * t, 0, 0]);
const compare = async (estimate, reference, options) =>
  compareTrajectories(await estimate, await reference, options).summary;
const codes = ({ findings }) => findings.map(({ code }) => code);

test("errors are those of the group's own operations, pose by pose", async () => {
  const [random, stamps] = [seededRandom(2), times(31)];
  const noisy = new Map(stamps.map((t) => [t, helix(t).compose(SE3.exp(times(6).map(() => 0.3 * random.normal())))]));
  const { absolute, relative } = compareTrajectories(
    await poses(stamps, (t) => noisy.get(t)),
    await poses(stamps, helix),
    { delta: 3 },
  );
  const move = (at, k) => at(stamps[3 * k]).between(at(stamps[3 * k + 3]));
  for (const [errors, expected] of [
    [absolute, stamps.map((t) => helix(t).between(noisy.get(t)))],
    [relative, times(10).map((_, k) => move(helix, k).between(move((t) => noisy.get(t), k)))],
  ]) {
    expectClose(
      [...errors.position],
      expected.map(({ position }) => Math.hypot(...position)),
      1e-12,
    );
    expectClose(
      [...errors.attitude],
      expected.map(({ rotation }) => Math.hypot(...rotation.log())),
      1e-12,
    );
  }
});

test("a speed that is 10 % high has the statistics of the closed form, against a reference at 1 Hz", async () => {
  const [fast, reference] = [poses(times(40), (t) => pose([0, 0, 0.2 * t], [2.2 * t, 0, 0])), poses(times(6, 1), line)];
  const { absolute, relative } = await compare(fast, reference, { delta: 1, deltaUnit: "seconds" });
  expectClose(Object.values(absolute.position), [0.02 * Math.sqrt((39 * 79) / 6), 0.39, 0.39, 0.78], 1e-12);
  expectClose([absolute.attitude.max, relative.count, relative.position.rmse], [0, 3, 0.2], 1e-12);
  expect((await compare(fast, reference, { delta: 1.1, deltaUnit: "metres" })).relative).toMatchObject({
    count: 7,
    position: { max: expect.closeTo(0.1, 12) },
  });
});

test.each([
  ["rigid", helix, [2, -1, 0.5], 1],
  ["scale", helix, [2, -1, 0.5], 2.5],
  ["rigid", (t) => pose([0, 0, t], [Math.cos(t), Math.sin(2 * t), 0]), [3, 0, 0], 1],
  ["yaw", line, [0, 0, -2.8], 1],
])("the %s alignment undoes a known one, into UTM-sized coordinates", async (align, path, turn, scale) => {
  const move = pose(turn, [5e5, 5e6, 30]);
  const moved = (t) =>
    move.compose(SE3.from({ rotation: path(t).rotation, position: path(t).position.map((x) => scale * x) }));
  const summary = await compare(poses(times(50), path), poses(times(50), moved), { align });
  const { alignment, absolute } = summary;
  expectClose(
    [...alignment.translation, alignment.scale, absolute.position.max, absolute.attitude.max],
    [5e5, 5e6, 30, scale, 0, 0],
    1e-7,
  );
  expect(codes(summary)).toEqual([]);
});

test("a mirror image is not aligned away, and a straight path is flagged", async () => {
  const mirrored = (t) =>
    pose(
      [0, 0, 0],
      helix(t).position.map((x, i) => (i === 2 ? -x : x)),
    );
  expect(
    (await compare(poses(times(130), mirrored), poses(times(130), helix), { align: "rigid" })).absolute.position.rmse,
  ).toBeGreaterThan(1);
  expect(codes(await compare(poses(times(20), line), poses(times(20), line), { align: "rigid" }))).toEqual([
    "unobservable",
  ]);
});

test("clocks that do not overlap are refused with both spans, until the offset is given", async () => {
  const late = poses(
    times(20).map((t) => t + 100),
    (t) => line(t - 100),
    "late.csv",
  );
  const reference = poses(times(4, 1), line, "truth.csv");
  await expect(compare(late, reference)).rejects.toThrow(
    /late.csv runs from t = 100 to 101.9\n.*truth.csv runs from t = 0 to 3\n/,
  );
  expect((await compare(late, reference, { offset: -100 })).absolute.position.max).toBeCloseTo(0, 10);
  await expect(compare(late, reference, { delta: 1.5 })).rejects.toThrow(/whole for poses/);
});

test("a gap in the reference is not interpolated across", async () => {
  const summary = await compare(
    poses(times(100), helix),
    poses(
      times(100).filter((t) => t <= 3 || t >= 7),
      helix,
    ),
  );
  expect([summary.absolute.count, summary.absolute.position.max, codes(summary)]).toEqual([
    61,
    expect.closeTo(0, 12),
    ["gap"],
  ]);
});

test("a run's trajectory meets geodetic fixes by latitude and longitude, whatever its origin", async () => {
  const frame = new LocalFrame([-33.9, 151.2, 40]);
  const place = (t, up = 0) => frame.toGeodetic([10 * t, t * t, up]);
  const run = table(
    "t,x,y,z,qw,qx,qy,qz,lat,lon,height",
    times(9, 1).map((t) => [t, 10 * t + 77, t * t, 0, 1, 0, 0, 0, ...place(t, 2)]),
  );
  const fixes = table(
    "t,lat,lon,height",
    times(9, 1).map((t) => [t, ...place(t)]),
  );
  const { absolute, findings } = await compare(run, fixes);
  expect(findings.at(-1).message).toContain("gives no attitudes");
  expect([absolute.position.rmse, absolute.attitude]).toEqual([expect.closeTo(2, 6), null]);
  await expect(compare(poses(times(9, 1), line), fixes)).rejects.toThrow(/unknown origin. Give --align/);
});

test("planar and attitude-only tables are compared in what they have", async () => {
  const planar = table(
    "t,x,y,yaw",
    times(20).map((t) => [t, 2 * t, 0.5, 0.2 * t + 0.1]),
  );
  const { absolute } = await compare(
    planar,
    poses(times(20), (t) => pose([0, 0, 0.2 * t], [2 * t, 0, 9])),
  );
  expectClose([absolute.position.max, absolute.attitude.max], [0.5, 0.1], 1e-12);
  const turned = table(
    "t,qw,qx,qy,qz",
    times(20).map((t) => [t, ...SO3.exp([0.3, 0, 0]).compose(helix(t).rotation).toQuaternionWxyz()]),
  );
  const reference = poses(times(20), helix);
  expect((await compare(turned, reference)).absolute).toMatchObject({
    position: null,
    attitude: { mean: expect.closeTo(0.3, 12) },
  });
  expect((await compare(turned, reference, { align: "rigid" })).absolute.attitude.max).toBeCloseTo(0, 12);
});

test("an attitude without rotation in any row is a placeholder, in either trajectory", async () => {
  const circle = (radius, turning) => (t) => pose([0, 0, turning * t], [radius * Math.cos(t), radius * Math.sin(t), 0]);
  const [turning, bare] = [poses(times(60), circle(11, 1)), poses(times(60), circle(10, 0), "fixes.csv")];
  for (const summary of [await compare(turning, bare), await compare(bare, turning)]) {
    // The chords of 0.1 rad on radii that differ by 1 m.
    expect(summary.relative.position.rmse).toBeCloseTo(2 * Math.sin(0.05), 9);
    expect([summary.absolute.attitude, summary.findings[0].message]).toEqual([
      null,
      expect.stringMatching(/^fixes.csv .*placeholder/),
    ]);
  }
});
