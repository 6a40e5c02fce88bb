// Compiled by packaging.test.ts, and never run.
import { bundle, Decoupled, euclideanManifold, interpolate, productManifold, Rn } from "../../src/lie/index.js";
import { SE2, SE23, SE3, SEK2, SEK3, SGal3, SO2, SO3, State } from "../../src/lie/index.js";
import type { LieGroup } from "../../src/lie/index.js";

const pose: SE3 = SE3.identity()
  .compose(SE3.exp(new Float64Array(6)))
  .inverse();
const inertial: SE23 = SE23.identity().compose(SEK3(2).identity());
pose.compose(SEK3(1).identity());
pose.compose(inertial); // refused
pose.compose(SE2.identity()); // refused
pose.compose(SO3.identity()); // refused
inertial.between(Decoupled.identity()); // refused
inertial.compose(SGal3.identity()); // refused
SO3.identity().compose(SO2.identity()); // refused
SO3.identity().compose(pose); // refused
SEK2(3).identity().compose(SEK2(4).identity()); // refused
Rn(2).identity().compose(Rn(3).identity()); // refused
interpolate(pose, SE2.identity(), 0.5); // refused
pose.plus([0, 0, 0, 0, 0, 0], "left"); // refused
SE3.from({ rotation: SO2.identity() }); // refused
export const speed = pose.velocity; // refused
export const groups: LieGroup[] = [SO2, SE3, SE23, Rn(3), Decoupled, bundle([SE3, SGal3])];

const robot = bundle({ pose: SE2, radii: Rn(2), arm: bundle([SO3, SE3]) }).identity();
export const heading: number = robot.get("pose").rotation.angle;
export const radii: Rn<2> = robot.members.radii;
export const hand: SE3 = robot.get("arm").get(1);
export const shoulder: SE3 = robot.get("arm").get(0); // refused
robot.get("leg"); // refused
robot.with("pose", pose); // refused
robot.compose(bundle({ pose: SE2 }).identity()); // refused
bundle([SO3, SE3])
  .identity()
  .compose(bundle([SE3, SO3]).identity()); // refused
bundle(groups).identity().get(7).log();

export const map: State<SEK3> = new State(inertial).withColumn([1, 2, 3]).withoutColumn(2);
new State(SO3.identity()).withColumn([1, 2, 3]); // refused
new State(pose).compose(new State(inertial)); // refused
new State(pose, { sigma: 1 }); // refused
export const pair: [SE3, number[]] = productManifold(SE3.manifold("world-axes"), euclideanManifold(2)).fromAmbient([]);
