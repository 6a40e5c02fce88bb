import { InputError } from "../../core/errors.js";
import type { ByteSink, InputFile } from "../file.js";
import { TextWriter } from "../text/writer.js";
import { forEachRecord, type TextRecord } from "./records.js";

/**
 * A bundle adjustment in the terms of Bundle Adjustment in the Large. A camera sees the point X at
 * f·(1 + k₁‖p‖² + k₂‖p‖⁴)·p, where p = −(x, y)/z of R·X + t.
 */
export interface BundleAdjustment {
  /** Nine numbers each: the rotation vector of R, then t, f, k₁ and k₂. */
  cameras: Float64Array;
  /** Three numbers each. */
  points: Float64Array;
  /** Four numbers each: the camera's index, the point's index, and x and y in pixels from the image centre. */
  observations: Float64Array;
}

const [SPACE, NEWLINE] = [0x20, 0x0a];

/** Reads a BAL file: three counts, a line for each observation, and then the cameras' and the points' numbers. */
export function readBal(file: InputFile): BundleAdjustment {
  let problem: BundleAdjustment | undefined;
  let seen = 0;
  const reader = forEachRecord(file, (record) => {
    if (!problem) {
      problem = readHeader(record, file.size);
      return;
    }
    const { cameras, points, observations } = problem;
    if (seen < observations.length) {
      if (record.length !== 4) {
        const which = `observation ${seen / 4 + 1} of ${observations.length / 4}`;
        record.refuse(`${which} needs 4 numbers (camera, point, x, y), but has ${record.length}.`);
      }
      observations[seen++] = readIndex(record, 0, cameras.length / 9, "camera");
      observations[seen++] = readIndex(record, 1, points.length / 3, "point");
      observations[seen++] = record.number(2);
      observations[seen++] = record.number(3);
      return;
    }
    for (let i = 0; i < record.length; i++) {
      const at = seen++ - observations.length;
      if (at < cameras.length) cameras[at] = record.number(i);
      else if (at < cameras.length + points.length) points[at - cameras.length] = record.number(i);
      else record.refuse("there are more numbers than the counts on the first line allow.");
    }
  });
  if (!problem) throw new InputError("file", `${file.name} is empty.`);
  const missing = problem.observations.length + problem.cameras.length + problem.points.length - seen;
  if (missing > 0) reader.refuse(`the file ends ${missing} number(s) short of the counts on its first line.`);
  return problem;
}

function readHeader(record: TextRecord, bytes: number): BundleAdjustment {
  const counts = record.length === 3 ? [0, 1, 2].map((i) => record.number(i)) : [];
  if (counts.length === 0 || !counts.every((count) => Number.isInteger(count) && count > 0)) {
    record.refuse("a BAL file starts with three positive counts, between blanks: cameras, points and observations.");
  }
  const [cameras, points, observations] = [9 * counts[0], 3 * counts[1], 4 * counts[2]];
  // Checked before anything is allocated: a number takes at least two bytes.
  if (2 * (cameras + points + observations) > bytes)
    record.refuse(`these counts need a longer file than ${bytes} bytes. Is it cut short?`);
  return {
    cameras: new Float64Array(cameras),
    points: new Float64Array(points),
    observations: new Float64Array(observations),
  };
}

function readIndex(record: TextRecord, word: number, count: number, kind: string): number {
  const index = record.number(word);
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  return record.refuse(`there is no ${kind} ${index}; they are numbered from 0 to ${count - 1}.`);
}

/** Writes a BAL file so that every number reads back exactly. */
export function writeBal(sink: ByteSink, problem: BundleAdjustment): void {
  const { cameras, points, observations } = problem;
  const writer = new TextWriter(sink);
  const write = (numbers: ArrayLike<number>, perLine: number): void => {
    for (let i = 0; i < numbers.length; i++) {
      writer.exact(numbers[i]);
      writer.byte((i + 1) % perLine === 0 ? NEWLINE : SPACE);
    }
  };
  write([cameras.length / 9, points.length / 3, observations.length / 4], 3);
  write(observations, 4);
  write(cameras, 1);
  write(points, 1);
  writer.flush();
}
