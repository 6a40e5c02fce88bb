// The ways to start a run. The first that applies is taken.
import { EstimationError } from "../../core/errors.js";
import type { MotionModel } from "../../models/model.js";
import type { Recording } from "../recording.js";
import { type Sensor, isObserved } from "../sources.js";
import { LONGEST_SPAN, guessFromFixes } from "./guess-from-fixes.js";
import { guessFromMeasurements, levelledStart } from "./guess-from-measurements.js";
import type { HeadingBank } from "./heading-bank.js";
import { HeadingSearch } from "./heading-search.js";
import { PoseFit, startAtOrigin } from "./odometric.js";
import type { Initial, Start } from "./start.js";
import { statedStart } from "./stated.js";

export interface Initializer {
  /** The start, if there is one yet. All measurements that are due before `settled` are in; at the end it is infinite. */
  find(settled: number): Start | undefined;
  /** While the heading is being looked for. */
  readonly bank?: HeadingBank;
}

interface Method {
  /** What the logs must hold, for the message if they do not. */
  needs: string;
  /** @param isEager Whether to take the first start that will do, and not wait for the data that gives the best. */
  create(recording: Recording, isEager: boolean): Initializer;
}

interface Known {
  sensors: readonly Pick<Sensor, "observes" | "pseudo">[];
  hasFixes: boolean;
  /** Whether a pose is all that dead reckoning needs, because the motion's input is a velocity. */
  isOdometric: boolean;
}

const FROM_DATA: (Method & { applies(known: Known): boolean })[] = [
  {
    applies: ({ isOdometric, sensors }) => isOdometric && isObserved(sensors, "position", "height", "tilt", "heading"),
    needs: "a measurement",
    create: (recording, isEager) => new PoseFit(recording, isEager),
  },
  {
    applies: ({ isOdometric }) => isOdometric,
    needs: "a row",
    create: (recording) => ({ find: () => startAtOrigin(recording) }),
  },
  {
    applies: ({ hasFixes }) => hasFixes,
    needs: `two fixes within ${LONGEST_SPAN} s of each other`,
    create: (recording) => new HeadingSearch(recording, guessFromFixes),
  },
  {
    applies: ({ sensors }) => isObserved(sensors, "position", "heading", "velocity"),
    needs: "a measurement of each sensor",
    create: (recording) => new HeadingSearch(recording, guessFromMeasurements),
  },
  {
    applies: ({ sensors }) => isObserved(sensors, "height", "body-velocity", "tilt"),
    needs: "a measurement of each sensor",
    create: (recording) => ({ find: (settled) => levelledStart(recording, settled) }),
  },
];

export function chooseInitializer(
  initial: Initial | undefined,
  {
    motion,
    sensors,
  }: { motion: { model: MotionModel }; sensors: readonly (Known["sensors"][0] & { fix?: unknown })[] },
): Method | undefined {
  if (initial)
    return { needs: "a row of the truth", create: (recording) => ({ find: () => statedStart(initial, recording) }) };
  const hasFixes = sensors.some(({ fix }) => fix);
  const known = { sensors, hasFixes, isOdometric: !motion.model.parts.includes("velocity") };
  return FROM_DATA.find((each) => each.applies(known));
}

export function noStart(need: string): EstimationError {
  return new EstimationError(
    "initialization",
    `No start can be found in the data: that takes ${need}. Give "initial".`,
  );
}

export function createInitializer(initial: Initial | undefined, recording: Recording, isEager = false): Initializer {
  const method = chooseInitializer(initial, recording);
  if (method) return method.create(recording, isEager);
  throw noStart("a sensor that ties the body to the world");
}

/** The start of logs that have ended. */
export function findStart(
  initial: Initial | undefined,
  recording: Recording,
  initializer = createInitializer(initial, recording),
): Start {
  const start = initializer.find(Infinity);
  if (start) return start;
  throw noStart(`${chooseInitializer(initial, recording)?.needs} while ${recording.motion.log.source} runs`);
}
