import { type AutomaticCost, automaticCost } from "../../../src/solver/automatic/automatic-cost.js";
import { TracedSO3 } from "../../../src/solver/automatic/geometry.js";

/** Where a camera of nine numbers sees a point, less the observed pixel, which is the data. */
export function automaticReprojection(): AutomaticCost {
  return automaticCost(
    [9, 3],
    ([camera, point], pixel) => {
      const [x, y, z] = TracedSO3.exp(camera.slice(0, 3))
        .act(point)
        .map((value, i) => value.add(camera[3 + i]));
      const [focal, k1, k2] = camera.slice(6);
      const projected = [x.div(z).neg(), y.div(z).neg()];
      const r2 = projected[0].pow(2).add(projected[1].pow(2));
      const gain = k2.mul(r2).add(k1).mul(r2).add(1).mul(focal);
      return projected.map((value, i) => value.mul(gain).sub(pixel[i]));
    },
    { dataSize: 2 },
  );
}
