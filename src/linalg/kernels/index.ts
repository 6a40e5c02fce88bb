// The kernels that are called from outside this folder.
export { mirrorLower, setProduct, solveTriangle, transformLeadingRows } from "./dense.js";
export { factorSquare, invertTriangle } from "./panel.js";
export { transposeRows } from "./primitives.js";
export { addStridedProduct } from "./product.js";
export { reduceToStaircase } from "./qr.js";
export { applyTransition, loadTransition, setTiledProduct, transformByTransition } from "./transition.js";
export { countPairs, multiplyBlocks, multiplyBlocksTransposed, placeCells } from "./block-matrix.js";
export { assemble, factorSupernodes, planProducts, scatter, solveSupernodes } from "./factor.js";
export { dissect } from "./analysis/dissection.js";
export { findComponents, linkColumns, markIndependent } from "./analysis/graph.js";
export { orderByDegree } from "./analysis/minimum-degree.js";
export { groupSteps, listRows } from "./analysis/supernodes.js";
export { postorder, traceFill } from "./analysis/tree.js";
export {
  accumulate,
  dotProduct,
  followLengths,
  setScaled,
  setSquares,
  steepestSlope,
  weightedNorm,
} from "./vectors.js";
