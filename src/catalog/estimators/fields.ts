// The keys that several estimators have.
import * as z from "zod";
import { optional } from "../fields.js";

export const error = optional(
  z.enum(["left-invariant", "right-invariant"]),
  "The error that is linearised: in body axes (left-invariant) or in world axes (right-invariant). " +
    "It counts in a filter without reset, and in a window without first-estimate Jacobians.",
  "right-invariant",
);
export const representation = optional(
  z.enum(["SE23", "decoupled"]),
  "The motion's own group (SE23), or its rotation and vectors as separate groups (decoupled).",
  "SE23",
);
