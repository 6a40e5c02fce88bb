// Poses in the plane are stored as (cos, sin, x, y), and move as X·Exp(ξ) with ξ = (turn, forward, left).
import type { Doubles, int } from "../../linalg/kernels/memory.js";

/**
 * Writes W·e at `residuals`, for g2o's error e of E = Z⁻¹·D with D = Xᵢ⁻¹·Xⱼ. W lies at `root`. The
 * Jacobians go column by column to `ofFrom` and `ofTo`, unless those are negative: E moves to E·Exp(ξⱼ − Ad(D⁻¹)·ξᵢ).
 */
// prettier-ignore
export function evaluatePlanarEdge(
  data: Doubles, from: int, to: int, measured: int, root: int, residuals: int, ofFrom: int, ofTo: int,
): void {
  const fromCos = data[from], fromSin = data[from + 1];
  const dx = data[to + 2] - data[from + 2], dy = data[to + 3] - data[from + 3];
  const cos = fromCos * data[to] + fromSin * data[to + 1], sin = fromCos * data[to + 1] - fromSin * data[to];
  const x = fromCos * dx + fromSin * dy, y = fromCos * dy - fromSin * dx;
  const zCos = data[measured], zSin = data[measured + 1], offX = x - data[measured + 2], offY = y - data[measured + 3];
  const eCos = zCos * cos + zSin * sin, eSin = zCos * sin - zSin * cos;
  const eX = zCos * offX + zSin * offY, eY = zCos * offY - zSin * offX, eYaw = Math.atan2(eSin, eCos);
  for (let i = 0, row = root; i < 3; i++, row += 3) {
    const byX = data[row], byY = data[row + 1], byYaw = data[row + 2];
    data[residuals + i] = byX * eX + byY * eY + byYaw * eYaw;
    const forward = eCos * byX + eSin * byY, left = eCos * byY - eSin * byX;
    if (ofTo >= 0) {
      data[ofTo + i] = byYaw; data[ofTo + 3 + i] = forward; data[ofTo + 6 + i] = left;
    }
    if (ofFrom < 0) continue;
    const u = cos * forward - sin * left, v = sin * forward + cos * left;
    data[ofFrom + i] = u * y - v * x - byYaw; data[ofFrom + 3 + i] = -u; data[ofFrom + 6 + i] = -v;
  }
}

// prettier-ignore
export function movePlanarPose(data: Doubles, pose: int, step: int): void {
  const half = data[step] / 2, halfCos = Math.cos(half), halfSin = Math.sin(half);
  // The displacement is a chord of the arc, in the direction of half the turn.
  const chord: number = half === 0 ? 1 : halfSin / half;
  const midCos = data[pose] * halfCos - data[pose + 1] * halfSin, midSin = data[pose] * halfSin + data[pose + 1] * halfCos;
  data[pose + 2] += chord * (midCos * data[step + 1] - midSin * data[step + 2]);
  data[pose + 3] += chord * (midSin * data[step + 1] + midCos * data[step + 2]);
  const cos = midCos * halfCos - midSin * halfSin, sin = midCos * halfSin + midSin * halfCos;
  const norm = Math.sqrt(cos * cos + sin * sin);
  data[pose] = cos / norm;
  data[pose + 1] = sin / norm;
}

/** From g2o's (x, y, yaw) at `from`, which it may overlap. */
export function storePlanarPose(data: Doubles, at: int, from: int): void {
  const x = data[from];
  const y = data[from + 1];
  const yaw = data[from + 2];
  data[at] = Math.cos(yaw);
  data[at + 1] = Math.sin(yaw);
  data[at + 2] = x;
  data[at + 3] = y;
}

/** To g2o's form, elsewhere. */
export function readPlanarPose(data: Doubles, at: int, to: int): void {
  data[to] = data[at + 2];
  data[to + 1] = data[at + 3];
  data[to + 2] = Math.atan2(data[at + 1], data[at]);
}
