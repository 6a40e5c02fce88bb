import type { CheckedScenario } from "../simulate/scenario.js";
import { type Trial, runTrial } from "../simulate/trial.js";

export default function work({ scenario, index }: { scenario: CheckedScenario; index: number }): Promise<Trial> {
  return runTrial(scenario, index);
}
