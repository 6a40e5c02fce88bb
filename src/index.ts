export { EstimationError, InputError, LienavError } from "./core/errors.js";
export type { EstimationErrorCode, InputErrorCode } from "./core/errors.js";
export { seededRandom, type Random } from "./core/random.js";
export type { Vector } from "./linalg/dense.js";
export type { MatrixLike } from "./linalg/matrix.js";
