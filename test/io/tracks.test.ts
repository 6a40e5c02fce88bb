import { writeTrack } from "lienav/io";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { near, read, rowOf, written } from "./support/logs.js";

const track = (columns, more = {}) => ({
  epoch: 1_700_000_000,
  time: Float64Array.of(0.000001, 0.9999999),
  columns: Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, Float64Array.from(values)])),
  ...more,
});
const GEODETIC = { lat: [-47.123456789, -47.2], lon: [8.5, 351], height: [400.125, -3] };
const text = (series, format) => written((sink) => writeTrack(sink, series, format));

test("TUM reads back, with a planar yaw as a quaternion", async () => {
  const spatial = track({ x: [1, 2], y: [3, 4], z: [5, 6], qw: [0.8, 1], qx: [0.6, 0], qy: [0, 0], qz: [0, 0] });
  expect(text(spatial, "tum")).toContain("\n1700000000.000001 1 3 5 0.6 0 0 0.8\n");
  expect(await read(text(spatial, "tum"), "poses")).toMatchObject(spatial);
  const planar = await read(text(track({ x: [1, 2], y: [3, 4], yaw: [Math.PI / 3, 0] }), "tum"), "poses");
  expect(rowOf(planar, 0)).toEqual(near([1, 3, 0, Math.sqrt(3) / 2, 0, 0, 0.5], 8));
});

test.each(["ellipsoid", "sea-level"])("GPX reads back with its heights above the %s", async (heightAbove) => {
  const log = await read(text(track(GEODETIC, { heightAbove }), "gpx"), "gnss");
  expect([log.heightAbove, ...log.time, ...rowOf(log, 0), log.columns.lon[1]]).toEqual([
    heightAbove,
    1e-6,
    1,
    -47.123456789,
    8.5,
    400.125,
    -9,
  ]);
});

test("GPX has no dates where the stamps are not calendar time", () => {
  expect(text(track(GEODETIC, { epoch: 20 }), "gpx")).not.toContain("<time>");
});

test("KML is well formed, and is absolute only for heights above sea level", () => {
  const kml = text(track(GEODETIC), "kml");
  new SaxesParser({ xmlns: true }).write(kml).close();
  expect(kml).toMatch(/above the WGS84 ellipsoid[^]*clampToGround[^]*\n8.5,-47.123456789,400.125\n-9,-47.2,-3\n/);
  expect(text(track(GEODETIC, { heightAbove: "sea-level" }), "kml")).toMatch(/above sea level[^]*absolute/);
});

test("GeoJSON is longitude first, and is cut at 180°", () => {
  expect(JSON.parse(text(track(GEODETIC), "geojson"))).toMatchObject({
    type: "Feature",
    properties: { heightAbove: "ellipsoid" },
    geometry: {
      type: "LineString",
      coordinates: [
        [8.5, -47.123456789, 400.125],
        [-9, -47.2, -3],
      ],
    },
  });
  expect(JSON.parse(text(track({ lat: [0, 4], lon: [179, -177], height: [0, 8] }), "geojson")).geometry).toEqual({
    type: "MultiLineString",
    coordinates: [
      [
        [179, 0, 0],
        [180, 1, 2],
      ],
      [
        [-180, 1, 2],
        [-177, 4, 8],
      ],
    ],
  });
});

test("a track without the format's columns is refused", () => {
  expect(() => text(track(GEODETIC), "tum")).toThrow("needs rows with x, y, qw");
  expect(() => text(track({ x: [1, 2] }), "kml")).toThrow("needs rows with lat, lon, height");
});
