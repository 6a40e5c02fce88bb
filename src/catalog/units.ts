import type { MathJsInstance } from "mathjs";
import { STANDARD_GRAVITY } from "../geodesy/wgs84.js";

/** A quantity begins with its number. */
export const QUANTITY_START = /^\s*[+-]?[\d.]/;

let loading: Promise<MathJsInstance> | undefined;

/** mathjs takes most of a second to load, so only a configuration that has a unit pays for it. */
async function loadMathjs(): Promise<MathJsInstance> {
  const { create, createUnitDependencies, unitDependencies } = await import("mathjs");
  const math = create({ createUnitDependencies, unitDependencies });
  math.createUnit("gn", { definition: `${STANDARD_GRAVITY} m/s^2`, prefixes: "short" });
  return math;
}

/** From a data sheet's spelling to mathjs's, which has no sqrt() in units and takes g for the gram. */
function forMathjs(text: string): string {
  return text
    .replace(/[µμ]/g, "u")
    .replace(/[°º]/g, " deg")
    .replace(/²/g, "^2")
    .replace(/³/g, "^3")
    .replace(/[·⋅]/g, "*")
    .replace(/(?:sqrt|√)\s*\(\s*([a-z]+)\s*\)|√([a-z]+)/gi, "$1$2^0.5")
    .replace(/(?<![a-z])([um]?)g(?![a-z])/g, "$1gn")
    .replace(/(?<![a-z])dps(?![a-z])/g, "deg/s");
}

/** A quantity such as "150 ug/sqrt(Hz)" as a number of `unit`; undefined if it is not of that kind. */
export async function convertQuantity(text: string, unit: string): Promise<number | undefined> {
  if (!QUANTITY_START.test(text) || text.length > 100) return undefined;
  const math = await (loading ??= loadMathjs());
  try {
    return math.unit(forMathjs(text)).toNumber(forMathjs(unit));
  } catch {
    return undefined;
  }
}
