import { checkIndex } from "../core/checks.js";
import type { BundleAdjustment } from "../io/problems/bal.js";
import { startsOf } from "../linalg/vectors.js";
import type { Space } from "../linalg/wasm/space.js";
import type { Loss } from "../solver/model/loss.js";
import type { ParameterBlock } from "../solver/model/parameter-block.js";
import { Problem } from "../solver/model/problem.js";
import { ArrayProgram, KERNELS, repeated } from "./array-program.js";
import { type BlockKernel, kernelCost } from "./kernel-cost.js";
import { observe, prepareCameras, VIEW_SIZE } from "./kernels/bundle.js";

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
    this.freeRuns.push([0, this.saved.length]);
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
    const kernel = observationKernel(observations);
    const options = { loss };
    for (let at = 0; at < observations.length; at += 4) {
      const cost = kernelCost(kernel, at / 4);
      problem.addResidual(cost, [cameras[observations[at]], points[observations[at + 1]]], options);
    }
    return problem;
  }
}

function observationKernel(observations: Float64Array): BlockKernel {
  const [camera, point, pixel, view, residuals, ofCamera, ofPoint, end] = startsOf([9, 3, 2, VIEW_SIZE, 2, 18, 6]);
  const data = new Float64Array(end);
  const run = (k: number, withJacobians: boolean): void => {
    data[pixel] = observations[4 * k + 2];
    data[pixel + 1] = observations[4 * k + 3];
    prepareCameras(data, 1, camera, view);
    observe(data, camera, view, point, pixel, residuals, withJacobians ? ofCamera : -1);
  };
  return { data, residualSize: 2, values: [camera, point], residuals, cells: [ofCamera, ofPoint], run };
}
