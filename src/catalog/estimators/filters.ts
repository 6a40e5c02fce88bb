import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { FILTER_KEYS, InvariantEkf } from "../../filter/invariant-ekf.js";
import { Smoother } from "../../filter/smoother.js";
import { UNSCENTED_KEYS, UnscentedFilter } from "../../filter/unscented-filter.js";
import type { GroupElement } from "../../lie/group.js";
import type { Backend } from "../../navigation/backend.js";
import { filterRewind } from "../../navigation/filter-rewind.js";
import { estimator } from "../descriptor.js";
import { kind, optional } from "../fields.js";
import { error, representation } from "./fields.js";

const reset = optional(z.boolean(), "Whether the covariance is carried to the corrected state after an update.", true);
const maxIterations = optional(
  z.int().min(1).max(100),
  "The most linearisations of one update; 1 gives the textbook filter.",
  20,
);
const filterFields = { error, representation, reset, maxIterations };

const backendOf = (filter: InvariantEkf<GroupElement>): Backend => ({
  estimator: filter,
  rewind: () => filterRewind(filter),
});

export const inekf = estimator({
  schema: z.strictObject({
    type: kind("inekf", "The invariant extended Kalman filter; causal.").default("inekf"),
    ...filterFields,
  }),
  title: "Invariant filter",
  isCausal: true,
  make: (options) => backendOf(new InvariantEkf(onlyKeys(options, FILTER_KEYS))),
});

export const ukf = estimator({
  schema: z.strictObject({ type: kind("ukf", "The unscented filter; causal."), error, representation, reset }),
  title: "Unscented filter",
  isCausal: true,
  make: (options) => backendOf(new UnscentedFilter(onlyKeys(options, UNSCENTED_KEYS))),
});

export const smoother = estimator({
  schema: z.strictObject({ type: kind("smoother", "The invariant filter, then a backward pass."), ...filterFields }),
  title: "Smoother",
  isCausal: false,
  make(options) {
    const made = new Smoother(onlyKeys(options, FILTER_KEYS));
    return { estimator: made, backward: made };
  },
});
