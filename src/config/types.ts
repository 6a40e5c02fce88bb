// Written by `npm run schema`. Do not edit.

/** A number in SI units and radians, or a string with a unit, such as "80 ms" or "150 ug/sqrt(Hz)". */
export type Quantity = number | string;

/** A model's parameter that is estimated, as a part of the state. */
export interface EstimatedConfig {
  /** The first guess. */
  value: Quantity | Quantity[];
  /** Its standard deviation: one, or one for each component. */
  sigma: Quantity | Quantity[];
  /** How fast it drifts, in its own unit per √s. Default: 0. */
  walk?: Quantity | Quantity[];
}

/**
 * One motion model and any number of sensors. Numbers are SI and radians; a string with a unit, such as "80 ms", may
 * stand for one.
 */
export interface RunConfig {
  /** The JSON Schema's path, for editors. Default: none. */
  $schema?: string;
  /** The version of this format. */
  version: 1;
  /** What carries the state forward: an IMU, wheels or odometry. */
  motion: MotionConfig;
  /** What corrects the state. */
  sensors: SensorConfig[];
  /** How the motion and the sensors are combined. */
  estimator?: EstimatorConfig;
  /** The state at the first motion row. Default: found from the data. */
  initial?:
    | {
        /** Start where the truth file does. */
        from: "truth";
        /** The start's standard deviations in world axes: one, or one for each axis. */
        sigma?: {
          /** Of the position, in metres. Default: 0.01. */
          position?: Quantity | Quantity[];
          /** Of the velocity, in m/s. Default: 0.01. */
          velocity?: Quantity | Quantity[];
          /** Of the attitude, in radians. Default: 0.001. */
          attitude?: Quantity | Quantity[];
        };
      }
    | {
        /** Start from the values that are given here. Default: "values". */
        from?: "values";
        /** In the world, in metres. Default: none, which only a gyro allows. */
        position?: Quantity[];
        /** In the world, in m/s; for an IMU. Default: [0, 0, 0]. */
        velocity?: Quantity[];
        /** Body to world: either wxyz or yaw. */
        attitude: {
          /** A Hamilton quaternion, w first. Default: level, at yaw. */
          wxyz?: number[];
          /** For a level body: radians counter-clockwise from east. Default: as wxyz says. */
          yaw?: Quantity;
        };
        /** The start's standard deviations in world axes: one, or one for each axis. */
        sigma?: {
          /** Of the position, in metres. Default: 1. */
          position?: Quantity | Quantity[];
          /** Of the velocity, in m/s. Default: 1. */
          velocity?: Quantity | Quantity[];
          /** Of the attitude, in radians. Default: 0.1. */
          attitude?: Quantity | Quantity[];
        };
      };
  /** The world frame, which is east, north, up, and its gravity. */
  earth?: {
    /** In m/s². Default: WGS84 normal gravity at the origin, or with no origin 9.80665. */
    gravity?: Quantity;
    /** Where x, y and z are 0. Default: the first geodetic fix in the run. */
    origin?: {
      /** Degrees north. */
      lat: number;
      /** Degrees east. */
      lon: number;
      /** In metres, measured as the fixes' heights are. */
      height: Quantity;
    };
    /** Whether the Earth is round and turns. It needs an IMU and an origin. Default: false. */
    rotation?: boolean;
  };
  /** Poses in the run's frame, against which the errors are reported. Default: none. */
  truth?: {
    /** The log, in any supported format. A path is relative to the configuration. */
    file: string;
    /** Which stream, where the log has several of this kind. Default: the only one. */
    topic?: string;
    /**
     * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
     * from the header.
     */
    columns?: Record<string, string | number>;
    /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
    units?: Record<string, string>;
  };
  /** What is written. */
  output?: {
    /** Keeps the first row of each 1/rate interval. Default: every motion row. */
    rate?: Quantity;
    /** Whether covariance.csv is written. Default: false. */
    covariance?: boolean;
    /** Whether report.html is written. Default: true. */
    report?: boolean;
    /** Further formats in which the trajectory is written. Default: []. */
    formats?: ("tum" | "gpx" | "kml" | "geojson")[];
  };
}

