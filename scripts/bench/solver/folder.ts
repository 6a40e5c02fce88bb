import path from "node:path";
import { type Figures, ROOT } from "../harness.js";

/** The folder of the public pose graphs and of Ladybug. */
export const PROBLEMS = process.env.LIENAV_PROBLEMS ?? path.join(ROOT, "../shared/data/problems");

export const NO_PROBLEMS: Figures = {
  ratios: {},
  measurements: {},
  notes: ["Set LIENAV_PROBLEMS to a folder with g2o/ and bal/; see docs/optimize.md."],
};
