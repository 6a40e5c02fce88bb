// How the filter's prediction and update grow with the number of landmarks, as exponents: 1 is linear, 2 quadratic.
import { InvariantEkf, SE2, State, landmarkSensor, planarOdometryMotion, seededRandom } from "lienav";
import { type Figures, interleave } from "../harness.js";

const [FEW, MANY] = [25, 200];
const REPEATS = 9;
const sensor = landmarkSensor({ dimension: 2 });

/** Timers of one step and of one sighting, in µs, for a filter that has mapped `count` landmarks. */
function timers(count: number): Record<"predict" | "update", () => number> {
  const random = seededRandom(1);
  const initial = new State(SE2.identity(), { sigma: 0.01, error: "world-axes" });
  const filter = new InvariantEkf({ motion: planarOdometryMotion(), initial });
  const places = Array.from({ length: count }, () => [20 * random.normal(), 20 * random.normal()]);
  const step = (): void => filter.predict([1, 0, 0.2], 0.01);
  const sighting = (landmark: number, sensorFromWorld = filter.state.element.inverse()): void => {
    const value = sensorFromWorld.act(places[landmark]).map((x) => x + 0.1 * random.normal());
    filter.update(sensor, { value, sigma: 0.1, landmark });
  };
  for (let landmark = 0; landmark < count; landmark++) {
    step();
    sighting(landmark);
  }
  const time = (calls: number, call: (i: number) => void): number => {
    const began = performance.now();
    for (let i = 0; i < calls; i++) call(i);
    return (1000 * (performance.now() - began)) / calls;
  };
  return {
    predict: () => time(2000, step),
    update() {
      const sensorFromWorld = filter.state.element.inverse();
      return time(Math.ceil(1e6 / count ** 2), (i) => sighting(i % count, sensorFromWorld));
    },
  };
}

export function measure(): Figures {
  const [few, many] = [timers(FEW), timers(MANY)];
  const figures: Figures = { ratios: {}, measurements: {} };
  for (const kind of ["predict", "update"] as const) {
    const times = interleave(REPEATS, { few: few[kind], many: many[kind] });
    figures.measurements[`${kind}-${FEW}-landmarks-us`] = times.few;
    figures.measurements[`${kind}-${MANY}-landmarks-us`] = times.many;
    figures.ratios[`landmark-${kind}-exponent`] = Math.log(times.many.median / times.few.median) / Math.log(MANY / FEW);
  }
  return figures;
}
