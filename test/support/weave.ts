// The samples behind the saved navigators in fixtures/version-1. They must never change.
const { sin, cos } = Math;
const GRAVITY = 9.80665;

/** A level body that weaves and turns. */
export const weavePosition = (t) => [20 * sin(0.3 * t), 10 * sin(0.5 * t), 0];

/** [stream, sample] from `from` up to `to` seconds: a biased IMU at 10 Hz, and fixes at 2 Hz that are 0.1 s late. */
export function weave(from, to) {
  const events = [];
  for (let tick = Math.round(10 * from); tick < Math.round(10 * to); tick++) {
    const t = tick / 10;
    const [yaw, east, north] = [0.2 * t, -1.8 * sin(0.3 * t), -2.5 * sin(0.5 * t)];
    const [ax, ay] = [cos(yaw) * east + sin(yaw) * north, cos(yaw) * north - sin(yaw) * east];
    events.push(["motion", { t, gx: 0.002, gy: 0, gz: 0.2 - 0.003, ax, ay, az: GRAVITY + 0.05 }]);
    const [x, y, z] = weavePosition(t - 0.1);
    const [noise, outlier] = [0.05 * sin(tick * tick), tick === 200 ? 30 : 0];
    if (tick % 5 === 0) events.push(["gnss", { t, x: x + noise + outlier, y: y - noise, z: z + noise }]);
  }
  return events;
}

export function weaveConfig(estimator) {
  return {
    version: 1,
    motion: { type: "imu" },
    sensors: [{ type: "gnss", sigma: 0.05, delay: { value: 0.05, sigma: 0.1 } }, { type: "stillness" }],
    estimator,
  };
}
