// How a configuration is worked out once the logs have been compared: named steps, each of which adds to the draft.
import { loadRecording } from "../run/log-source.js";
import type { RunOptions } from "../run/run.js";
import { type Excerpt, excerptOf } from "../tune/excerpt.js";
import { withFileNoise } from "../tune/noise-parameters.js";
import type { NoiseEstimate } from "../tune/noise.js";
import type { Alignment } from "./alignment.js";
import { decideCar } from "./car.js";
import { noiseDoubts, preferPossible } from "./check.js";
import { TRIAL_SECONDS, deadAxes, findMistake } from "./imu-faults.js";
import { ConfigSearch } from "./config-search.js";
import { type Delay, decideDelay, delayKey, findDelay } from "./delay.js";
import { armPrior, decideLeverArm, findLeverArm } from "./lever-arm.js";
import { decideExtras, decideRoundEarth } from "./extras.js";
import { decideNoise, describeImu, narrowBiases, tuneNoise } from "./noise.js";
import { betweenJumps, describeReceiver, independentFixes } from "./receiver.js";
import type { Streams } from "./streams.js";

export interface Inquiry {
  search: ConfigSearch;
  alignment: Alignment;
  delay?: Delay;
  noise: NoiseEstimate[];
  /** What speaks against the result, for its verdict. */
  doubts: string[];
}

interface Step {
  /** For the progress. */
  name: string;
  /** Set if it is only for this one. */
  platform?: string;
  run(inquiry: Inquiry, onProgress: (fraction: number) => void): Promise<void>;
}

/** Puts the priors into the draft, checks how the IMU is read, and takes the part of the logs that the steps work on. */
export async function beginInquiry(
  { draft, imu, gnss }: Streams,
  alignment: Alignment,
  open: RunOptions["open"],
): Promise<Inquiry> {
  describeImu(draft, (await withFileNoise(await draft.checked(), open)).motion);
  describeReceiver(draft, gnss, alignment.scatter);
  draft.set({ ...armPrior(draft), ...draft.unlessGiven({ [delayKey(draft)]: alignment.delay }) });
  let prior = await draft.checked();
  let recording = await loadRecording(prior, open);
  const excerpt = (seconds?: number): Excerpt => {
    const { logs, ...rest } = excerptOf(prior, recording, seconds);
    // A stated start needs the first fixes.
    const fixes = betweenJumps(logs[draft.receiver], prior.initial ? [] : alignment.jumps);
    return { ...rest, logs: logs.with(draft.receiver, independentFixes(fixes)) };
  };
  const { isCorrected, doubt } = await findMistake(draft, excerpt(TRIAL_SECONDS), prior, alignment);
  if (isCorrected) recording = await loadRecording((prior = await draft.checked()), open);
  const search = new ConfigSearch(draft, excerpt(), prior);
  decideRoundEarth(search, alignment.reach);
  return { search, alignment, noise: [], doubts: [...deadAxes(imu.source, imu.columns), ...(doubt ? [doubt] : [])] };
}

export const STEPS: Step[] = [
  {
    name: "finding the delay",
    async run(inquiry) {
      const { search, alignment } = inquiry;
      inquiry.delay = await findDelay(search, alignment);
      await findLeverArm(search);
    },
  },
  {
    name: "finding the scale of the noise",
    async run({ search, alignment }, onProgress) {
      await tuneNoise(search, alignment.scatter, true, onProgress);
      narrowBiases(search.draft, (await findLeverArm(search)).belief);
      await search.restart();
    },
  },
  {
    name: "finding the noise",
    async run(inquiry, onProgress) {
      const found = await tuneNoise(inquiry.search, inquiry.alignment.scatter, false, onProgress);
      inquiry.doubts.push(...noiseDoubts(found));
      inquiry.noise = await preferPossible(inquiry.search, found);
    },
  },
  {
    name: "calibrating",
    async run({ search, alignment, noise, delay: rough }) {
      const { draft } = search;
      // Along the way of travel a lever arm mimics a delay, so the delay is found with the arm open, and again without.
      draft.set(armPrior(draft));
      const withArm = await findDelay(search, alignment, rough);
      const { arm } = await findLeverArm(search);
      const delay = await findDelay(search, alignment, withArm);
      if (delay) decideDelay(draft, delay, alignment);
      if (arm) decideLeverArm(draft, arm);
      decideNoise(search, noise);
    },
  },
  { name: "trying further models", run: ({ search }) => decideExtras(search) },
  { name: "finding the mounting", platform: "car", run: ({ search }) => decideCar(search) },
];
