import { reportHtml, runReport } from "lienav/report";
import { expect, test } from "vitest";
import { decodeReport, encodeReport } from "../../src/report/encoding.js";
import { principalAxes } from "../../src/report/pages/run-track.js";
import { flight } from "../../src/models/simulated/paths.js";
import { keepRows, mapColumns, runOn, scenario } from "../support/scenario.js";

const panelsOf = (report) => report.sections.flatMap(({ panels }) => panels);
const panel = (report, title) => panelsOf(report).find((each) => each.title === title);
const drawn = ({ traces, layers }, label) => (traces ?? layers).find((each) => each.label === label);
const { logs, config } = scenario(flight(), { duration: 40, gnss: { delay: 0.08 } });
const known = { ...config, initial: { from: "truth" } };
const changeFixes = (change) => {
  const fixes = logs["gnss.csv"];
  return mapColumns(fixes, (column, key) =>
    key === "x" ? column.map((x, row) => change(x, fixes.time[row])) : column,
  );
};

test("a run's report shows its outage, its false fix and its calibration, and does not change the run", async () => {
  const spiked = changeFixes((x, t) => (Math.abs(t - 10.08) < 0.1 ? 500 : x));
  const faulty = { ...logs, "gnss.csv": keepRows(spiked, (t) => t < 20.1 || t > 26) };
  const estimating = { ...known, sensors: [{ ...config.sensors[0], delay: { value: 0, sigma: 0.2 } }] };
  const [plain, result] = [await runOn(faulty, estimating), await runOn(faulty, estimating, { history: true })];
  expect([plain.history, plain.trajectory]).toEqual([undefined, result.trajectory]);
  expect(() => runReport(plain)).toThrow(/history: true/);

  const report = runReport(result);
  expect(report.verdict).toMatchObject({ tone: "good", detail: expect.stringContaining("1 outage of 6") });
  expect(panel(report, "Height").shaded).toEqual([[expect.closeTo(20, 1), expect.closeTo(26, 1)]]);
  expect([...drawn(panel(report, "From above"), "gnss, rejected").x]).toEqual([500]);
  expect([...drawn(panel(report, "gnss"), "rejected").x]).toEqual([expect.closeTo(10, 0)]);
  expect(drawn(panel(report, "gnss"), "99 % bound").y[0]).toBeCloseTo(11.345, 1);

  const [{ y, band }] = panel(report, "gnss.delay").traces;
  expect([y.at(-1), band.at(-1) / 3]).toEqual(
    Object.values(result.summary.calibration["gnss.delay"]).map((x) => expect.closeTo(x, 4)),
  );
  expect(band[0]).toBeGreaterThan(5 * band.at(-1));

  const { time, columns } = result.trajectory;
  const misses = Array.from(time, (t, row) =>
    Math.hypot(
      ...flight()
        .position(t)
        .map((p, i) => p - columns["xyz"[i]][row]),
    ),
  );
  expect(Math.max(...drawn(panel(report, "Position error"), "error").y)).toBeCloseTo(Math.max(...misses), 6);
  const widest = Math.max(...columns.sigma_x_m.map((sigma, row) => sigma ** 2 + columns.sigma_y_m[row] ** 2));
  expect(Math.max(...result.history.ellipses.map(({ xx, yy }) => xx + yy))).toBeCloseTo(widest, 9);
});

test("the verdict warns of wrong noise values and of dead reckoning", async () => {
  const verdictOf = async (sensors) =>
    runReport(await runOn(logs, { ...known, sensors, output: { rate: 1 } }, { history: true })).verdict;
  expect((await verdictOf([{ ...config.sensors[0], sigma: 0.01, gate: false }])).tone).toBe("bad");
  expect(await verdictOf([])).toMatchObject({ tone: "caution", headline: expect.stringContaining("Dead reckoning") });
});

