import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  ecefToGeodetic,
  ecefToGeodeticJacobian,
  geodeticToEcef,
  geodeticToEcefJacobian,
  LocalFrame,
  normalGravity,
  WGS84,
} from "lienav";
import { expectClose, expectRefusal } from "../lie/support.js";

const { cases } = JSON.parse(readFileSync(new URL("../vectors/geodesy.json", import.meta.url), "utf8"));
const POLAR_RADIUS = 6356752.314245179;

function expectSamePlace([latitude, longitude, height], expected) {
  const turn = ((longitude - expected[1] + 540) % 360) - 180;
  expectClose([latitude, turn * Math.cos((latitude * Math.PI) / 180)], [expected[0], 0], 1e-13);
  expectClose(height, expected[2], 1e-8 + 1e-15 * Math.abs(height));
}

describe.each(cases)("reference point $geodetic", ({ origin, geodetic, ecef, enu }) => {
  test("to ECEF and back", () => {
    expectClose(geodeticToEcef(geodetic), ecef, 1e-8);
    expectSamePlace(ecefToGeodetic(ecef), geodetic);
  });

  test.each([
    ["enu", enu],
    ["ned", [enu[1], enu[0], -enu[2]]],
  ])("to %s and back", (axes, local) => {
    const frame = new LocalFrame(origin, axes);
    expectClose(frame.fromGeodetic(geodetic), local, 1e-8);
    expectClose(frame.toEcef(local), ecef, 1e-8);
    expectSamePlace(frame.toGeodetic(local), geodetic);
  });
});

test("round trips hold from deep in the Earth to beyond the navigation satellites", () => {
  const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
  const latitudes = fc.oneof(between(-90, 90), fc.constantFrom(90, -90, 90 - 1e-9, 1e-12));
  const points = fc.tuple(latitudes, between(-180, 180), fc.constantFrom(-6e6, -400, 0, 9e3, 4e5, 4e7));
  const returns = (geodetic) => expectSamePlace(ecefToGeodetic(geodeticToEcef(geodetic)), geodetic);
  fc.assert(fc.property(points, returns), { seed: 1, numRuns: 500 });
});

test("the poles have longitude 0", () => {
  expectClose(ecefToGeodetic([-0, 0, POLAR_RADIUS + 10]), [90, 0, 10], 1e-8);
  expectClose(ecefToGeodetic([0, 0, -POLAR_RADIUS]), [-90, 0, 0], 1e-8);
});

test("a track is continuous across longitude 180°", () => {
  const frame = new LocalFrame([0, 180, 0]);
  const east = WGS84.semiMajorAxis * Math.sin((0.001 * Math.PI) / 180);
  expectClose(
    [179.999, -179.999, 180.001].map((lon) => frame.fromGeodetic([0, lon, 0])[0]),
    [-east, east, east],
    1e-8,
  );
});

test("a conversion can write over its input", () => {
  const frame = new LocalFrame([48, 11, 500]);
  const point = Float64Array.of(100, -200, 30);
  expect(frame.toGeodetic(point, point)).toBe(point);
  expectClose(point, frame.toGeodetic([100, -200, 30]), 0);
  expectClose(frame.fromEcef(geodeticToEcef(point, point), point), [100, -200, 30], 1e-8);
});

