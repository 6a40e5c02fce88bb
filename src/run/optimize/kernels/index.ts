// Kernels for whole pose graphs and bundles. Like those of linalg, they run as they are and are also compiled.
export { evaluateObservations, prepareCameras } from "./bundle.js";
export {
  linearizeLinks,
  linkPositions,
  linkRotations,
  seedMatrices,
  settleRotations,
  subtractStep,
} from "./chordal.js";
export { evaluateEdges, movePoses, storePoses, whitenEdges } from "./pose-graph.js";
