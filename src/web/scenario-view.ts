import { JobPanel, byId } from "./job-panel.js";

export function setUpScenarioView(view: HTMLElement): void {
  const panel = new JobPanel(view);
  const sliders = ["headingError", "gnssSigma", "imuNoise", "outage", "windowSize"].map((id) =>
    byId(id, HTMLInputElement),
  );
  let seed = 1;

  const showValues = (): void => {
    for (const slider of sliders) {
      const output = slider.parentElement?.querySelector("output");
      if (output) output.value = slider.value + output.dataset.unit;
    }
  };
  const simulate = (): void => {
    const [headingError, gnssSigma, imuNoise, outage, windowSize] = sliders.map((slider) => slider.valueAsNumber);
    panel.start({ kind: "scenario", seed, headingError, gnssSigma, imuNoise, outage, windowSize });
  };

  view.oninput = showValues;
  view.onchange = simulate;
  byId("reseed", HTMLButtonElement).onclick = () => {
    seed++;
    simulate();
  };
  showValues();
  simulate();
}
