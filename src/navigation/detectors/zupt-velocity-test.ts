// An IMU cannot tell rest from a smooth cruise. Only the estimate can, and how much it is asked for depends on the past.
import type { Belief } from "../../estimation/belief.js";

/** In m/s. Above this estimated speed the body is never taken to be still, however uncertain the estimate. */
const FASTEST = 1.5;
/** In m/s. A speed with a smaller sigma is known well enough to tell rest from a crawl. */
const KNOWN = 0.08;
/** In m/s. A start that is faster may be a cruise. */
const UNDER_WAY = 0.25;

export interface SpeedSnapshot {
  /** Whether this quiet stretch may well be a cruise, so that rest must be proven. Null before the first. */
  isSuspect: boolean | null;
  /** An earlier position of the stretch, its sigma, and the seconds since. */
  mark: { position: number[]; sigma: number; age: number } | null;
}

export const NO_SPEED_STATE: SpeedSnapshot = { isSuspect: null, mark: null };

/**
 * Whether the estimate allows that a body with a quiet IMU is at rest. Updates `state`.
 *
 * @param seconds Since the last call.
 * @param hasChanged Whether the IMU has felt a change since, such as braking.
 * @param tolerance The speed that still counts as rest, as a sigma in m/s.
 */
export function allowsRest(
  state: SpeedSnapshot,
  belief: Belief,
  { seconds, hasChanged, tolerance }: { seconds: number; hasChanged: boolean; tolerance: number },
): boolean {
  const speed = Math.hypot(...belief.part("velocity"));
  const sigma = Math.hypot(Math.max(...belief.sigmas("velocity")), tolerance);
  if (hasChanged) state.mark = null;
  state.isSuspect = state.isSuspect === null ? speed > UNDER_WAY : state.isSuspect && !hasChanged;
  const average = averageSpeed(state, belief, seconds);
  const proves = (each: { speed: number; sigma: number }): boolean => each.sigma < KNOWN && each.speed < 2 * KNOWN;
  if (proves({ speed, sigma }) || proves(average)) state.isSuspect = false;
  // A cruise cannot end without a deceleration, even if an outage lets the sigma grow past the speed.
  if (speed > 5 * sigma) state.isSuspect = true;
  return !state.isSuspect && speed < Math.min(FASTEST, 3 * sigma);
}

/** While the velocity is constant, the way covered tells it far better than the estimate of one moment does. */
function averageSpeed(state: SpeedSnapshot, belief: Belief, seconds: number): { speed: number; sigma: number } {
  const position = belief.part("position");
  const sigma = Math.max(...belief.sigmas("position"));
  if (!state.mark || sigma < 0.5 * state.mark.sigma) state.mark = { position, sigma, age: 0 };
  const { mark } = state;
  mark.age += seconds;
  const way = Math.hypot(...position.map((each, i) => each - mark.position[i]));
  return { speed: way / mark.age, sigma: Math.hypot(sigma, mark.sigma) / mark.age };
}
