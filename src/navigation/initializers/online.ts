// Finds the start as `run` does, from logs that are still growing.
import { rowsBefore } from "../../core/series.js";
import { augmentationsOf } from "../../estimation/layout.js";
import { nominalValue } from "../../models/parameter.js";
import type { CheckedConfig } from "../../config/schema.js";
import type { Recording } from "../../run/load.js";
import { LONGEST_SPAN, tryFirstGuess } from "./first-guess.js";
import { startFromSearch } from "./heading-search.js";
import { HeadingBank } from "./heading-bank.js";
import { odometricStart } from "./odometric.js";
import type { Start } from "./start.js";
import { statedStart } from "./stated.js";

/** An estimated delay is taken to stay within this many of its prior sigmas. */
const DELAY_SIGMAS = 5;
/** Each fit of an odometric start takes in this many times the seconds of the last, up to about `LONGEST_FIT`. */
const GROWTH = 1.25;
const LONGEST_FIT = 200;

export class OnlineInitializer {
  /** While the heading is being looked for. */
  bank: HeadingBank | undefined;
  /** Whether later samples can no longer change the start. */
  isFinal = false;
  private start: Start | undefined;
  /** The seconds that the next fit takes in. */
  private span = 1;
  /** In seconds: the most by which a measurement can be due before its stamp. */
  private readonly longestDelay: number;

  constructor(
    private readonly initial: CheckedConfig["initial"],
    private readonly recording: Recording,
  ) {
    const delays = recording.sensors.map(({ model }) => {
      const estimated = augmentationsOf(undefined, [model]).find(({ name }) => name === `${model.name}.delay`);
      return nominalValue(model.delay ?? 0)[0] + DELAY_SIGMAS * (estimated?.sigma[0] ?? 0);
    });
    this.longestDelay = Math.max(0, ...delays);
  }

  /** The start, if there is one yet. No sample can still come with a stamp before `complete`. */
  find(complete: number): Start | undefined {
    const { initial, recording } = this;
    if (this.isFinal) return this.start;
    const settled = complete - this.longestDelay;
    if (!initial && recording.motion.model.parts.includes("velocity")) this.search(settled);
    else if (!initial && recording.sensors.some(({ anchors }) => anchors)) this.place(settled);
    else [this.start, this.isFinal] = [initial ? statedStart(initial, recording) : odometricStart(recording), true];
    return this.start;
  }

  /** Fits the start to ever longer stretches, until one shows the heading. */
  private place(settled: number): void {
    const { motion, sensors } = this.recording;
    const { time } = motion.log;
    for (; !this.isFinal && time[0] + this.span < settled; this.span = Math.max(this.span + 1, GROWTH * this.span)) {
      const end = time[0] + this.span;
      if (!sensors.some(({ anchors, log }) => anchors && log.time[0] < end)) continue;
      const log = { ...motion.log, time: time.subarray(0, Math.max(1, rowsBefore(time, end))) };
      this.start = odometricStart({ ...this.recording, motion: { ...motion, log } });
      this.isFinal = this.span > LONGEST_FIT || this.start.findings.every(({ code }) => code !== "unobservable");
    }
  }

  /** The search looks only at what can no longer change, so that it never has to go back. */
  private search(settled: number): void {
    const { recording } = this;
    if (!this.bank) {
      const guess = tryFirstGuess(recording);
      if (!guess || settled < (guess.isFinal ? guess.until : recording.motion.log.time[guess.row] + LONGEST_SPAN))
        return;
      this.bank = new HeadingBank(recording, guess);
    }
    this.bank.searchUntil(settled);
    this.isFinal = this.bank.isSettled;
    if (this.isFinal) this.start = startFromSearch(recording, this.bank);
  }
}
