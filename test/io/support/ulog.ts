import { bytesOf, concat, f32, range, u16, u32, u64, u8 } from "./logs.js";

export const message = (type, ...parts) => concat(u16(concat(parts).length), bytesOf(type), ...parts);
export const subscription = (id, name, instance = 0) => message("A", u8(instance), u16(id), bytesOf(name));
export const flags = (incompatible = 0, appendedAt = 0) => message("B", u64(0, incompatible, appendedAt, 0, 0));

export const ulog = (formats, messages, first = flags()) =>
  concat(
    bytesOf("ULog"),
    u8(1, 0x12, 0x35, 1),
    u64(0),
    first,
    formats.map((format) => message("F", bytesOf(format))),
    messages,
  );

export const COMBINED =
  "sensor_combined:uint64_t timestamp;float[3] gyro_rad;uint32_t gyro_integral_dt;int32_t accelerometer_timestamp_relative;float[3] accelerometer_m_s2;uint8_t[4] _padding0;";

export const combinedMessages = (count, from = 0) =>
  range(count, (i) =>
    message("D", u16(0), u64(20e6 + 4000 * (from + i)), f32(from + i, 0.5, -0.25), u32(4000, 0), f32(1, 2, -9.75)),
  );

export const imuUlog = (count) => ulog([COMBINED], [subscription(0, "sensor_combined"), ...combinedMessages(count)]);
