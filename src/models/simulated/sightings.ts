// Simulated sensors that see the body's surroundings, mounted at the body's origin and in its axes.
import type { Random } from "../../core/random.js";
import type { Series } from "../../core/series.js";
import { SE3 } from "../../lie/groups/pose.js";
import { stamps, tabulate } from "./inertial.js";
import type { Path } from "./paths.js";

function poseAt(path: Path, t: number): SE3 {
  return SE3.from({ rotation: path.worldFromBody(t), position: path.position(t) });
}

/** Each row is the motion since the row before. */
export function simulateRelativePoses(
  path: Path,
  { duration, rate, sigma }: { duration: number; rate: number; sigma: { position: number; attitude: number } },
  random: Random,
): Series {
  return tabulate("x y z qw qx qy qz", stamps(duration, rate), (t) => {
    const { rotation, position } = poseAt(path, Math.max(0, t - 1 / rate)).between(poseAt(path, t));
    const turned = rotation.plus(
      [0, 1, 2].map(() => sigma.attitude * random.normal()),
      "left-invariant",
    );
    return [...position.map((value) => value + sigma.position * random.normal()), ...turned.toQuaternionWxyz()];
  });
}

/** Points scattered along the path, each seen in the body's frame whenever it is within `range`. */
export function simulateLandmarks(
  path: Path,
  {
    duration,
    rate,
    sigma,
    count,
    range,
  }: { duration: number; rate: number; sigma: number; count: number; range: number },
  random: Random,
): Series {
  const points = Array.from({ length: count }, (_, i) =>
    path.position((duration * i) / count).map((x) => x + range * (random.uniform() - 0.5)),
  );
  const sightings = Array.from(stamps(duration, rate)).flatMap((t) => {
    const bodyFromWorld = poseAt(path, t).inverse();
    return points
      .map((point, id) => ({ t, id, seen: bodyFromWorld.act(point) }))
      .filter(({ seen }) => Math.hypot(...seen) < range);
  });
  return tabulate(
    "id x y z",
    Float64Array.from(sightings, ({ t }) => t),
    (_, row) => {
      return [sightings[row].id, ...sightings[row].seen.map((value) => value + sigma * random.normal())];
    },
  );
}
