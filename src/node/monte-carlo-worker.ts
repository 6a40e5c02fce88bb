import type { CheckedScenario } from "../run/simulation/scenario.js";
import { type Trial, runTrial } from "../run/simulation/trial.js";

export default function work({ scenario, index }: { scenario: CheckedScenario; index: number }): Promise<Trial> {
  return runTrial(scenario, index);
}
