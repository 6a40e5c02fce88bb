// The kernels that are called from outside this folder.
export { mirrorLower, setProduct, solveTriangle, transformLeadingRows } from "./dense.js";
export { factorSquare, invertTriangle } from "./panel.js";
export { addStridedProduct } from "./product.js";
export { reduceToStaircase } from "./qr.js";
export { applyTransition, transformByTransition } from "./transition.js";
export { multiplyBlocks, multiplyBlocksTransposed } from "./block-matrix.js";
export { assemble, factorSupernodes, planProducts, scatter, solveSupernodes } from "./factor.js";
export { dissect } from "./analysis/dissection.js";
export { linkColumns, markIndependent } from "./analysis/graph.js";
export { orderByDegree } from "./analysis/minimum-degree.js";
export { groupSteps, listRows } from "./analysis/supernodes.js";
export { postorder, traceFill } from "./analysis/tree.js";
