// KITTI's odometry format: each line has the first three rows of a pose matrix, and no stamp.
import type { Finding } from "../../core/findings.js";
import type { Log } from "../../core/series.js";
import { quaternionFromMatrix, quaternionToMatrix } from "../../lie/quaternion.js";
import type { InputFile } from "../file.js";
import { LogRows, wholeRows } from "../logs/rows.js";
import type { FormatInput, StreamCandidate } from "../logs/stream.js";
import { detectLayout } from "../table/layout.js";
import { Skipped } from "../table/rows.js";
import { forEachNumberRow } from "./number-rows.js";

/** For the entries of a rotation matrix that was written with three decimals or more. */
const TOLERANCE = 0.01;

function readPoses(file: InputFile): Log {
  const [rows, skipped] = [new LogRows(["x", "y", "z", "qw", "qx", "qy", "qz"]), new Skipped()];
  const [wxyz, rotation] = [[1, 0, 0, 0], Array<number>(9).fill(0)];
  let frame = 0;
  forEachNumberRow(file, detectLayout(file).separator, (numbers, line) => {
    const written = numbers.filter((_, i) => i % 4 < 3);
    quaternionFromMatrix(written, wxyz);
    const norm = Math.hypot(...wxyz);
    const unit = wxyz.map((value) => value / norm);
    quaternionToMatrix(unit, rotation);
    const isPose = numbers.length === 12 && written.every((value, i) => Math.abs(value - rotation[i]) < TOLERANCE);
    if (isPose) rows.add(0, frame, [numbers[3], numbers[7], numbers[11], ...unit]);
    else skipped.add(line, "not the 12 numbers of a pose");
    // A line that is left out keeps its place, so that those after it are still paired rightly.
    frame++;
  });
  const message = `${file.name} has KITTI poses, which have no stamps: t is the number of the row, from 0.`;
  const findings: Finding[] = [...skipped.findings(file.name), { code: "assumed", message }];
  return wholeRows(rows.log(file.name, findings));
}

export function findStreams({ files: [file] }: FormatInput): StreamCandidate[] {
  return [{ kind: "poses", format: "kitti-poses", rank: file.size, read: () => readPoses(file) }];
}
