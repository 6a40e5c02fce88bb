import { memoryFile } from "lienav/io";
import { Navigator, run } from "lienav/run";
import { expect, test } from "vitest";
import { messages, range, refusal, table } from "../io/support/logs.js";

const RADIUS = 0.08;
const motionOf = (ticksPerTurn, keys) => ({
  ...{ type: "differential-drive", file: "wheels.csv", leftRadius: RADIUS, rightRadius: RADIUS, track: 0.4 },
  ...{ ticksPerTurn, ...keys },
});
const configOf = (motion) => ({ version: 1, motion, sensors: [], initial: { position: [0, 0], attitude: { yaw: 0 } } });
const ticksIn = (metres, ticksPerTurn) => Math.round((metres * ticksPerTurn) / (2 * Math.PI * RADIUS));

async function drive({ rate = 50, seconds = 30, ticksPerTurn = 1024 }, metresAt, write, keys = {}) {
  const ticks = range(rate * seconds + 1, (k) => ticksIn(metresAt(k / rate), ticksPerTurn));
  const rows = ticks.map((total, k) => [k / rate, ...Array(2).fill(write(total, ticks[k - 1] ?? total))]);
  const open = (name) => memoryFile(name, table("t,left,right", ...rows));
  const { trajectory, summary } = await run(configOf(motionOf(ticksPerTurn, keys)), { open });
  return { error: Math.abs(trajectory.columns.x.at(-1) - metresAt(seconds)), said: messages(summary) };
}

const wrapped =
  (modulus, start = 0) =>
  (total) =>
    (((start + total) % modulus) + modulus) % modulus;
const steady = (speed) => (t) => speed * t;
const weaving = (t) => 0.5 * t + 2 * Math.sin(t / 2);

test.each([
  ["without a wrap", {}, weaving, (total) => total, /totals of ticks\./],
  ["of 16 bits", { seconds: 90 }, weaving, wrapped(65_536, 40_000), /wrap at 65536/],
  ["of 16 bits with a sign", { seconds: 90 }, weaving, (total) => (total << 16) >> 16, /wrap at 65536/],
  ["of 32 bits, backwards from 0", {}, steady(-0.4), wrapped(2 ** 32), /wrap at 4294967296/],
  ["of 8 bits", {}, weaving, wrapped(256), /wrap at 256/],
  [
    "that wrap at 9000, over several chunks",
    { rate: 100, seconds: 400, ticksPerTurn: 90 },
    steady(0.15),
    wrapped(9000, 300),
    /wrap at 9000/,
  ],
  ["that wrap at 3573", {}, steady(0.5), wrapped(3573), /wrap at 3573/],
  ["in a log of two seconds", { seconds: 2, ticksPerTurn: 90 }, steady(0.3), wrapped(9000, 300), /totals/],
])("running totals %s give the distance driven", async (_, log, metresAt, write, finding) => {
  const { error, said } = await drive(log, metresAt, write);
  expect(error).toBeLessThan(0.01);
  expect(said).toMatch(finding);
});

test.each([weaving, steady(1), (t) => 0.02 * t * t])("ticks since the previous row stay so (%#)", async (metresAt) => {
  const { error, said } = await drive({}, metresAt, (total, previous) => total - previous);
  expect(error).toBeLessThan(0.01);
  expect(said).not.toMatch("totals");
});

test("totals that could be speeds are refused until the key decides", async () => {
  const slow = [{ rate: 10, seconds: 5 }, steady(0.1), (total) => total];
  expect(await refusal(drive(...slow))).toMatch("Set motion.totals");
  for (const keys of [{ totals: true }, { modulus: 65_536 }])
    expect((await drive(...slow, keys)).error).toBeLessThan(0.01);
  expect((await drive(...slow, { totals: false })).error).toBeGreaterThan(10);
});

test("a total that jumps is refused with its time", async () => {
  const jumping = drive({}, steady(1), (total) => total + (total > 20_000 ? 9000 : 0));
  expect(await refusal(jumping)).toMatch(/at t = 9.82: .*left jumps by/);
});

test("a Navigator refuses totals", async () => {
  await expect(Navigator.create(configOf(motionOf(90, { totals: true })))).rejects.toThrow("takes no running totals");
});

test("ticks per row with a wrong ticksPerTurn are not taken for totals", async () => {
  const wrong = drive({}, steady(1), (total, previous) => total - previous, { ticksPerTurn: 4 });
  expect(await refusal(wrong)).toMatch("Check motion.ticksPerTurn");
});
