// Starts that the configuration states: by values, or by pointing to the truth.
import { ReferenceTrack } from "../../analysis/reference-track.js";
import { InputError } from "../../core/errors.js";
import { rowsBefore } from "../../io/series.js";
import { SE23 } from "../../lie/groups/pose.js";
import { SO3 } from "../../lie/groups/so3.js";
import { SAME_TIME } from "../../models/binding/moment.js";
import { MOTION, augmentationsOf } from "../../models/binding/layout.js";
import type { CheckedConfig } from "../config/schema.js";
import type { Recording } from "../load.js";
import { type Start, inertialState } from "./start.js";

type Initial = NonNullable<CheckedConfig["initial"]>;

const SIGMAS_OF_VALUES = { attitude: 0.1, velocity: 1, position: 1 };
const SIGMAS_OF_TRUTH = { attitude: 1e-3, velocity: 0.01, position: 0.01 };

function startFromTruth({ sigma }: Initial, { motion, truth }: Recording): Start {
  const track = truth && new ReferenceTrack(truth);
  const row = rowsBefore(motion.log.time, (truth?.time[0] ?? 0) - SAME_TIME);
  const values = track?.at(motion.log.time[row]);
  if (!track || !values)
    throw new InputError("no-overlap", `${truth?.source} does not overlap any row of ${motion.log.source}.`);
  let state = inertialState(SE23.fromAmbient(values.subarray(0, 10)), { ...SIGMAS_OF_TRUTH, ...sigma });
  for (const { name, sigma } of track.hasBiases ? augmentationsOf(motion.model, []) : []) {
    const offset = name === `${MOTION}.gyroBias` ? 10 : 13;
    state = state.withPart(name, values.subarray(offset, offset + 3), { sigma });
  }
  return { row, state, findings: [] };
}

export function statedStart(initial: Initial, recording: Recording): Start {
  if (initial.from === "truth") return startFromTruth(initial, recording);
  const { position, velocity, attitude, sigma } = initial;
  const pose = SE23.from({ rotation: SO3.fromQuaternionWxyz(attitude.wxyz), velocity, position });
  return { row: 0, state: inertialState(pose, { ...SIGMAS_OF_VALUES, ...sigma }), findings: [] };
}
