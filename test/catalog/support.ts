import { expect } from "vitest";

export const codes = ({ findings }) => findings.map(({ code }) => code);
export const free = (value, sigma) => ({ value, sigma });

export function expectFound({ calibration }, name, truth, sigmaBelow) {
  const [value, sigma] = [calibration[name].value, calibration[name].sigma].map((each) => [each].flat());
  [truth].flat().forEach((each, i) => expect(Math.abs(value[i] - each)).toBeLessThan(3.5 * sigma[i]));
  expect(Math.max(...sigma)).toBeLessThan(sigmaBelow);
}