/** What carries the state forward: an IMU, wheels or odometry. */
export type MotionConfig =
  | {
      /** A gyro and an accelerometer: t,gx,gy,gz,ax,ay,az. */
      type: "imu";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** The accelerometer's log, if it has its own. Default: it is in file. */
      accelFile?: string;
      /** A Kalibr file, for the noise values that are left out here. Default: none. */
      noiseFile?: string;
      /**
       * What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral
       * since the last row. Default: "instant".
       */
      sampling?: "instant" | "ending" | "starting" | "increments";
      /** Multiplies the gyro's readings, to correct a sign or to turn counts into rad/s. Default: 1. */
      gyroFactor?: number;
      /** Multiplies the accelerometer's readings, to correct a sign or to turn counts into m/s². Default: 1. */
      accelFactor?: number;
      /** The gyro's white noise, in rad/s/√Hz. Default: 0.001. */
      gyroNoise?: Quantity;
      /** The accelerometer's white noise, in m/s²/√Hz. Default: 0.02. */
      accelNoise?: Quantity;
      /** The random walk of the gyro's bias, in rad/s²/√Hz. Default: 0.00001. */
      gyroBiasWalk?: Quantity | Quantity[];
      /** The random walk of the accelerometer's bias, in m/s³/√Hz. Default: 0.001. */
      accelBiasWalk?: Quantity | Quantity[];
      /** The gyro's bias at the start, in rad/s. Default: [0, 0, 0]. */
      gyroBias?: Quantity[];
      /** The accelerometer's bias at the start, in m/s². Default: [0, 0, 0]. */
      accelBias?: Quantity[];
      /** The standard deviation of gyroBias, in rad/s. Default: 0.005. */
      gyroBiasSigma?: Quantity | Quantity[];
      /** The standard deviation of accelBias, in m/s². Default: 0.2. */
      accelBiasSigma?: Quantity | Quantity[];
      /** For each of the gyro's axes: measured = scale × true + bias. Default: [1, 1, 1]. */
      gyroScale?: number[] | EstimatedConfig;
      /** For each of the accelerometer's axes: measured = scale × true + bias. Default: [1, 1, 1]. */
      accelScale?: number[] | EstimatedConfig;
    }
  | {
      /** A gyro alone, for an attitude: t,gx,gy,gz. */
      type: "gyro";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /**
       * What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral
       * since the last row. Default: "instant".
       */
      sampling?: "instant" | "ending" | "starting" | "increments";
      /** The gyro's white noise, in rad/s/√Hz. Default: 0.001. */
      gyroNoise?: Quantity;
      /** The random walk of the gyro's bias, in rad/s²/√Hz. Default: 0.00001. */
      gyroBiasWalk?: Quantity | Quantity[];
      /** The gyro's bias at the start, in rad/s. Default: [0, 0, 0]. */
      gyroBias?: Quantity[];
      /** The standard deviation of gyroBias, in rad/s. Default: 0.005. */
      gyroBiasSigma?: Quantity | Quantity[];
      /** For each of the gyro's axes: measured = scale × true + bias. Default: [1, 1, 1]. */
      gyroScale?: number[] | EstimatedConfig;
    }
  | {
      /** Two driven wheels: t,left,right, in ticks since the previous row or as running totals. */
      type: "differential-drive";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** The ticks in one turn of a wheel. */
      ticksPerTurn: number;
      /** Whether the rows are running totals of ticks. Default: as the log shows; a Navigator takes none. */
      totals?: boolean;
      /** The count at which the totals wrap, such as 65536. It implies `totals`. Default: as the log shows. */
      modulus?: number;
      /** The left wheel's radius, in metres. */
      leftRadius: Quantity | EstimatedConfig;
      /** The right wheel's radius, in metres. */
      rightRadius: Quantity | EstimatedConfig;
      /** The distance between the wheels, in metres. */
      track: Quantity | EstimatedConfig;
      /** The noise of each wheel's travel, in m/√m. Default: 0.01. */
      wheelNoise?: Quantity;
      /** The sideways slip, in m per √m of travel. Default: 0.01. */
      slipNoise?: Quantity;
    }
  | {
      /** Front-wheel steering: t,speed,steering. The body frame is at the middle of the rear axle. */
      type: "car";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /**
       * What a row is: the value at its stamp, or the mean over the interval ending or starting there. Default:
       * "instant".
       */
      sampling?: "instant" | "ending" | "starting";
      /** The distance between the axles, in metres. */
      wheelbase: Quantity | EstimatedConfig;
      /** Measured speed = scale × true. Default: 1. */
      speedScale?: number | EstimatedConfig;
      /** Measured angle = true + bias, in radians. Default: 0. */
      steeringBias?: Quantity | EstimatedConfig;
      /** The noise of the travel, in m/√m. Default: 0.05. */
      wheelNoise?: Quantity;
      /** The sideways slip, in m per √m of travel. Default: 0.02. */
      slipNoise?: Quantity;
      /** The noise of the yaw, in rad per √m of travel. Default: 0.005. */
      turnNoise?: Quantity;
    }
  | {
      /** Velocities in body axes, t,vx,vy,vz,wx,wy,wz; or increments, t,dx,dy,dz,drx,dry,drz. */
      type: "odometry";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /**
       * What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral
       * since the last row. Default: "instant".
       */
      sampling?: "instant" | "ending" | "starting" | "increments";
      /** The velocity's white noise, in m/s/√Hz. Default: 0.02. */
      velocityNoise?: Quantity | Quantity[];
      /** The angular rate's white noise, in rad/s/√Hz. Default: 0.01. */
      rateNoise?: Quantity | Quantity[];
      /** Measured velocity = scale × true. Default: 1. */
      velocityScale?: number | EstimatedConfig;
      /** Measured angular rate = scale × true. Default: 1. */
      rateScale?: number | EstimatedConfig;
    }
  | {
      /** Velocities in body axes, t,vx,vy,wz; or increments, t,dx,dy,dyaw. */
      type: "planar-odometry";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /**
       * What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral
       * since the last row. Default: "instant".
       */
      sampling?: "instant" | "ending" | "starting" | "increments";
      /** The velocity's white noise, in m/s/√Hz. Default: 0.02. */
      velocityNoise?: Quantity | Quantity[];
      /** The angular rate's white noise, in rad/s/√Hz. Default: 0.01. */
      rateNoise?: Quantity;
      /** Measured velocity = scale × true. Default: 1. */
      velocityScale?: number | EstimatedConfig;
      /** Measured angular rate = scale × true. Default: 1. */
      rateScale?: number | EstimatedConfig;
    }
  | {
      /** A motion model of your own: t, then its inputs. */
      type: "custom";
      /** Its name among the "models" that the program gives. */
      model: string;
      /** The columns that make the model's input, in its order. */
      inputs: string[];
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /**
       * What a row is: the value at its stamp, the mean over the interval ending or starting there, or the integral
       * since the last row. Default: "instant".
       */
      sampling?: "instant" | "ending" | "starting" | "increments";
    };

