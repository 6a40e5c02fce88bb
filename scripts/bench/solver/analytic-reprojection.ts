import type { CostFunction } from "../../../src/solver/model/cost.js";

/** The BAL residual with Jacobians worked out on paper, as straight-line code: the yardstick for automatic ones. */
export function analyticReprojection(pixelX: number, pixelY: number): CostFunction {
  return {
    residualSize: 2,
    evaluate(values, residuals, jacobians) {
      const camera = values[0];
      const point = values[1];
      const wx = camera[0],
        wy = camera[1],
        wz = camera[2];
      const square = wx * wx + wy * wy + wz * wz;
      const angle = Math.sqrt(square);
      const small = square < 1e-8;
      // R = I + a·w^ + b·w^², and its left Jacobian is I + b·w^ + c·w^².
      const a = small ? 1 - square / 6 : Math.sin(angle) / angle;
      const b = small ? 1 / 2 : (1 - Math.cos(angle)) / square;
      const c = small ? 1 / 6 : (1 - a) / square;
      const cx = wy * point[2] - wz * point[1],
        cy = wz * point[0] - wx * point[2],
        cz = wx * point[1] - wy * point[0];
      const rx = point[0] + a * cx + b * (wy * cz - wz * cy);
      const ry = point[1] + a * cy + b * (wz * cx - wx * cz);
      const rz = point[2] + a * cz + b * (wx * cy - wy * cx);
      const scale = -1 / (rz + camera[5]);
      const u = (rx + camera[3]) * scale,
        v = (ry + camera[4]) * scale;
      const r2 = u * u + v * v;
      const distortion = 1 + r2 * (camera[7] + r2 * camera[8]);
      const gain = camera[6] * distortion;
      residuals[0] = gain * u - pixelX;
      residuals[1] = gain * v - pixelY;
      const ofCamera = jacobians?.[0];
      const ofPoint = jacobians?.[1];
      if (!ofCamera || !ofPoint) return true;
      const bend = 2 * camera[6] * (camera[7] + 2 * r2 * camera[8]);
      for (let row = 0; row < 2; row++) {
        const p = row === 0 ? u : v;
        // g is the derivative by the point in the camera's frame.
        const gx = scale * (bend * p * u + (row === 0 ? gain : 0));
        const gy = scale * (bend * p * v + (row === 1 ? gain : 0));
        const gz = gx * u + gy * v;
        const hx = ry * gz - rz * gy,
          hy = rz * gx - rx * gz,
          hz = rx * gy - ry * gx;
        const ix = hy * wz - hz * wy,
          iy = hz * wx - hx * wz,
          iz = hx * wy - hy * wx;
        const jx = gy * wz - gz * wy,
          jy = gz * wx - gx * wz,
          jz = gx * wy - gy * wx;
        const at = 9 * row;
        ofCamera[at] = hx + b * ix + c * (iy * wz - iz * wy);
        ofCamera[at + 1] = hy + b * iy + c * (iz * wx - ix * wz);
        ofCamera[at + 2] = hz + b * iz + c * (ix * wy - iy * wx);
        ofCamera[at + 3] = gx;
        ofCamera[at + 4] = gy;
        ofCamera[at + 5] = gz;
        ofCamera[at + 6] = distortion * p;
        ofCamera[at + 7] = camera[6] * r2 * p;
        ofCamera[at + 8] = camera[6] * r2 * r2 * p;
        ofPoint[3 * row] = gx + a * jx + b * (jy * wz - jz * wy);
        ofPoint[3 * row + 1] = gy + a * jy + b * (jz * wx - jx * wz);
        ofPoint[3 * row + 2] = gz + a * jz + b * (jx * wy - jy * wx);
      }
      return true;
    },
  };
}
