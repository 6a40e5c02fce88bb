import { memoryFile } from "lienav/io";
import { expect, test } from "vitest";
import { openStreams } from "../../src/fuse/streams.js";
import { START, fixMessages, imuMessages, rosbag } from "../io/support/ros.js";

async function leverArmOf(z, settings: string[] = []) {
  const transforms = [{ frame: "base", child: "antenna", x: 0, y: 0, z }];
  const tf = { topic: "/tf_static", type: "tf2_msgs/TFMessage", sec: START, nsec: 0, transforms };
  const bag = memoryFile("a.bag", rosbag([tf, ...imuMessages(20), ...fixMessages(3)]));
  const { draft } = await openStreams(["a.bag"], settings, () => bag);
  return draft.config.sensors[draft.receiver].leverArm;
}

test("fuse takes the lever arm of /tf_static, unless it is 0 or the user gives one", async () => {
  expect(await leverArmOf(1.25)).toEqual([0, 0, 1.25]);
  expect(await leverArmOf(0)).toBeUndefined();
  expect(await leverArmOf(1.25, ["sensors.0.leverArm=[1,2,3]"])).toEqual([1, 2, 3]);
});
