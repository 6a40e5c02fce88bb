// The kernels that are called from outside this folder.
export { mirrorLower, setProduct, solveTriangle, transformLeadingRows } from "./dense.js";
export { factorSquare, invertTriangle } from "./panel.js";
export { addProduct, addStridedProduct } from "./product.js";
export { reduceToStaircase } from "./qr.js";
export { applyTransition, transformByTransition } from "./transition.js";
