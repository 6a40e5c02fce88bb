// A bag that SQLite 3 wrote with pages of 512 bytes, and that the zstd command packed with a checksum. It holds
// imuMessages(100) on /imu; the same on /packed, each message compressed by that command; fixMessages(3); and 5 poses
// on /odom, which are longer than a page. The table of topics has the columns of ROS 2 Jazzy.
import { readFileSync } from "node:fs";
import { decompress } from "fzstd";

export const SQLITE_BAG_ZSTD = new Uint8Array(readFileSync("test/fixtures/rosbag2/run_0.db3.zstd"));
export const SQLITE_BAG = decompress(SQLITE_BAG_ZSTD);
