// One step of a 10-state window against one dense IMU step in C++.
import { type Figures, interleave, spread } from "../harness.js";
import { EIGEN_MISSING, eigenStep, ourStep } from "../steps/programs.js";

export function measure(): Figures {
  const eigen = eigenStep();
  const firstSteps: number[] = [];
  const nanosecondsPerStep = (): number => {
    const { ns, firstNs } = ourStep<{ ns: number; firstNs: number }>("window");
    firstSteps.push(firstNs);
    return ns;
  };
  const ours = { "window-step-ns": nanosecondsPerStep };
  if (!eigen) return { ratios: {}, measurements: interleave(11, ours), notes: [EIGEN_MISSING] };
  const times = interleave(11, { ...ours, "window-step-eigen-ns": () => eigen().ns });
  return {
    ratios: { "window-step": times["window-step-ns"].median / times["window-step-eigen-ns"].median },
    measurements: { ...times, "window-first-steps-ns": spread(firstSteps) },
  };
}
