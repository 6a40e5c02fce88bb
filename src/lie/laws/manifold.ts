import { InputError } from "../../core/errors.js";
import { multiply, setIdentity } from "../../linalg/plain.js";
import { zeros } from "../kernels/blocks.js";
import type { Manifold } from "../manifold.js";
import { largest } from "../values.js";
import { type LawOptions, LawReport, type LawViolation, probeTangent } from "./report.js";

/** An output full of NaN shows any entry that is not written. */
function written(length: number, write: (out: Float64Array) => void): Float64Array {
  const out = new Float64Array(length).fill(NaN);
  write(out);
  return out;
}

/** Tests a manifold's laws and Jacobians at each sample, with steps up to 0.5. An empty list means that all hold. */
export function checkManifoldLaws<Value>(
  manifold: Manifold<Value>,
  samples: readonly Value[],
  options: LawOptions = {},
): LawViolation[] {
  if (!(samples?.length > 0)) throw new InputError("wrong-size", "Checking the laws needs at least one sample.");
  const { ambientSize: m, tangentSize: n } = manifold;
  const report = new LawReport(options);
  const identity = written(n * n, (out) => setIdentity(out, n));
  samples.forEach((value, sample) => {
    const x = Float64Array.from(manifold.toAmbient(value));
    const plus = (delta: number[]): Float64Array => written(m, (out) => manifold.plus(x, delta, out));
    const minus = (y: ArrayLike<number>): Float64Array => written(n, (out) => manifold.minus(y, x, out));
    report.sample = sample;
    report.scale = largest(x);
    report.equal("toAmbient(fromAmbient(x)) = x", manifold.toAmbient(manifold.fromAmbient(x)), x);
    report.equal("x ⊞ 0 = x", plus(zeros(n)), x);
    report.equal("x ⊟ x = 0", minus(x), zeros(n));
    for (const length of [1e-8, 1e-3, 0.5]) {
      const delta = probeTangent(n, length, sample);
      const y = plus(delta);
      report.equal("(x ⊞ δ) ⊟ x = δ", minus(y), delta);
      report.equal("x ⊞ (y ⊟ x) = y", plus(Array.from(minus(y))), y);
      const inPlace = x.slice();
      manifold.plus(inPlace, delta, inPlace);
      report.equal("plus may write to x", inPlace, y);
    }
    const plusJacobian = written(m * n, (out) => manifold.plusJacobian(x, out));
    const minusJacobian = written(m * n, (out) => manifold.minusJacobian(x, out));
    const product = written(n * n, (out) => multiply(minusJacobian, plusJacobian, out, n, m, n));
    // This fixes minusJacobian along the manifold. Off it, y ⊟ x has no meaning.
    report.equal("minusJacobian · plusJacobian = I", product, identity);
    report.derivative("plusJacobian = ∂(x ⊞ δ)/∂δ", plusJacobian, n, plus);
  });
  return report.violations;
}
