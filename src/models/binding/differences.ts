import type { Block } from "../../lie/kernel.js";
import type { StateLayout } from "./layout.js";

/** Central differences along a state's blocks, for models that give no Jacobians. */
export class Differences {
  private readonly centre: Float64Array;
  private readonly delta: Float64Array;
  private readonly above: Float64Array;
  private readonly below: Float64Array;

  /** @param x The state that the model reads. It is perturbed in place, and restored. */
  constructor(
    private readonly layout: StateLayout,
    private readonly x: Float64Array,
    outputs: number,
  ) {
    this.centre = new Float64Array(layout.ambientSize);
    this.delta = new Float64Array(layout.tangentSize);
    this.above = new Float64Array(outputs);
    this.below = new Float64Array(outputs);
  }

  /** out (outputs × the block's tangent size) = ∂evaluate/∂block. */
  along(block: Block, evaluate: (result: Float64Array) => void, out: Float64Array): void {
    const { layout, x, centre, delta, above, below } = this;
    centre.set(x);
    for (let j = 0; j < block.tangentSize; j++) {
      // Far from the origin the step must clear rounding, but still be small on the scale of the scene.
      const step = Math.max(1e-5, 1e-9 * Math.abs(centre[block.offset + j]));
      delta[block.tangentOffset + j] = step;
      layout.plus(centre, delta, x);
      evaluate(above);
      delta[block.tangentOffset + j] = -step;
      layout.plus(centre, delta, x);
      evaluate(below);
      delta[block.tangentOffset + j] = 0;
      for (let i = 0; i < above.length; i++) out[i * block.tangentSize + j] = (above[i] - below[i]) / (2 * step);
    }
    x.set(centre);
  }
}