/** One of a configuration's sensors. */
export type SensorConfig =
  | {
      /** Fixes of position: t,lat,lon,height or t,x,y,z. */
      type: "gnss";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation in metres: one, or east, north and up. Default: the log's, or else 2.5, 2.5, 5. */
      sigma?: Quantity | Quantity[];
      /** Multiplies the sigmas: one, or east, north and up. Default: 1. */
      sigmaFactor?: number | number[];
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /**
       * Of an offset that all fixes share, in metres. It widens the position's sigmas, and changes no estimate.
       * Default: 0.
       */
      offsetSigma?: Quantity | Quantity[];
      /** The same for the error of a constant leverArm. Default: 0. */
      leverArmSigma?: Quantity | Quantity[];
      /** The same for the error of a constant delay, in seconds; with an IMU. Default: 0. */
      delaySigma?: Quantity;
      /**
       * An error that wanders, estimated as a Gauss-Markov process; sigma is then the white part alone. Default: none.
       */
      slowError?: {
        /** Its standard deviation in metres: one, or east, north and up. */
        sigma: Quantity | Quantity[];
        /** The seconds over which it changes. */
        timeConstant: Quantity;
      };
    }
  | {
      /** Velocity in the world: t,v_east,v_north,v_up, or a receiver's log. */
      type: "gnss-velocity";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation, in m/s. */
      sigma: Quantity | Quantity[];
      /** The sensor's position in the body frame, in metres. Default: [0, 0, 0]. */
      leverArm?: Quantity[] | EstimatedConfig;
      /** "xy" for a receiver that gives no climb rate. Default: "xyz". */
      axes?: "xy" | "xyz";
    }
  | {
      /** Velocity in the sensor's axes, as from a wheel or a Doppler log: t,vx,vy,vz. */
      type: "body-velocity";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation, in m/s. */
      sigma: Quantity | Quantity[];
      /** The sensor's position in the body frame, in metres. Default: [0, 0, 0]. */
      leverArm?: Quantity[] | EstimatedConfig;
      /** The axes that it measures, such as "x" for the speed of a wheel. Default: "xyz". */
      axes?: "x" | "y" | "z" | "xy" | "xz" | "yz" | "xyz";
      /** The rotation vector from the sensor's axes to the body's, in radians. Default: [0, 0, 0]. */
      mounting?: Quantity[] | EstimatedConfig;
      /** Measured = scale × true. Default: 1. */
      scale?: number | EstimatedConfig;
    }
  | {
      /** The sensor's pose in the world: t,x,y,z,qw,qx,qy,qz or t,x,y,yaw. */
      type: "pose";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviations. */
      sigma: {
        /** Of the position, in metres. */
        position: Quantity | Quantity[];
        /** Of the attitude, in radians. */
        attitude: Quantity | Quantity[];
      };
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
    }
  | {
      /** The world's z, as from a barometer or a depth gauge: t,height or t,depth. */
      type: "height";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation, in metres. */
      sigma: Quantity;
      /** The sensor's position in the body frame, in metres. Default: [0, 0, 0]. */
      leverArm?: Quantity[] | EstimatedConfig;
      /** What it reads at z = 0, in metres. Default: 0. */
      bias?: Quantity | EstimatedConfig;
    }
  | {
      /** A known vector in the sensor's axes, as from a magnetometer: t,x,y,z, in any one unit. */
      type: "direction";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The vector in world axes, in the log's unit. */
      reference: number | number[] | EstimatedConfig;
      /** The standard deviation, in the log's unit. */
      sigma: number | number[];
      /** Added to every measurement, in the sensor's axes, as by hard iron. Default: none. */
      bias?: number | number[] | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
    }
  | {
      /** Where the sensor's x axis points: t,yaw (counter-clockwise from east) or t,heading (clockwise from north). */
      type: "heading";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation, in radians. */
      sigma: Quantity;
      /** Measured yaw = true + bias, in radians. Default: 0. */
      bias?: Quantity | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
    }
  | {
      /** The distance to known beacons: t,range,id. */
      type: "range";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The known points in the world, in metres, by id: { "1": [2, 0, 1] }. */
      landmarks: Record<string, Quantity[]>;
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /** The standard deviation, in metres. */
      sigma: Quantity;
      /** Measured = true + bias, in metres. Default: 0. */
      bias?: Quantity | EstimatedConfig;
    }
  | {
      /** Points in polar form: t,range,bearing,elevation,id, with no elevation in the plane. */
      type: "range-bearing";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The known points in the world, in metres, by id: { "1": [2, 0, 1] }. Others are mapped. */
      landmarks?: Record<string, Quantity[]>;
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
      /** The standard deviations. */
      sigma: {
        /** Of the range, in metres. */
        range: Quantity;
        /** Of the bearing and the elevation, in radians. */
        bearing: Quantity;
      };
    }
  | {
      /** Points in the sensor's frame: t,x,y,z,id. */
      type: "landmark";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The known points in the world, in metres, by id: { "1": [2, 0, 1] }. Others are mapped. */
      landmarks?: Record<string, Quantity[]>;
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
      /** The standard deviation, in metres. */
      sigma: Quantity | Quantity[];
    }
  | {
      /** The sensor's pose since its last row, in the columns of a pose. For the window and the batch. */
      type: "relative-pose";
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviations. */
      sigma: {
        /** Of the position, in metres. */
        position: Quantity | Quantity[];
        /** Of the attitude, in radians. */
        attitude: Quantity | Quantity[];
      };
      /**
       * The sensor's position in the body frame, in metres; two numbers if the motion is planar. Default: the origin.
       */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /**
       * The rotation from the sensor's axes to the body's, in radians: a rotation vector, or one angle if the motion is
       * planar. Default: none.
       */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
    }
  | {
      /** Measures no velocity and the gyro's bias while the body is at rest. It needs an IMU and no file. */
      type: "stillness";
      /** Its name in the results. Default: its type. */
      name?: string;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation of the velocity at rest, in m/s. Default: 0.02. */
      sigma?: Quantity;
    }
  | {
      /** A wheeled vehicle moves neither sideways nor up. It needs an IMU and no file. */
      type: "no-slip";
      /** Its name in the results. Default: its type. */
      name?: string;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The rotation vector from the vehicle's axes (x forward) to the IMU's, in radians. Default: [0, 0, 0]. */
      mounting?: Quantity | Quantity[] | EstimatedConfig;
      /** The middle of the unsteered axle in the IMU's axes, in metres. Default: [0, 0, 0]. */
      leverArm?: Quantity | Quantity[] | EstimatedConfig;
      /** The standard deviation in m/s: one, or sideways and vertical. Default: 0.1. */
      sigma?: Quantity | Quantity[];
      /** Updates a second. Default: 10. */
      rate?: Quantity;
    }
  | {
      /** A sensor model of your own: t, then its values, and an id if it sees landmarks. */
      type: "custom";
      /** Its name among the "models" that the program gives. */
      model: string;
      /** The columns that make a measurement's value, in its order. */
      values: string[];
      /** The log, in any supported format. A path is relative to the configuration. */
      file: string;
      /** Which stream, where the log has several of this kind. Default: the only one. */
      topic?: string;
      /**
       * For each plain column, its name in the table or its position from 1: { "t": "clock", "x": 2 }. Default: found
       * from the header.
       */
      columns?: Record<string, string | number>;
      /** For each plain column, the unit of its numbers: { "gx": "deg/s" }. Default: what the log says, or else SI. */
      units?: Record<string, string>;
      /** Its name in the results. Default: its type. */
      name?: string;
      /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
      delay?: Quantity | EstimatedConfig;
      /**
       * The largest normalised innovation squared that is used; true for a limit that follows the noise, false for
       * none. Default: true.
       */
      gate?: boolean | number;
      /** A robust loss, which lowers the weight of a measurement that fits badly. Default: none. */
      loss?: {
        /** Its shape. */
        type: "huber" | "soft-l1" | "cauchy" | "tukey";
        /** The length of the residual, in sigmas, from which the weight falls. */
        scale: number;
      };
      /** The standard deviation, in the residual's unit. */
      sigma: number | number[];
    };

