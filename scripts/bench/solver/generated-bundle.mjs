// Bundle adjustments with Ladybug's proportions at any multiple of its size, and a known lowest cost.
import { seededRandom } from "../../../dist/index.js";

const LADYBUG = { cameras: 49, points: 7776, observations: 31843 };
const FOCAL = 500;
const PIXEL_SIGMA = 0.5;
/** In a street, a point is seen by cameras this close in the sequence. */
const STREET_REACH = 12;

/**
 * Cameras stand on a circle and look inwards. In a `street` only neighbours share points, so the Schur complement is a
 * band; in a `plaza` any may, so it is full.
 */
export function generatedBundle(multiple, scene) {
  const random = seededRandom(1);
  const noise = (sigma) => sigma * random.normal();
  const [cameraCount, pointCount] = [multiple * LADYBUG.cameras, multiple * LADYBUG.points];
  const radius = scene === "street" ? Math.max(cameraCount / 6, 12) : 12;
  const angleOf = (camera) => (2 * Math.PI * camera) / cameraCount - Math.PI;
  const [cameras, points, observations] = [[], [], []];
  for (let c = 0; c < cameraCount; c++) {
    const turn = 0.02 / radius;
    cameras.push(noise(turn), angleOf(c) + noise(turn), noise(turn));
    cameras.push(noise(0.05), noise(0.05), noise(0.05) - radius, FOCAL + noise(5), 0, 0);
  }
  for (let p = 0; p < pointCount; p++) {
    const first = Math.floor((p * cameraCount) / pointCount);
    const out = scene === "street" ? radius - 12 : 0;
    const facing = angleOf(first + STREET_REACH / 2);
    const [x, y, z] = [noise(2) - out * Math.sin(facing), noise(2), noise(2) + out * Math.cos(facing)];
    points.push(x + noise(0.1), y + noise(0.1), z + noise(0.1));
    const seenBy = new Set();
    const count = Math.floor(LADYBUG.observations / LADYBUG.points + random.uniform());
    const reach = scene === "street" ? STREET_REACH : cameraCount;
    while (seenBy.size < count) seenBy.add((first + Math.floor(reach * random.uniform())) % cameraCount);
    for (const c of seenBy) {
      const [cos, sin] = [Math.cos(angleOf(c)), Math.sin(angleOf(c))];
      const gain = FOCAL / (radius + sin * x - cos * z);
      observations.push(c, p, gain * (cos * x + sin * z) + noise(PIXEL_SIGMA), gain * y + noise(PIXEL_SIGMA));
    }
  }
  // χ² has as many degrees of freedom as there are residuals beyond the unknowns, of which 7 are free.
  const freedom = observations.length / 2 - cameras.length - points.length + 7;
  return {
    bundle: {
      cameras: Float64Array.from(cameras),
      points: Float64Array.from(points),
      observations: Float64Array.from(observations),
    },
    expectedCost: (PIXEL_SIGMA ** 2 * freedom) / 2,
  };
}
