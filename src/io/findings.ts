import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";

/** A table of numbers whose columns name no kind of log. */
export class UnknownColumnsError extends InputError {}

export const badRows = (message: string): Finding => ({ code: "bad-rows", message });

/** The error for a source without the wanted data. Its findings follow, since damage is often the cause. */
export function noData(message: string, findings: Finding[]): InputError {
  return new InputError("file", [message, ...findings.map((finding) => finding.message)].join(" "));
}

/** Each message once: the streams of one file repeat what was wrong with it. */
export const distinctFindings = (findings: Finding[]): Finding[] => [
  ...new Map(findings.map((each) => [each.message, each])).values(),
];