test("a finding's stamp is also given as a time on the charts", async () => {
  const result = await runOn(logs, { ...known, output: { rate: 1 } }, { history: true });
  const findings = [{ code: "gap", message: "No samples after t = 1012.5; none at t = 7." }];
  const summary = { ...result.summary, findings, trajectory: { start: 1000, end: 1040 } };
  expect(runReport({ ...result, summary }).findings[0].message).toBe(
    "No samples after t = 1012.5 (12.5 s in); none at t = 7.",
  );
});

test("a run of one row has a report", async () => {
  const report = runReport(await runOn(logs, { ...known, output: { rate: 0.001 } }, { history: true }));
  expect([panel(report, "Height").traces[0].y.length, reportHtml(report).includes("NaN m")]).toEqual([1, false]);
});

test("planar and attitude-only runs show what they have", async () => {
  const rows = (head, row) => [head, ...Array.from({ length: 200 }, (_, i) => [i / 20, ...row])].join("\n");
  const titlesOf = async (motion, table) => {
    const result = await runOn({ log: table }, { motion: { ...motion, file: "log" }, sensors: [] }, { history: true });
    return panelsOf(runReport(result)).map(({ title }) => title.split(",")[0]);
  };
  const wheels = { type: "differential-drive", ticksPerTurn: 100, leftRadius: 0.1, rightRadius: 0.1, track: 0.4 };
  expect((await titlesOf(wheels, rows("t,left,right", [5, 6]))).slice(0, 3)).toEqual(["From above", "Speed", "Yaw"]);
  expect((await titlesOf({ type: "gyro" }, rows("t,gx,gy,gz", [0, 0, 1]))).slice(0, 2)).toEqual([
    "Roll and pitch",
    "Yaw",
  ]);
});

test("a long, noisy trajectory stays small, and a spike of one row survives", async () => {
  const result = await runOn(logs, { ...known, output: { rate: 1 } }, { history: true });
  const time = Float64Array.from({ length: 200_000 }, (_, i) => i / 10);
  const noise = time.map((t) => 1 + Math.sin(t * t) / 2);
  const trajectory = { ...mapColumns(result.trajectory, () => noise), time };
  trajectory.columns.z = noise.with(123_457, 99);
  const report = runReport({ ...result, trajectory });
  const { x, y } = panel(decodeReport(encodeReport(report)), "Height").traces[0];
  expect(x[y.findIndex((height) => height > 98)]).toBeCloseTo(12_345.7, 2);
  expect(reportHtml(report).length).toBeLessThan(1.5e6);
});

test("the encoding keeps millimetres at UTM size, the small end of a wide range, and gaps", () => {
  const lists = [[5e6 + 0.001, NaN, 5e6 + 900.002], [1e9, 1e-6], [NaN], []];
  const [far, wide, ...rest] = decodeReport(encodeReport(lists.map((list) => Float64Array.from(list))));
  expect([...far, wide[1] * 1e6]).toEqual([
    expect.closeTo(5e6 + 0.001, 4),
    NaN,
    expect.closeTo(5e6 + 900.002, 4),
    expect.closeTo(1, 6),
  ]);
  expect(rest.map((list) => [...list])).toEqual([[NaN], []]);
});

test("an ellipse's axes are those that its covariance was made from", () => {
  const [c, s] = [Math.cos(-1.1), Math.sin(-1.1)];
  const axes = principalAxes({ xx: 9 * c * c + s * s, xy: 8 * c * s, yy: 9 * s * s + c * c });
  expect(Object.values(axes)).toEqual([3, 1, -1.1].map((value) => expect.closeTo(value, 12)));
});

test("no name becomes markup", () => {
  const name = "</script></title><img src=x><!--";
  const report = {
    title: name,
    subtitle: name,
    findings: [{ message: name }],
    verdict: { headline: name, detail: name },
  };
  const html = reportHtml(report);
  expect([html.includes("<img"), html.includes("<!--"), html.split("</script>").length]).toEqual([false, false, 3]);
  expect(decodeReport(/json">(.*?)<\/script>/.exec(html)[1])).toEqual(report);
});
