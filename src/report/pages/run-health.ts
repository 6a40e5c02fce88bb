// When each sensor was rejected or had failed, and how near its measurements came to the gate.
import type { Curve } from "../../analysis/thinner.js";
import type { RunHistory } from "../../run/history.js";
import type { RunSummary } from "../../run/summary.js";
import type { Panel } from "../report.js";
import { Timeline } from "./drawing.js";

const MOST_ROWS = 40;
const CAUSES = {
  outliers: "It missed the prediction",
  frozen: "It repeated one reading",
  suspected: "It was set aside during a reset to another sensor",
};

export function healthPanels({ sensors, trajectory }: RunSummary, history: RunHistory): Panel[] {
  const epoch = trajectory.start - history.span[0];
  const tested = history.sensors.filter(
    ({ isAssumption, used, rejected }) => !isAssumption && used.time.length + rejected.time.length,
  );
  const ratios = (curve: Curve): Curve => ({ ...curve, value: curve.companion });
  const charts = tested.map(({ name, used, rejected }) => {
    const faults = sensors[name].faults.map(({ from, to }): [number, number] => [from - epoch, to - epoch]);
    const timeline = new Timeline(...history.span, faults);
    return timeline.chart(`Health of ${name}`, { label: "test ratio", log: true }, [
      { ...timeline.trace("used", "faint", ratios(used)), style: "dots" },
      { ...timeline.trace("not used", "alarm", ratios(rejected)), style: "dots" },
      timeline.level("gate", "second", 1),
    ]);
  });
  const seconds = (stamp: number): string => (stamp - trajectory.start).toFixed(1);
  const rows = tested
    .flatMap(({ name }) => sensors[name].faults.map((period) => ({ name, ...period })))
    .filter(({ from, to }) => to > from)
    .sort((a, b) => b.to - b.from - (a.to - a.from))
    .slice(0, MOST_ROWS)
    .sort((a, b) => a.from - b.from)
    .map(({ name, from, to, state, cause }) => [name, `${seconds(from)} to ${seconds(to)} s`, state, CAUSES[cause]]);
  const head = ["Sensor", "When", "State", "Why"];
  return rows.length ? [...charts, { kind: "table", title: "Faults", head, rows, prose: true, wide: true }] : charts;
}
