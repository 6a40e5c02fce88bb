import { expect, test } from "vitest";
import { checkChoice, checkNonNegative, checkVector } from "../../src/core/checks.js";
import { EstimationError, InputError, LienavError } from "../../src/core/errors.js";
import { expectRefusal } from "../lie/support.js";

test("a vector needs the right number of finite numbers", () => {
  expect(() => checkVector(Float32Array.of(1, 2), 2, "The arm")).not.toThrow();
  expectRefusal(() => checkVector([1], 2, "The arm"), "wrong-size", /The arm needs 2 numbers, but has 1/);
  expectRefusal(() => checkVector(undefined, 2, "The arm"), "wrong-size", /none/);
  for (const bad of [NaN, Infinity, "2", null, undefined]) {
    expectRefusal(() => checkVector([1, bad], 2, "The arm"), "not-finite", /index 1/);
  }
});

test("zero counts as not negative", () => {
  expect(() => checkNonNegative(0, "The sigma")).not.toThrow();
  expectRefusal(() => checkNonNegative(-1e-300, "The sigma"), "out-of-range", /The sigma/);
  expectRefusal(() => checkNonNegative(NaN, "The sigma"), "not-finite");
});

test("a wrong choice lists the right ones", () => {
  expect(() => checkChoice("enu", ["enu", "ned"], "The frame")).not.toThrow();
  expectRefusal(() => checkChoice("ENU", ["enu", "ned"], "The frame"), "invalid-argument", /"ENU".*enu, ned/);
});

test("both kinds of error share a base, and keep their name and code", () => {
  const errors = [new InputError("file", "Unreadable."), new EstimationError("diverged", "Lost.")];
  for (const error of errors) expect(error).toBeInstanceOf(LienavError);
  expect(errors.map((error) => `${error.code} ${error}`)).toEqual([
    "file InputError: Unreadable.",
    "diverged EstimationError: Lost.",
  ]);
});