/** How the motion and the sensors are combined. */
export type EstimatorConfig =
  | {
      /** The invariant extended Kalman filter; causal. Default: "inekf". */
      type?: "inekf";
      /**
       * The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). It counts in a
       * filter without reset, and in a window without first-estimate Jacobians. Default: "right-invariant".
       */
      error?: "left-invariant" | "right-invariant";
      /** The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled). Default: "SE23". */
      representation?: "SE23" | "decoupled";
      /** Whether the covariance is carried to the corrected state after an update. Default: true. */
      reset?: boolean;
      /** The most linearisations of one update; 1 gives the textbook filter. Default: 20. */
      maxIterations?: number;
    }
  | {
      /** The unscented filter; causal. */
      type: "ukf";
      /**
       * The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). It counts in a
       * filter without reset, and in a window without first-estimate Jacobians. Default: "right-invariant".
       */
      error?: "left-invariant" | "right-invariant";
      /** The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled). Default: "SE23". */
      representation?: "SE23" | "decoupled";
      /** Whether the covariance is carried to the corrected state after an update. Default: true. */
      reset?: boolean;
    }
  | {
      /** The invariant filter, then a backward pass. */
      type: "smoother";
      /**
       * The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). It counts in a
       * filter without reset, and in a window without first-estimate Jacobians. Default: "right-invariant".
       */
      error?: "left-invariant" | "right-invariant";
      /** The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled). Default: "SE23". */
      representation?: "SE23" | "decoupled";
      /** Whether the covariance is carried to the corrected state after an update. Default: true. */
      reset?: boolean;
      /** The most linearisations of one update; 1 gives the textbook filter. Default: 20. */
      maxIterations?: number;
    }
  | {
      /** A sliding window of states; causal. */
      type: "window";
      /**
       * The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). It counts in a
       * filter without reset, and in a window without first-estimate Jacobians. Default: "right-invariant".
       */
      error?: "left-invariant" | "right-invariant";
      /** The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled). Default: "SE23". */
      representation?: "SE23" | "decoupled";
      /** The most states that it keeps. Default: 10, unless seconds is given. */
      size?: number;
      /** The longest span that it keeps. Default: no limit. */
      seconds?: Quantity;
      /**
       * Whether the Jacobians of a state in the prior stay at its first estimate, which keeps the covariance true in
       * either error. Default: true.
       */
      firstEstimateJacobians?: boolean;
    }
  | {
      /** All states at once, started from the filter. */
      type: "batch";
      /**
       * The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). It counts in a
       * filter without reset, and in a window without first-estimate Jacobians. Default: "right-invariant".
       */
      error?: "left-invariant" | "right-invariant";
      /** The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled). Default: "SE23". */
      representation?: "SE23" | "decoupled";
    };

