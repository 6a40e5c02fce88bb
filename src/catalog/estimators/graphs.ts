import * as z from "zod";
import { onlyKeys } from "../../core/checks.js";
import { Batch } from "../../graph/batch.js";
import { BATCH_KEYS } from "../../graph/chain/chain.js";
import { SlidingWindow, WINDOW_KEYS, type WindowSnapshot } from "../../graph/sliding-window.js";
import type { Rewind } from "../../navigation/backend.js";
import type { Loss } from "../../solver/model/loss.js";
import { estimator } from "../descriptor.js";
import { kind, optional, quantity } from "../fields.js";
import { error, representation } from "./fields.js";

export const window = estimator({
  schema: z.strictObject({
    type: kind("window", "A sliding window of states; causal."),
    error,
    representation,
    size: optional(z.int().min(2), "The most states that it keeps. Default: 10, unless seconds is given."),
    seconds: optional(quantity("s", "positive"), "The longest span that it keeps. Default: no limit."),
    firstEstimateJacobians: optional(
      z.boolean(),
      "Whether the Jacobians of a state in the prior stay at its first estimate, which keeps the covariance true in either error.",
      true,
    ),
  }),
  title: "Sliding window",
  isCausal: true,
  make(options) {
    const made = new SlidingWindow(onlyKeys(options, WINDOW_KEYS));
    const rewind = (losses?: ReadonlyMap<string, Loss>): Rewind<{ window: WindowSnapshot }> => {
      made.makeRewindable();
      return {
        save: () => ({ window: made.save() }),
        restore: (saved) => made.restore(saved.window, options.sensors ?? [], losses),
      };
    };
    return { estimator: made, rewind };
  },
});

export const batch = estimator({
  schema: z.strictObject({
    type: kind("batch", "All states at once, started from the filter."),
    error,
    representation,
  }),
  title: "Batch",
  isCausal: false,
  make(options) {
    const made = new Batch(onlyKeys(options, BATCH_KEYS));
    return { estimator: made, backward: made };
  },
});
