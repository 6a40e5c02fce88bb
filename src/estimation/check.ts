// The solver's Jacobian checker, for models: each part and parameter is a block under its own name.
import { checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { SO2 } from "../lie/groups/so2.js";
import { SO3 } from "../lie/groups/so3.js";
import { euclideanManifold } from "../lie/manifolds/euclidean.js";
import { setIdentity } from "../linalg/dense.js";
import { type CheckedBlock, type JacobianCheck, compareJacobians } from "../solver/derivatives/check.js";
import type { CostFunction } from "../solver/model/cost.js";
import { shapeOf } from "./layout.js";
import type { JacobianBlocks, MotionModel, PartShape, SensorModel, Values } from "../models/model.js";
import { type Parameter, nominalValue } from "../models/parameter.js";

/** Numbers by name, stored as a model gets them. A parameter that is left out has the model's own value. */
export type ModelValues = Readonly<Record<string, ArrayLike<number>>>;

function blocksOf(
  shapes: Record<string, PartShape>,
  parameters: Record<string, Parameter>,
  values: ModelValues,
): CheckedBlock[] {
  const nominal = Object.fromEntries(
    Object.entries(parameters).map(([name, parameter]) => [name, nominalValue(parameter)]),
  );
  const all = { ...shapes, ...Object.fromEntries(Object.entries(nominal).map(([name, { length }]) => [name, length])) };
  return Object.entries(all).map(([label, shape]) => {
    const manifold =
      typeof shape === "number" ? euclideanManifold(shape) : (shape === "rotation2" ? SO2 : SO3).manifold("world-axes");
    const value = values[label] ?? nominal[label];
    checkVector(value, manifold.ambientSize, `The value of ${label}`);
    return { label, manifold, ambient: Float64Array.from(value), checked: true };
  });
}

function byName(blocks: CheckedBlock[], arrays: readonly Float64Array[]): Values {
  return Object.fromEntries(blocks.map(({ label }, i) => [label, arrays[i]]));
}

function zeroJacobians(blocks: CheckedBlock[], rows: number): JacobianBlocks {
  return byName(
    blocks,
    blocks.map(({ manifold }) => new Float64Array(rows * manifold.tangentSize)),
  );
}

/** Compares a sensor's Jacobians with finite differences at these values. Its report names each entry that differs. */
export function checkSensor(sensor: SensorModel, values: ModelValues, measured: ArrayLike<number>): JacobianCheck {
  const { name, size, reads, previous = {}, landmark, parameters = {} } = sensor;
  if (!sensor.jacobians) throw new InputError("invalid-argument", `Sensor "${name}" has no Jacobians to check.`);
  checkVector(measured, sensor.valueSize ?? size, `The measurement of "${name}"`);
  const earlier = Object.fromEntries(Object.entries(previous).map(([alias, part = ""]) => [alias, reads[part]]));
  const blocks = blocksOf({ ...reads, ...earlier, ...(landmark && { landmark: landmark.size }) }, parameters, values);
  const reading = Float64Array.from(measured);
  const cost: CostFunction = {
    residualSize: size,
    evaluate(arrays, residual, buffers) {
      sensor.residual(byName(blocks, arrays), reading, residual);
      if (!buffers) return true;
      const jacobians = zeroJacobians(blocks, size);
      sensor.jacobians?.(byName(blocks, arrays), reading, jacobians);
      blocks.forEach(({ label }, i) => buffers[i]?.set(jacobians[label]));
      return true;
    },
  };
  return compareJacobians(cost, blocks, {});
}

/** The same for one step of a motion. Rows count through the group's tangent. A missing dependency shows as zeros. */
export function checkMotion(
  motion: MotionModel,
  values: ModelValues,
  input: ArrayLike<number>,
  dt: number,
): JacobianCheck {
  const { group, parts, parameters, dependencies } = motion;
  if (!dependencies)
    throw new InputError("invalid-argument", "A motion without dependencies has no Jacobians to check.");
  checkVector(input, motion.inputSize, "The input");
  const places = group.kernel.blocks;
  const blocks = blocksOf(Object.fromEntries(parts.map((part, i) => [part, shapeOf(places[i])])), parameters, values);
  const jacobians = Object.fromEntries(parts.map((part, i) => [part, zeroJacobians(blocks, places[i].tangentSize)]));
  const step = (arrays: readonly Float64Array[], linearize: boolean): Values => {
    const moved = byName(
      blocks,
      arrays.map((array) => array.slice()),
    );
    motion.step(
      moved,
      Float64Array.from(input),
      dt,
      linearize ? { jacobians, noise: new Float64Array(group.tangentSize ** 2) } : undefined,
    );
    return moved;
  };
  const nominal = step(
    blocks.map(({ ambient }) => ambient),
    true,
  );
  parts.forEach((part, i) => {
    for (const [name, block] of Object.entries(jacobians[part])) if (!dependencies[part].includes(name)) block.fill(0);
    if (!dependencies[part].includes(part)) setIdentity(jacobians[part][part], places[i].tangentSize);
  });
  const cost: CostFunction = {
    residualSize: group.tangentSize,
    evaluate(arrays, residual, buffers) {
      const moved = step(arrays, false);
      parts.forEach((part, i) => {
        const { tangentOffset } = places[i];
        blocks[i].manifold.minus(moved[part], nominal[part], residual.subarray(tangentOffset));
        blocks.forEach(({ label, manifold }, k) =>
          buffers?.[k]?.set(jacobians[part][label], tangentOffset * manifold.tangentSize),
        );
      });
      return true;
    },
  };
  return compareJacobians(cost, blocks, {});
}