describe.each([[[48, 11, 500]], [[-89.9, 179.99, -30]], [[0, -70, 4e5]]])("Jacobians at %j", (geodetic) => {
  function differences(convert, point, steps) {
    const columns = steps.map((step, j) => {
      const [ahead, behind] = [step, -step].map((h) => convert(point.with(j, point[j] + h)));
      return ahead.map((value, i) => (value - behind[i]) / (2 * step));
    });
    return new Matrix(columns).transpose().to2DArray();
  }

  test.each(["enu", "ned"])("match central differences, in ECEF and %s", (axes) => {
    const frame = new LocalFrame([40, 20, 0], axes);
    const [ecef, local] = [geodeticToEcef(geodetic), frame.fromGeodetic(geodetic)];
    const [degrees, metres] = [
      [1e-3, 1e-3, 100],
      [0.5, 0.5, 0.5],
    ];
    expectClose(geodeticToEcefJacobian(geodetic), differences(geodeticToEcef, geodetic, degrees), 2e-5);
    expectClose(
      frame.fromGeodeticJacobian(geodetic),
      differences((p) => frame.fromGeodetic(p), geodetic, degrees),
      2e-5,
    );
    expectClose(ecefToGeodeticJacobian(ecef), differences(ecefToGeodetic, ecef, metres), 1e-8);
    expectClose(
      frame.toGeodeticJacobian(local),
      differences((p) => frame.toGeodetic(p), local, metres),
      1e-8,
    );
    expectClose(
      frame.localFromEcef,
      differences((p) => frame.fromEcef(p), ecef, metres),
      1e-8,
    );
    expectClose(
      frame.ecefFromLocal,
      differences((p) => frame.toEcef(p), local, metres),
      1e-8,
    );
  });

  test("are each other's inverse", () => {
    const product = new Matrix(geodeticToEcefJacobian(geodetic)).mmul(ecefToGeodeticJacobian(geodeticToEcef(geodetic)));
    expectClose(product.to2DArray(), Matrix.eye(3).to2DArray());
  });
});

describe("normal gravity", () => {
  /** The size of the gradient of the ellipsoid's potential, from its zonal harmonics and its spin. */
  function fromPotential(latitude, height) {
    const { semiMajorAxis: a, flattening: f, gravitationalParameter: gm, rotationRate } = WGS84;
    const [e2, j2] = [f * (2 - f), 1.082629821313e-3];
    const potential = (x, z) => {
      const r = Math.hypot(x, z);
      const legendre = [1, z / r];
      for (let n = 2; n <= 8; n++)
        legendre.push((((2 * n - 1) * z * legendre[n - 1]) / r - (n - 1) * legendre[n - 2]) / n);
      const zonal = (n) => (3 * (-e2) ** n * (1 - n + (5 * n * j2) / e2)) / ((2 * n + 1) * (2 * n + 3));
      const sum = [1, 2, 3, 4].reduce((total, n) => total + zonal(n) * (a / r) ** (2 * n) * legendre[2 * n], 1);
      return (gm / r) * sum + (rotationRate * x) ** 2 / 2;
    };
    const [x, , z] = geodeticToEcef([latitude, 0, height]);
    return Math.hypot(potential(x + 50, z) - potential(x - 50, z), potential(x, z + 50) - potential(x, z - 50)) / 100;
  }

  test.each([0, 1e3, 1e4, 1e5, 2e7])("at %d m is the gradient of the potential", (height) => {
    for (const latitude of [-90, -30, 0, 45, 70]) {
      expectClose(normalGravity(latitude, height), fromPotential(latitude, height), 2e-9);
    }
  });

  test("has WGS84's published values at the equator and the poles", () => {
    expectClose([normalGravity(0), normalGravity(90)], [9.7803253359, 9.8321849379], 1e-10);
  });
});

test("bad points are refused with the cause", () => {
  expectRefusal(() => geodeticToEcef([151.2, -33.9, 0]), "out-of-range", /latitude is 151.2/);
  expectRefusal(() => new LocalFrame([48, 11]), "wrong-size");
  expectRefusal(() => new LocalFrame([48, 11, 0], "nwu"), "invalid-argument");
  expectRefusal(() => new LocalFrame([48, 11, 0]).toGeodetic([0, NaN, 0]), "not-finite");
  expectRefusal(() => ecefToGeodetic([4100, 800, 4700]), "out-of-range", /metres/);
  expectRefusal(() => ecefToGeodeticJacobian([0, 0, POLAR_RADIUS]), "out-of-range", /pole/);
  expectRefusal(() => normalGravity(NaN), "not-finite");
  expectRefusal(() => normalGravity(45, -4e5), "out-of-range");
});
