// What the motion models take for noise values that are left out. The configuration's schema and `tune` read them here.
export const GYRO_NOISE = { gyroNoise: 1e-3, gyroBiasWalk: 1e-5 };
export const IMU_NOISE = { ...GYRO_NOISE, accelNoise: 2e-2, accelBiasWalk: 1e-3 };
export const BIAS_SIGMAS = { gyroBiasSigma: 0.005, accelBiasSigma: 0.2 };
export const ODOMETRY_NOISE = { velocityNoise: 0.02, rateNoise: 0.01 };
export const DIFFERENTIAL_DRIVE_NOISE = { wheelNoise: 0.01, slipNoise: 0.01 };
export const CAR_NOISE = { wheelNoise: 0.05, slipNoise: 0.02, turnNoise: 0.005 };
