// Starts that the user states: by values, or by pointing to the truth.
import { ReferenceTrack } from "../../analysis/reference-track.js";
import { StateForm } from "../../estimation/state-form.js";
import { InputError } from "../../core/errors.js";
import { rowsBefore } from "../../core/series.js";
import { SO3 } from "../../lie/groups/so3.js";
import type { State } from "../../lie/state.js";
import { SAME_TIME } from "../../estimation/moment.js";
import { augmentationsOf } from "../../estimation/layout.js";
import type { MotionModel } from "../../models/model.js";
import type { Recording } from "../recording.js";
import { type Initial, type InitialValues, type Start, stateOf } from "./start.js";

/** The start's standard deviations where they are left out, by `initial.from`. */
export const INITIAL_SIGMAS = {
  values: { position: 1, velocity: 1, attitude: 0.1 },
  truth: { position: 0.01, velocity: 0.01, attitude: 1e-3 },
};

/** Undefined until the motion reaches the truth. */
function startFromTruth({ truth, sigma }: Exclude<Initial, InitialValues>, { motion }: Recording): Start | undefined {
  const [form, track] = [StateForm.of(motion.model), new ReferenceTrack(truth)];
  const row = rowsBefore(motion.log.time, truth.time[0] - SAME_TIME);
  if (row === motion.log.time.length) return undefined;
  const values = track.stateAt(motion.log.time[row], form);
  if (!values) throw new InputError("no-overlap", `${truth.source} does not overlap any row of ${motion.log.source}.`);
  const parts = Object.fromEntries(
    form.parts.map(({ name, offset, size }) => [name, values.slice(offset, offset + size)]),
  );
  let state = stateOf(motion.model, parts, { ...INITIAL_SIGMAS.truth, ...sigma });
  for (const { name, sigma } of augmentationsOf(motion.model, []))
    if (parts[name] && track.has(name)) state = state.withPart(name, parts[name], { sigma });
  return { row, state, findings: [] };
}

function attitudeOf({ attitude }: InitialValues, dimension: number): ArrayLike<number> {
  const { wxyz, yaw = 0 } = attitude;
  if (dimension === 3) return SO3.toAmbient(wxyz ? SO3.fromQuaternionWxyz(wxyz) : SO3.fromEuler({ yaw }));
  if (!wxyz) return [Math.cos(yaw), Math.sin(yaw)];
  throw new InputError("configuration", 'initial.attitude: the motion is planar, so give { "yaw": ... }.');
}

/** The state that `initial` spells out. */
export function stateOfValues(initial: InitialValues, motion: MotionModel): State {
  const { dimension } = StateForm.of(motion);
  const { position, velocity, sigma = {} } = initial;
  const unknown = Object.entries({ position, velocity, ...sigma }).find(
    ([part, value]) => value !== undefined && !motion.parts.includes(part),
  );
  if (unknown) {
    const message = `initial: the motion's state has no ${unknown[0]}; it has ${motion.parts.join(" and ")}.`;
    throw new InputError("configuration", message);
  }
  if (!position && motion.parts.includes("position"))
    throw new InputError("configuration", `initial.position: missing, expected ${dimension} numbers.`);
  const parts = { attitude: attitudeOf(initial, dimension), position, velocity };
  return stateOf(motion, parts, { ...INITIAL_SIGMAS.values, ...sigma });
}

export function statedStart(initial: Initial, recording: Recording): Start | undefined {
  if ("truth" in initial) return startFromTruth(initial, recording);
  return { row: 0, state: stateOfValues(initial, recording.motion.model), findings: [] };
}
