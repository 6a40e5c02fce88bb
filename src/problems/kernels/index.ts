// Kernels for whole pose graphs and bundles. Like those of linalg, they run as they are and are also compiled.
export { evaluateObservations, prepareCameras } from "./bundle.js";
export {
  addLinkGradients,
  linkPositions,
  linkRotations,
  seedMatrices,
  settleRotations,
  subtractStep,
  writeLinkJacobians,
} from "./chordal.js";
export { evaluateEdges, movePoses, readPoses, storePoses, whitenEdges } from "./pose-graph.js";
