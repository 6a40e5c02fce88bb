// Small files in the text formats of GnssLogger, KITTI and KF-GINS.
import { range, table } from "./logs.js";

export const GNSS_LOGGER = table(
  "# Header Description:",
  "# UncalAccel,utcTimeMillis,elapsedRealtimeNanos,UncalAccelXMps2,UncalAccelYMps2,UncalAccelZMps2,BiasXMps2,BiasYMps2,BiasZMps2",
  "# UncalGyro,utcTimeMillis,elapsedRealtimeNanos,UncalGyroXRadPerSec,UncalGyroYRadPerSec,UncalGyroZRadPerSec,DriftXRadPerSec",
  "# Gyro,utcTimeMillis,elapsedRealtimeNanos,GyroXRadPerSec,GyroYRadPerSec,GyroZRadPerSec",
  "# Fix,Provider,LatitudeDegrees,LongitudeDegrees,AltitudeMeters,SpeedMps,AccuracyMeters,BearingDegrees,UnixTimeMillis,SpeedAccuracyMps,VerticalAccuracyMeters,MockLocation",
  ...range(3, (i) => [
    `Fix,GPS,37.${i + 1},-122.5,23.5,2.0,4.25,90.0,170000000${i}000,0.2,3.5,0`,
    `Fix,NLP,38.0,-121.0,8.0,,15.0,,170000000${i}500,,2.5,0`,
    `UncalGyro,${1_700_000_000_000 + 10 * i + (i === 1 ? 3 : 0)},${5e9 + 1e7 * i},${i},0.2,0.3,0.01`,
    `Gyro,${1_700_000_000_000 + 10 * i},${5e9 + 1e7 * i},7,7,7`,
    `UncalAccel,${1_700_000_000_000 + 10 * i},${5e9 + 1e7 * i},0.5,1.5,9.5,0.1,0.1,0.1`,
  ]).flat(),
  "Fix,GPS,1.0,1.0,0.0,0.0,1.0,0.0,1700000004000,0.2,3.5,1",
);

/** Turned about z by the angle whose cosine is 0.28. */
export const KITTI_POSES = table(...range(5, (i) => `0.28 -0.96 0 ${i} 0.96 0.28 0 2 0 0 1 3`));

export const KF_GINS_FIXES = table(
  ...range(6, (i) => `${456250 + i}.000  30.44478${i}054  114.4718661162  21.095  0.010  0.020  0.030 `),
);

/** At 200 Hz, with the fifth row lost. */
export const KF_GINS_INCREMENTS = table(
  ...[0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11].map(
    (i) => `${(456250 + i / 200).toFixed(3)} 0.0005 -0.001 0.0015 0.0025 0.005 -0.049`,
  ),
);
