import { checkKeys } from "../../core/checks.js";
import { GroupElement, LieGroup } from "../group.js";
import { GalileanKernel } from "../kernels/galilean.js";
import type { MatrixForm } from "../matrix-form.js";
import { dataFromParts, describeParts } from "./parts.js";
import type { InertialParts } from "./pose.js";
import { rigidForm } from "./rigid-form.js";
import { SO3 } from "./so3.js";

const VECTORS = ["velocity", "position", "time"] as const;

/** The matrix of SE_2(3), with the time in row 3, column 4. */
function galileanForm(): MatrixForm {
  const timeless = rigidForm(3, 2, 1);
  const timeEntry = 3 * timeless.size + 4;
  return {
    ...timeless,
    wedgeEntries: [...timeless.wedgeEntries, { row: 3, column: 4, axis: 9, sign: 1 }],
    pointRows: [0, 1, 2, 3],
    toMatrix: (x) => timeless.toMatrix(x).fill(x[10], timeEntry, timeEntry + 1),
    fromMatrix: (matrix) => [...timeless.fromMatrix(matrix), matrix[timeEntry]],
  };
}

/** An element of SGal(3). It acts on events (x, y, z, τ), and gives (R·x + v·τ + p, τ + t). */
export class SGal3Element extends GroupElement {
  /** R. */
  get rotation(): SO3 {
    return SO3.wrap(this.data.slice(0, 4));
  }

  /** The boost v. */
  get velocity(): number[] {
    return this.data.slice(4, 7);
  }

  /** The translation p. */
  get position(): number[] {
    return this.data.slice(7, 10);
  }

  /** The shift in time t. */
  get time(): number {
    return this.data[10];
  }

  /** @internal */
  override describe(): string {
    return describeParts(this.rotation, { velocity: this.velocity, position: this.position, time: [this.time] });
  }
}

/** The type of `SGal3`. */
export class SGal3Group extends LieGroup<SGal3> {
  /** @internal */
  constructor() {
    super({ name: "SGal3", kernel: new GalileanKernel(), form: galileanForm() }, ["attitude", ...VECTORS]);
  }

  /** @internal */
  wrap(data: number[]): SGal3 {
    return new SGal3Element(this, data);
  }

  /** From rotation, velocity, position and time. A part that is left out is the identity's. */
  from(parts: InertialParts & { time?: number }): SGal3 {
    checkKeys(parts, ["rotation", ...VECTORS], "SGal3.from");
    return this.wrap(dataFromParts(this, SO3, VECTORS, { ...parts, time: [parts.time ?? 0] }));
  }
}

/** A change between inertial frames. */
export type SGal3 = SGal3Element;
/** The Galilean group, with matrices [R v p; 0 1 t; 0 0 1]. The tangent is rotation, velocity, position, time. */
export const SGal3 = /* @__PURE__ */ new SGal3Group();