/** What to simulate, and which estimators to try on it. Only the version is required. */
export interface Scenario {
  /** The JSON Schema's path, for editors. Default: none. */
  $schema?: string;
  /** The version of this format. */
  version: 1;
  /** Of the random numbers. Run k of a Monte Carlo uses seed + k. Default: 1. */
  seed?: number;
  /** In seconds. Default: 60. */
  duration?: Quantity;
  /** The true motion. Default: {"type":"flight"}. */
  path?:
    | {
        /** Free flight that turns about every axis. */
        type: "flight";
      }
    | {
        /** A car on a hilly figure of eight. */
        type: "drive";
        /** Turns the course, in radians counter-clockwise. Default: 0. */
        yaw?: Quantity;
        /** When it moves off, in seconds; before 0 it starts under way. Default: 10. */
        departure?: Quantity;
        /** About its top speed, in m/s. Default: 12. */
        speed?: Quantity;
      };
  /** The IMU, which every scenario has. */
  imu?: {
    /** Samples a second. Default: 100. */
    rate?: Quantity;
    /** The gyro's white noise, in rad/s/√Hz. Default: 0.001. */
    gyroNoise?: Quantity;
    /** The accelerometer's white noise, in m/s²/√Hz. Default: 0.01. */
    accelNoise?: Quantity;
    /** The random walk of the gyro's bias, in rad/s²/√Hz. Default: 0.00002. */
    gyroBiasWalk?: Quantity;
    /** The random walk of the accelerometer's bias, in m/s³/√Hz. Default: 0.0003. */
    accelBiasWalk?: Quantity;
    /** The standard deviation of the gyro's first bias, in rad/s. Default: 0.003. */
    gyroBiasSigma?: Quantity;
    /** The standard deviation of the accelerometer's first bias, in m/s². Default: 0.05. */
    accelBiasSigma?: Quantity;
  };
  /** Fixes of position. Default: none. */
  gnss?: {
    /** Measurements a second. Default: 5. */
    rate?: Quantity;
    /** The standard deviation, in metres. Default: 0.3. */
    sigma?: Quantity;
    /** The antenna's position in the body frame, in metres. Default: [0, 0, 0]. */
    leverArm?: Quantity[];
    /** Seconds by which its stamps are later than the IMU's clock. Default: 0. */
    delay?: Quantity;
    /** Spans without fixes: from and to, in seconds. Default: []. */
    outages?: [Quantity, Quantity][];
    /** An error that wanders, as a Gauss-Markov process. Default: none. */
    wander?: {
      /** Its standard deviation in metres; twice that vertically. Default: 1.2. */
      sigma?: Quantity;
      /** The seconds over which it changes. Default: 150. */
      timeConstant?: Quantity;
    };
    /** Offsets that come and go. Default: none. */
    multipath?: {
      /** Their standard deviation in metres; twice that vertically. Default: 2. */
      sigma?: Quantity;
      /** The mean seconds between two. Each lasts about a quarter of that. Default: 40. */
      interval?: Quantity;
    };
    /** The time constant of the receiver's own filter of its errors. Default: 0. */
    smoothing?: Quantity;
  };
  /** The pose since the last measurement. Default: none. */
  relativePose?: {
    /** Measurements a second. Default: 5. */
    rate?: Quantity;
    /** The standard deviations. */
    sigma?: {
      /** Of the position, in metres. Default: 0.02. */
      position?: Quantity;
      /** Of the attitude, in radians. Default: 0.003. */
      attitude?: Quantity;
    };
  };
  /** Sightings of points that must be mapped. Default: none. */
  landmarks?: {
    /** Measurements a second. Default: 5. */
    rate?: Quantity;
    /** The standard deviation, in metres. Default: 0.1. */
    sigma?: Quantity;
    /** How far a landmark is seen, in metres. Default: 8. */
    range?: Quantity;
    /** How many there are. Default: 12. */
    count?: number;
  };
  /** How far from the truth the estimators start; with "from-data" they find the start themselves. */
  initial?:
    | "from-data"
    | {
        /** The standard deviations with which the start is drawn around the truth. */
        sigma?: {
          /** Of the position, in metres. Default: 0.3. */
          position?: Quantity;
          /** Of the velocity, in m/s. Default: 0.1. */
          velocity?: Quantity;
          /** Of the attitude, in radians about the world's axes. Default: 0.02. */
          attitude?: Quantity | Quantity[];
        };
        /** The start's error about the vertical, in radians. Default: drawn like the rest. */
        yawError?: Quantity;
      };
  /** How many seeds a Monte Carlo tries. Default: 50. */
  runs?: number;
  /**
   * Those that a Monte Carlo tries. A simulation's configuration gets the first. Default: [{"type":"inekf"},
   * {"type":"smoother"}, {"type":"window"}, {"type":"batch"}].
   */
  estimators?: EstimatorConfig[];
}
