import { expect, test, vi } from "vitest";

test("the live example finds its heading, and uses the sample's late fixes", async () => {
  const calls: unknown[][] = [];
  const log = vi.spyOn(console, "log").mockImplementation((...values) => void calls.push(values));
  await import("../../examples/live.js").finally(() => log.mockRestore());
  const [sensors, findings] = calls.pop();
  expect(calls.map((line) => line.at(-1))).toEqual(["(provisional)", ...Array(calls.length - 1).fill("")]);
  expect(sensors.gnss.used).toBeGreaterThan(400);
  expect(findings).toEqual([]);
});
