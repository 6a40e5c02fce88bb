import type { GroupKernel } from "../../lie/kernel.js";
import { type WorkspaceMatrix, MatrixWorkspace } from "../../linalg/matrix-workspace.js";
import type { Integrator } from "./integrator.js";

type Name = "first" | "second" | "third" | "inner" | "whole" | "weights" | "byState" | "byParameters";
type BlockName =
  `${"inner" | "whole"}${"Pose" | "Parts"}` | `whole${"Top" | "State" | "Parameters"}` | "weightsPose" | "byPose";

/** What the motion factors of one model and layout share. */
export class MotionWorkspace {
  readonly kernel: GroupKernel;
  /** The tangent sizes of the group and of the whole state, and how far the parts' storage is behind their tangent. */
  readonly g: number;
  readonly n: number;
  readonly skip: number;
  readonly x: Float64Array;
  // Group elements:
  readonly predicted: Float64Array;
  readonly step: Float64Array;
  // Tangents: F·ξ, and the way from a state to the start.
  readonly moved: Float64Array;
  readonly offset: Float64Array;
  readonly products: MatrixWorkspace<Name>;
  /** Columns of its matrices: those of the pose or of all parts, in the pose's rows; or those of a variable. */
  readonly blocks: Readonly<Record<BlockName, WorkspaceMatrix>>;

  /**
   * @param integrator For integrating again; no one else may be in the middle of using it.
   * @param size The tangent size of a state variable.
   */
  constructor(
    readonly integrator: Integrator,
    size: number,
  ) {
    const kernel = (this.kernel = integrator.motion.group.kernel);
    const g = (this.g = kernel.tangentSize);
    const n = (this.n = integrator.layout.tangentSize);
    const arrays = (...lengths: number[]): Float64Array[] => lengths.map((length) => new Float64Array(length));
    this.skip = kernel.ambientSize - g;
    [this.x, this.predicted, this.step] = arrays(n + this.skip, kernel.ambientSize, kernel.ambientSize);
    [this.moved, this.offset] = arrays(g, n);
    const products = (this.products = new MatrixWorkspace({
      first: [g, g],
      second: [g, g],
      third: [g, g],
      inner: [g, n],
      whole: [size, n],
      weights: [size, size],
      byState: [size, size],
      byParameters: [size, n - size],
    }));
    const { inner, whole, weights, byState } = products.matrices;
    this.blocks = {
      innerPose: products.block(inner, g, 0, g),
      innerParts: products.block(inner, g, g, n),
      wholePose: products.block(whole, g, 0, g),
      wholeParts: products.block(whole, g, g, n),
      wholeTop: products.block(whole, g, 0, n),
      wholeState: products.block(whole, size, 0, size),
      wholeParameters: products.block(whole, size, size, n),
      weightsPose: products.block(weights, size, 0, g),
      byPose: products.block(byState, size, 0, g),
    };
  }
}
