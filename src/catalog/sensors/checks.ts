// Tests of a sensor's log that several sensors share.
import { InputError } from "../../core/errors.js";
import { counted } from "../../core/findings.js";
import type { Log, LogReader } from "../../core/series.js";
import type { TableLog } from "../../io/table/read.js";
import type { RowCheck } from "../descriptor.js";

/** The same rows, as long as `review` throws for no chunk. */
export function reviewed<Chunk extends Log>(
  reader: LogReader<Chunk>,
  review: (chunk: Chunk) => void,
): LogReader<Chunk> {
  return {
    *chunks(rows) {
      for (const chunk of reader.chunks(rows)) {
        review(chunk);
        yield chunk;
      }
    },
  };
}

/** Refuses angles without a unit that go beyond a whole turn in radians. */
export function checkRadians(reader: LogReader<TableLog>, ...keys: string[]): LogReader {
  return reviewed(reader, ({ source, columns, unstatedUnits }) => {
    const key = keys.find(
      (each) => unstatedUnits.includes(each) && columns[each].some((angle) => Math.abs(angle) >= 6.3),
    );
    if (!key) return;
    const advice = `Write "${key} [deg]" or "${key} [rad]" in the header, or set the sensor's units.`;
    throw new InputError("file", `${source}: the ${key} goes beyond 2π, so it may be in degrees. ${advice}`);
  });
}

/** Leaves out the rows that fail, and refuses a log with no others. `fault` describes them, as in "without a range". */
export function dropRows(fault: string, fails: RowCheck["fails"]): RowCheck {
  return {
    fails,
    drops: true,
    describe(source, count, isAll) {
      if (isAll) throw new InputError("file", `${source} has only rows ${fault}.`);
      return { code: "bad-rows", message: `${source}: ${counted(count, "row")} ${fault} left out.` };
    },
  };
}
