// Written by `npm run schema`. Do not edit. It is apart from the catalog so that --help loads no estimator.

export const ESTIMATOR_TITLES = {
  inekf: "Invariant filter",
  ukf: "Unscented filter",
  smoother: "Smoother",
  window: "Sliding window",
  batch: "Batch",
};
