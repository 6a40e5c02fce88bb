// The start of a body that is driven by its velocity, as by wheels or a gyro: there is only a pose to find.
import { EstimationError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { rowsBefore } from "../../core/series.js";
import { StateForm } from "../../estimation/state-form.js";
import { SO2 } from "../../lie/groups/so2.js";
import { SO3 } from "../../lie/groups/so3.js";
import { State } from "../../lie/state.js";
import { type Dimension, geometryOf } from "../../models/geometry.js";
import type { Recording } from "../recording.js";
import { type Placement, type Sighting, place, positionSigmas, widened } from "./placement.js";
import { DeadReckoning, type Due, anchoring, positionGuess, rowOf } from "./sightings.js";
import { DEFINED, type Start, advised } from "./start.js";

/** Radians. Dead reckoning is followed until its attitude is this uncertain. */
const LOST = 0.3;
const LEAST_ATTITUDE_SIGMA = 0.1;
/** Radians. An angle that the fit leaves this uncertain counts as not found. */
const UNKNOWN_ANGLE = 1;
/** Each fit takes in this many times the seconds of the last. An eager one stops at about `LONGEST_FIT`. */
const GROWTH = 1.25;
const LONGEST_FIT = 200;

function deadReckon(recording: Recording, row: number, due: readonly Due[]): Sighting[] {
  const [reckoning, { parts }] = [new DeadReckoning(recording, row), recording.motion.model];
  const sightings: Sighting[] = [];
  for (const each of due) {
    reckoning.advanceTo(each.time);
    const [turn, shift = 0] = parts.map((part) => Math.max(...reckoning.filter.belief.sigmas(part)) ** 2);
    if (turn > LOST ** 2 && sightings.length) break;
    sightings.push(reckoning.sighting(each, turn, shift));
  }
  return sightings;
}

/** Level ones first, beginning with the identity. */
function attitudeGuesses(dimension: Dimension): ArrayLike<number>[] {
  const quarters = [0, 1, 2, 3].map((i) => (i * Math.PI) / 2);
  if (dimension === 2) return quarters.map((yaw) => SO2.toAmbient(SO2.fromAngle(yaw)));
  const tilts = [...quarters.map((roll) => ({ roll })), { pitch: quarters[1] }, { pitch: quarters[3] }];
  return tilts.flatMap((tilt) => quarters.map((yaw) => SO3.toAmbient(SO3.fromEuler({ ...tilt, yaw }))));
}

function bestPlacement(form: StateForm, sightings: readonly Sighting[], due: readonly Due[]): Placement {
  const position = form.part("position") ? positionGuess(due, form.dimension) : [];
  const best = attitudeGuesses(form.dimension)
    .map((attitude) => Float64Array.of(...Array.from(attitude), ...position))
    .map((guess) => place(guess, sightings, sightings[0].sensor.layout, geometryOf(form.dimension)))
    // A later guess must be clearly better, so that what nothing measures stays level and at a yaw of 0.
    .reduce((kept, next) => (next.cost < kept.cost - 1 ? next : kept));
  if (Number.isFinite(best.cost)) return best;
  throw new EstimationError("initialization", 'No start fits the measurements. Give "initial".');
}

/** The identity at the first row, for a body that nothing ties to the world. */
export function startAtOrigin({ motion }: Recording): Start {
  const state = new State(motion.model.group.identity(), { sigma: DEFINED, error: "world-axes" });
  const findings = [advised("assumed", "Nothing measures the start, so the first pose is the origin.")];
  return { row: 0, state, findings };
}

/** The pose at the first measurement that ties the body to the world. Provisional unless dead reckoning was lost. */
function fitStart(recording: Recording): Start {
  const { model } = recording.motion;
  const due = anchoring(recording);
  if (!due.length) return { ...startAtOrigin(recording), isProvisional: true };
  const [row, form] = [rowOf(recording, due[0]), StateForm.of(model)];
  const sightings = deadReckon(recording, row, due);
  const { pose, sigmas } = bestPlacement(form, sightings, due);
  const { angles } = geometryOf(form.dimension);
  const turns = sigmas.slice(0, angles);
  const position = positionSigmas(sigmas.slice(angles));
  const sigma = [
    ...turns.map((each) => Math.min(UNKNOWN_ANGLE, widened(each, LEAST_ATTITUDE_SIGMA))),
    ...position.sigma,
  ];
  const findings: Finding[] = [...position.findings];
  if (turns.some((each) => each > UNKNOWN_ANGLE))
    findings.push(advised("unobservable", "The first measurements leave the heading open, so the start's is a guess."));
  const state = new State(model.group.fromAmbient(pose), { sigma, error: "world-axes" });
  return { row, state, findings, isProvisional: sightings.length === due.length };
}

/** Fits the start to ever longer stretches. */
export class PoseFit {
  private start: Start | undefined;
  /** The seconds that the next fit takes in. */
  private span = 1;

  /** @param isEager Whether to stop at the first fit that shows the heading, and not go on until dead reckoning is lost. */
  constructor(
    private readonly recording: Recording,
    private readonly isEager: boolean,
  ) {}

  find(settled: number): Start | undefined {
    const { motion, sensors } = this.recording;
    const { time } = motion.log;
    if (settled === Infinity) return { ...fitStart(this.recording), isProvisional: false };
    if (!this.isEager) {
      if (settled < time[0] + this.span) return undefined;
      this.span = GROWTH * (settled - time[0]);
      const start = fitStart(this.recording);
      return start.isProvisional ? undefined : start;
    }
    for (; time[0] + this.span < settled; this.span = Math.max(this.span + 1, GROWTH * this.span)) {
      const end = time[0] + this.span;
      if (!sensors.some(({ observes, log }) => observes.length && log.time[0] < end)) continue;
      const log = { ...motion.log, time: time.subarray(0, Math.max(1, rowsBefore(time, end))) };
      const start = fitStart({ ...this.recording, motion: { ...motion, log } });
      const isProvisional = this.span <= LONGEST_FIT && start.findings.some(({ code }) => code === "unobservable");
      this.start = { ...start, isProvisional };
      if (!isProvisional) break;
    }
    return this.start;
  }
}
