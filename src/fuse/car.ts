// How the IMU sits in a car, from the direction in which it travels.
import { InputError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import { median } from "../core/statistics.js";
import { SO3 } from "../lie/groups/so3.js";
import { dot } from "../linalg/vectors.js";
import type { ConfigSearch } from "./config-search.js";

/** In m/s: the least speed, and the largest sigma of the velocity as a share of it, at which its direction counts. */
const LEAST_SPEED = 1;
const LARGEST_DOUBT = 0.25;
/** Seconds of such travel that are needed. */
const LEAST_TRAVEL = 5;
/** In radians. A body whose direction of travel usually strays by more than this is no car. */
const LARGEST_STRAY = 0.15;
/** The priors about the first guess, in radians and metres. The roll of the car about its way cannot show. */
const MOUNTING_SIGMA = 0.05;
const AXLE_SIGMA = 1;
/** In radians: about the sideslip of a car in an ordinary bend. */
const SURE_HEADING = 0.02;
/** In m/s: the slip that is allowed while the mounting is estimated, and those that are then tried. */
const FIRST_SLIP = 0.2;
const SLIPS = [0.03, 0.1, 0.3, 1];

const unit = (vector: number[]): number[] => vector.map((each) => each / Math.hypot(...vector));
const middle = (vectors: number[][]): number[] => [0, 1, 2].map((axis) => median(vectors.map((each) => each[axis])));

interface Travel {
  /** From the car's axes (x forward, z up) to the IMU's. */
  imuFromCar: SO3;
  /** In radians: the median angle between the velocity and the car's x axis. */
  stray: number;
  seconds: number;
  /** In radians: the least sigma of the heading, which is also that of the direction of travel in the IMU's axes. */
  doubt: number;
}

/** From a run without the constraint. */
async function findTravel(search: ConfigSearch): Promise<Travel> {
  const [ways, ups]: number[][][] = [[], []];
  let doubt = Infinity;
  const { interval } = search.evaluator.excerpt.motion;
  const stride = Math.ceil(0.25 / interval);
  await search.estimate({}, (row, belief) => {
    if (row % stride) return;
    const speed = Math.hypot(...belief.part("velocity"));
    if (speed < LEAST_SPEED || Math.max(...belief.sigmas("velocity")) > LARGEST_DOUBT * speed) return;
    const imuFromWorld = SO3.fromQuaternionWxyz(belief.part("attitude")).inverse();
    ways.push(unit(imuFromWorld.act(belief.part("velocity"))));
    doubt = Math.min(doubt, belief.sigmas("attitude")[2]);
    ups.push(imuFromWorld.act([0, 0, 1]));
  });
  doubt = Math.hypot(doubt, search.headingAmbiguity);
  const seconds = ways.length * stride * interval;
  const advice = "Leave out --platform car, or add a no-slip sensor with its mounting to the configuration.";
  if (seconds < LEAST_TRAVEL) {
    const found = `it travels clearly for ${rounded(seconds, 2)} s, and that takes ${LEAST_TRAVEL} s at ${LEAST_SPEED} m/s or more`;
    throw new InputError("file", `The log does not show how the IMU sits in the car: ${found}. ${advice}`);
  }
  const forward = unit(middle(ways));
  const stray = median(ways.map((way) => Math.acos(Math.min(1, Math.abs(dot(way, forward))))));
  if (!(stray < LARGEST_STRAY + doubt)) {
    const found = `its direction of travel strays by ${rounded((stray * 180) / Math.PI, 2)}° in the IMU's axes`;
    throw new InputError("file", `This does not move like a car with a fixed IMU: ${found}. ${advice}`);
  }
  const upward = middle(ups);
  const up = unit(upward.map((each, axis) => each - dot(upward, forward) * forward[axis]));
  const left = [0, 1, 2].map((i) => up[(i + 1) % 3] * forward[(i + 2) % 3] - up[(i + 2) % 3] * forward[(i + 1) % 3]);
  return { imuFromCar: SO3.fromMatrix([0, 1, 2].map((i) => [forward[i], left[i], up[i]])), stray, seconds, doubt };
}

/** "7.1° from the IMU's -x". */
function describeDirection(direction: number[]): string {
  const largest = Math.max(...direction.map(Math.abs));
  const axis = direction.findIndex((each) => Math.abs(each) === largest);
  const off = Number(((Math.acos(Math.min(1, largest)) * 180) / Math.PI).toFixed(1));
  return `${off}° from the IMU's ${direction[axis] < 0 ? "-" : ""}${"xyz"[axis]}`;
}

/** Adds the constraint of no slip, with the mounting and the point that does not slip as the filter finds them. */
export async function decideCar(search: ConfigSearch): Promise<void> {
  const { draft } = search;
  if (draft.config.sensors.some(({ type }) => type === "no-slip")) return;
  const { imuFromCar, stray, seconds, doubt } = await findTravel(search);
  const [key, type] = [`sensors.${draft.config.sensors.length}`, "no-slip"];
  const priors = {
    mounting: { value: imuFromCar.log(), sigma: MOUNTING_SIGMA },
    leverArm: { value: [0, 0, 0], sigma: AXLE_SIGMA },
  };
  const belief = await search.estimate({ [key]: { type, ...priors, sigma: FIRST_SLIP } });
  const estimated = (name: string, decimals: number): number[] =>
    belief.part(`${type}.${name}`).map((each) => Number(each.toFixed(decimals)));
  const [mounting, leverArm] = [estimated("mounting", 4), estimated("leverArm", 2)];

  let [sigma, least] = [[FIRST_SLIP, FIRST_SLIP], Infinity];
  for (const axis of [1, 0]) {
    for (const trial of SLIPS.map((slip) => sigma.with(axis, slip))) {
      const cost = await search.cost({ [key]: { type, mounting, leverArm, sigma: trial } });
      if (cost < least) [sigma, least] = [trial, cost];
    }
  }
  const forward = describeDirection(SO3.exp(mounting).act([1, 0, 0]));
  const gain = rounded((await search.cost({})) - least);
  draft.decide({
    subject: "mounting",
    choice: `The car points ${forward}, and slips by ${sigma[0]} m/s sideways and ${sigma[1]} m/s vertically at [${leverArm.join(", ")}] m.`,
    evidence: `In ${Math.round(seconds)} s of travel it usually keeps within ${rounded((stray * 180) / Math.PI, 2)}° of that direction. The constraint changes the log-likelihood of the fixes by ${gain}.`,
    // As a constant, a mounting that rests on an unsure heading would make that heading seem sure.
    settings: {
      [key]: {
        type,
        mounting: doubt > SURE_HEADING ? { value: mounting, sigma: rounded(2 * doubt, 2) } : mounting,
        leverArm,
        sigma,
      },
    },
  });
}
