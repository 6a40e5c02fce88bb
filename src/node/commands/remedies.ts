// The readers name their remedies by the keys of a configuration. A command without one takes them as flags.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";

export type Remedies = Record<"columns" | "units" | "topic", string>;

export const FLAGS: Remedies = { columns: "--columns KEY=COLUMN", units: "--units KEY=UNIT", topic: "--topic" };

function reword(message: string, remedies: Remedies): string {
  return message
    .replace('under "columns" or "units"', "given for a column or a unit")
    .replace(/under "(columns|units)"( in the configuration)?/g, (_, key: keyof Remedies) => `with ${remedies[key]}`)
    .replace('with "topic"', `with ${remedies.topic}`);
}

/** Does a command's reading. Its refusal, or the findings of its logs, then offer the command's own flags. */
export async function withRemedies<Result>(
  remedies: Remedies,
  read: () => Promise<Result>,
  findingsOf: (result: Result) => Finding[] = () => [],
): Promise<Result> {
  try {
    const result = await read();
    for (const finding of findingsOf(result)) finding.message = reword(finding.message, remedies);
    return result;
  } catch (error) {
    if (error instanceof InputError) error.message = reword(error.message, remedies);
    throw error;
  }
}
