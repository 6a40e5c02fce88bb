/** Why an input was refused. */
export type InputErrorCode =
  | "not-finite"
  | "wrong-size"
  | "out-of-range"
  | "reflection"
  | "not-a-rotation"
  | "zero-quaternion"
  | "not-positive-definite"
  | "group-mismatch"
  | "unknown-name"
  | "duplicate-name"
  | "invalid-argument"
  | "configuration"
  | "file"
  | "no-overlap"
  | "too-large"
  | "newer-version";

/** Why an estimation failed on input that was well formed. */
export type EstimationErrorCode = "diverged" | "rank-deficient" | "evaluation-failed" | "initialization";

/** The base of every error that lienav throws on purpose. Branch on `code`; the message is for people. */
export class LienavError<Code extends string = string> extends Error {
  constructor(
    /** What went wrong, for programs. */
    readonly code: Code,
    message: string,
  ) {
    super(message);
  }
}

/** An argument, a configuration or a file is wrong. Nothing was changed. The command exits with 2. */
export class InputError extends LienavError<InputErrorCode> {
  /** "InputError". */
  override readonly name: string = "InputError";
}

/** The input was accepted, but gave no estimate. The command exits with 1. */
export class EstimationError extends LienavError<EstimationErrorCode> {
  /** "EstimationError", or that of a subclass. */
  override readonly name: string = "EstimationError";
}
