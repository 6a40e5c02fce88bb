import { checkIndex } from "../../core/checks.js";
import type { BundleAdjustment } from "../../io/problems/bal.js";
import type { Space } from "../../linalg/wasm/space.js";
import { type AutomaticCost, automaticCost } from "../../solver/automatic/automatic-cost.js";
import { TracedSO3 } from "../../solver/automatic/geometry.js";
import type { Loss } from "../../solver/model/loss.js";
import type { ParameterBlock } from "../../solver/model/parameter-block.js";
import { Problem } from "../../solver/model/problem.js";
import { ArrayProgram, KERNELS, repeated } from "./array-program.js";
import { VIEW_SIZE } from "./kernels/bundle.js";

/** Where a camera of nine numbers sees a point, less the observed pixel, which is the data. */
export function reprojectionCost(): AutomaticCost {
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

/** The values are all cameras and then all points. */
export class BundleProgram extends ArrayProgram {
  // Offsets in the arena.
  private readonly endsAt: number;
  private readonly pixelsAt: number;
  private readonly viewsAt: number;

  constructor(
    private readonly bundle: BundleAdjustment,
    loss: Loss | undefined,
  ) {
    const { cameras, points, observations } = bundle;
    const [cameraCount, pointCount, count] = [cameras.length / 9, points.length / 3, observations.length / 4];
    const [firstCell, cellColumns] = [new Int32Array(count + 1), new Int32Array(2 * count)];
    const [ends, pixels] = [new Int32Array(2 * count), new Float64Array(2 * count)];
    for (let k = 0; k < count; k++) {
      checkIndex(observations[4 * k], cameraCount, "The camera of an observation");
      checkIndex(observations[4 * k + 1], pointCount, "The point of an observation");
      for (let i = 0; i < 2; i++) {
        ends[2 * k + i] = observations[4 * k + i];
        cellColumns[2 * k + i] = ends[2 * k + i] + i * cameraCount;
        pixels[2 * k + i] = observations[4 * k + 2 + i];
      }
      firstCell[k + 1] = 2 * k + 2;
    }
    const columnSizes = repeated(cameraCount + pointCount, 3).fill(9, 0, cameraCount);
    super(
      { rowSizes: repeated(count, 2), columnSizes, firstCell, cellColumns },
      columnSizes,
      cameras.length + points.length,
      loss,
    );
    const { arena } = this.jacobian;
    this.endsAt = arena.storeInts(ends);
    this.pixelsAt = arena.reserve(pixels.length);
    this.viewsAt = arena.reserve(VIEW_SIZE * cameraCount);
    arena.data.set(pixels, this.pixelsAt);
    this.values.set(cameras);
    this.values.set(points, cameras.length);
  }

  move(step: Float64Array): void {
    const { values } = this;
    for (let j = 0; j < step.length; j++) values[j] += step[j];
  }

  save(): void {
    this.saved.set(this.values);
  }

  restore(): void {
    this.values.set(this.saved);
  }

  protected run(space: Space, cells: number): number {
    const { valuesAt, viewsAt, pixelsAt, residualsAt } = this;
    const { cameras, observations } = this.bundle;
    const kernels = space.link(KERNELS);
    const [count, ends, points] = [observations.length / 4, space.intsAt(this.endsAt), valuesAt + cameras.length];
    kernels.prepareCameras(space.base, cameras.length / 9, valuesAt, viewsAt);
    return kernels.evaluateObservations(
      space.base,
      count,
      ends,
      valuesAt,
      viewsAt,
      points,
      pixelsAt,
      residualsAt,
      cells,
    );
  }

  protected describe(loss: Loss | undefined): Problem {
    const { observations } = this.bundle;
    const problem = new Problem();
    const addAll = (numbers: Float64Array, size: number, kind: string): ParameterBlock[] =>
      Array.from({ length: numbers.length / size }, (_, i) =>
        problem.addParameter(numbers.subarray(i * size, (i + 1) * size), { name: `${kind} ${i}` }),
      );
    const cameras = addAll(this.bundle.cameras, 9, "camera");
    const points = addAll(this.bundle.points, 3, "point");
    const reprojection = reprojectionCost();
    const options = { loss };
    for (let at = 0; at < observations.length; at += 4) {
      const cost = reprojection.withData([observations[at + 2], observations[at + 3]]);
      problem.addResidual(cost, [cameras[observations[at]], points[observations[at + 1]]], options);
    }
    return problem;
  }
}
