// The standard ROS messages that hold our streams. Their layouts are frozen, so they are read in place: general
// deserializers allocate an object for every field, and the one for ROS 1 needs `eval`.
import type { LogKind } from "../logs/stream.js";
import { IMU_KEYS } from "../logs/rows.js";
import { decodeBytes } from "../text/decode.js";

export type RosEncoding = "ros1" | "cdr";

/** Reads a message's fields in order. Reading past its end throws a RangeError. */
export class MessageCursor {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private end = 0;
  private origin = 0;
  private littleEndian = true;
  private largestAlignment = 1;
  private hasSequence = false;
  private frameStart = 0;
  private frameLength = 0;
  /** The header's stamp. */
  seconds = 0;
  nanoseconds = 0;

  /** Starts on the message in view[start, end). */
  open(view: DataView, start: number, end: number, encoding: RosEncoding): void {
    this.view = view;
    this.end = end;
    // CDR begins with its encapsulation kind.
    this.at = this.origin = encoding === "cdr" ? start + 4 : start;
    this.hasSequence = encoding === "ros1";
    const kind = encoding === "cdr" ? view.getUint8(start + 1) : 1;
    if (kind > 1 && kind !== 6 && kind !== 7) throw new RangeError("not plain CDR");
    this.littleEndian = kind % 2 === 1;
    this.largestAlignment = encoding === "ros1" ? 1 : kind > 1 ? 4 : 8;
  }

  header(): void {
    if (this.hasSequence) this.uint32();
    this.seconds = this.uint32();
    this.nanoseconds = this.uint32();
    this.frameLength = this.uint32();
    this.frameStart = this.skip(1, this.frameLength);
  }

  /** The last header's `frame_id`. */
  frame(): string {
    return this.text(this.frameStart, this.frameLength);
  }

  string(): string {
    const length = this.uint32();
    return this.text(this.skip(1, length), length);
  }

  int8(): number {
    return this.view.getInt8(this.skip(1));
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }

  float64s(out: Float64Array, start: number, count: number): void {
    for (let i = 0; i < count; i++) out[start + i] = this.float64();
  }

  skipString(): void {
    this.skip(1, this.uint32());
  }

  /** Passes `count` values of `size` bytes, and returns where they begin. */
  skip(size: number, count = 1): number {
    const start = this.at + ((this.origin - this.at) & (Math.min(size, this.largestAlignment) - 1));
    this.at = start + size * count;
    if (this.at > this.end) throw new RangeError("the message is too short for its type");
    return start;
  }

  /** CDR counts a final NUL. */
  private text(start: number, length: number): string {
    return decodeBytes(new Uint8Array(this.view.buffer, this.view.byteOffset + start, length)).replace(/\0$/, "");
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), this.littleEndian);
  }
}

/** A stream within a message. `read` goes on from where the one before it stopped, and fills a row. */
export interface MessagePart {
  kind: LogKind;
  keys: string[];
  read(message: MessageCursor, row: Float64Array): void;
}

const IMU: MessagePart = {
  kind: "imu",
  keys: IMU_KEYS,
  read(message, row) {
    message.skip(8, 4 + 9);
    for (let start = 0; start < 6; start += 3) {
      message.float64s(row, start, 3);
      // A covariance that begins with -1 says that the driver does not measure this.
      if (message.float64() === -1) row.fill(NaN, start, start + 3);
      message.skip(8, 8);
    }
  },
};

const NAV_SAT_FIX: MessagePart = {
  kind: "gnss",
  keys: ["lat", "lon", "height", "sigma_east", "sigma_north", "sigma_up", "status"],
  read(message, row) {
    row[6] = message.int8();
    message.skip(2);
    message.float64s(row, 0, 3);
    for (let axis = 0; axis < 3; axis++) {
      if (axis) message.skip(8, 3);
      row[3 + axis] = Math.sqrt(message.float64());
    }
    const isCovarianceUnknown = message.int8() === 0;
    if (isCovarianceUnknown) row.fill(NaN, 3, 6);
  },
};

const POSE: MessagePart = {
  kind: "poses",
  keys: ["x", "y", "z", "qx", "qy", "qz", "qw"],
  read: (message, row) => message.float64s(row, 0, 7),
};

const CHILD_POSE: MessagePart = {
  ...POSE,
  read(message, row) {
    message.skipString();
    POSE.read(message, row);
  },
};

const TWIST: MessagePart = {
  kind: "odometry",
  keys: ["vx", "vy", "vz", "wx", "wy", "wz"],
  read: (message, row) => message.float64s(row, 0, 6),
};

const TWIST_AFTER_COVARIANCE: MessagePart = {
  ...TWIST,
  read(message, row) {
    message.skip(8, 36);
    TWIST.read(message, row);
  },
};

/** By ROS 1's names; ROS 2 puts "msg/" before the last word. */
export const MESSAGE_PARTS = new Map<string, MessagePart[]>([
  ["sensor_msgs/Imu", [IMU]],
  ["sensor_msgs/NavSatFix", [NAV_SAT_FIX]],
  ["nav_msgs/Odometry", [CHILD_POSE, TWIST_AFTER_COVARIANCE]],
  ["geometry_msgs/PoseStamped", [POSE]],
  ["geometry_msgs/PoseWithCovarianceStamped", [POSE]],
  ["geometry_msgs/TransformStamped", [CHILD_POSE]],
  ["geometry_msgs/TwistStamped", [TWIST]],
  ["geometry_msgs/TwistWithCovarianceStamped", [TWIST]],
]);
