import { LocalFrame } from "lienav";
import { describe, expect, test } from "vitest";
import {
  bytesOf,
  concat,
  gpx,
  messages,
  near,
  range,
  read,
  refusal,
  rowOf,
  sentence,
  stamps,
  table,
  u8,
  utc,
} from "./support/logs.js";

const PLACE = ["lat", "lon", "height"];
const DETAILS = ["sigma_east", "sigma_north", "sigma_up", "v_east", "v_north", "v_up"];
const NOON = utc("2024-05-01T12:00:00");

describe("NMEA", () => {
  const gga = (time, { talker = "GP", quality = 1, heights = "1000.0,M,50.0,M" } = {}) =>
    sentence(`${talker}GGA,${time},4730.0000,S,00815.0000,W,${quality},08,1.5,${heights},,`);
  const rmc = (time, date = "010524", status = "A") =>
    sentence(`GPRMC,${time},${status},4730.0000,S,00815.0000,W,10.0,90.0,${date},,`);
  const nmea = (...sentences) => read(sentences.join(""), "gnss");

  test("the sentences of an epoch make one fix, whose height is above the ellipsoid", async () => {
    const log = await nmea(
      rmc("120000.25"),
      gga("120000.25"),
      rmc("120001.25"),
      sentence("GNGST,120000.25,1,,,,0.1,0.2,0.3"),
      gga("120001.25"),
    );
    expect([log.format, log.heightAbove, ...stamps(log)]).toEqual(["nmea", "ellipsoid", NOON + 0.25, NOON + 1.25]);
    expect(rowOf(log, 0, [...PLACE, ...DETAILS])).toEqual(
      near([-47.5, -8.25, 1050, 0.2, 0.1, 0.3, 18520 / 3600, 0, NaN]),
    );
    expect(log.columns.sigma_east[1]).toBe(3);
  });

  test.each([
    ["GGA before RMC", [gga("235959"), rmc("235959", "300424"), gga("000000"), rmc("000000"), gga("000001")]],
    ["a date only after it", [gga("235959"), gga("000000"), gga("000001"), sentence("GPZDA,000001,01,05,2024,00,00")]],
    ["a date only before it", [sentence("GPZDA,235958,30,04,2024,,"), gga("235959"), gga("000000"), gga("000001")]],
    [
      "a guessed date before the first fix",
      [rmc("120000", "060180", "V"), gga("235959"), gga("000000"), rmc("000000"), gga("000001")],
    ],
  ])("midnight is one day later, with %s", async (_, sentences) => {
    expect(stamps(await nmea(...sentences))).toEqual([-1, 0, 1].map((t) => NOON - 43200 + t));
  });

  test("binary, prefixes, bad checksums and epochs without a fix are passed over", async () => {
    const binary = u8(0xb5, 0x62, 1, 7, 0, 0, 36, 0, 255, 10, 36);
    const text = [
      rmc("120000"),
      gga("120000").trim(),
      `NMEA,${gga("120001")}`,
      gga("120002").replace("4730", "4731"),
      gga("120003", { quality: 0 }),
      gga("120004", { quality: 6 }),
      gga("120005").slice(0, 56),
    ];
    const log = await read(concat(text.flatMap((part) => [binary, bytesOf(part)])), "gnss");
    expect(stamps(log)).toEqual([NOON, NOON + 1]);
    expect(messages(log)).toMatch(/2 sentences left out.*wrong checksum.*\n.*2 rows without/);
  });

  test("the combined solution wins over one constellation's, and GNS is read", async () => {
    const own = (talker, heights) => gga("120000", { talker, heights });
    const log = await nmea(
      own("GL", "1,M,0,M"),
      own("GN", "2,M,0,M"),
      own("GA", "3,M,0,M"),
      sentence("GNGNS,120001,4730.0,N,00815.0,E,NR,09,1.0,7.0,3.0,,"),
    );
    expect([...log.columns.height, log.columns.sigma_east[1], log.columns.lat[1]]).toEqual([2, 10, 0.02, 47.5]);
    expect([stamps(log)[0], messages(log)]).toEqual([43200, expect.stringContaining("since midnight")]);
  });

  test("what a receiver leaves out is said", async () => {
    expect((await nmea(gga("120000", { heights: "1000.0,M,,M" }))).heightAbove).toBe("sea-level");
    expect(messages(await nmea(rmc("120000")))).toMatch("has no heights");
    expect((await nmea(gga("120000").replace(/\*../, ""))).columns.height[0]).toBe(1050);
    expect(await refusal(nmea(gga("120000", { quality: 0 })))).toMatch("no GGA, GNS, RMC or GLL sentence with a fix");
  });
});

describe("RTKLIB", () => {
  const NAMES = "height(m) Q ns sdn(m) sde(m) sdu(m) sdne(m) sdeu(m) sdun(m) age(s) ratio";
  const REST = "400.1234   1  12   0.0100   0.0200   0.0300   0.0000   0.0000   0.0000   0.00    9.9";
  const pos = (system, ...rows) => table(`%  ${system}  latitude(deg) longitude(deg) ${NAMES}`, ...rows);

  test.each([
    ["GPS time", pos("GPST", `2024/05/01 12:00:18.500  -0.510000000  8.250000000 ${REST}`)],
    ["UTC", pos("UTC", `2024/05/01 12:00:00.500  -0.510000000  8.250000000 ${REST}`)],
    ["Japanese time", pos("JST", `2024/05/01 21:00:00.500  -0.510000000  8.250000000 ${REST}`)],
    ["weeks and commas", pos("GPST", `2312 302418.500 -0.51 8.25 ${REST}`).replace(/(?<!%| ) +/g, ",")],
    [
      "minutes and seconds",
      table(`%  UTC  latitude(d'") longitude(d'") ${NAMES}`, `2024/05/01 12:00:00.500  -0 30 36.0  8 15 00.0 ${REST}`),
    ],
    ["no header", table(`2024/05/01 12:00:18.500  -0.510000000  8.250000000 ${REST}`)],
  ])("with %s", async (_, text) => {
    const log = await read(text, "gnss");
    expect([log.format, ...stamps(log), ...rowOf(log, 0)]).toEqual([
      "rtklib",
      NOON + 0.5,
      ...near([-0.51, 8.25, 400.1234, 0.02, 0.01, 0.03]),
    ]);
  });

  test("the end of a week is 0.1 s before the next; rows without a solution or cut short go", async () => {
    const rows = ["2312 604799.900", "2313 0.000", "2313 0.100", "2313 0.200"].map(
      (time) => `${time} 47.0 8.0 ${REST}`,
    );
    const log = await read(
      `% (lat/lon/height=WGS84/geodetic,Q=1:fix)\n${pos("GPST", ...rows.with(2, rows[2].replace("   1  ", "   0  ")))}`.slice(
        0,
        -70,
      ),
      "gnss",
    );
    expect([log.time.length, log.time[1] - log.time[0], log.heightAbove]).toEqual([
      2,
      expect.closeTo(0.1, 9),
      "sea-level",
    ]);
    expect(messages(log)).toMatch("line 6: cut short");
  });

  test("ECEF positions, covariances and velocities turn into the local axes", async () => {
    // On the equator at 45° east, up is (1, 1, 0)/√2, east is (-1, 1, 0)/√2 and north is z.
    const header =
      "%  UTC x-ecef(m) y-ecef(m) z-ecef(m) Q ns sdx(m) sdy(m) sdz(m) sdxy(m) sdyz(m) sdzx(m) age(s) ratio vx(m/s) vy(m/s) vz(m/s)";
    const x = (6378137 + 100) / Math.SQRT2;
    const log = await read(table(header, `2024/05/01 12:00:00 ${x} ${x} 0 1 9 2 2 5 -1 0 0 0 0 1 3 7`), "gnss");
    expect(rowOf(log, 0)).toEqual(near([0, 45, 100, Math.sqrt(5), 5, Math.sqrt(3), Math.SQRT2, 7, 2 * Math.SQRT2], 6));
  });

  test("a baseline is local", async () => {
    const log = await read(
      table(
        "%  UTC e-baseline(m) n-baseline(m) u-baseline(m) Q ns sde(m) sdn(m) sdu(m)",
        "2024/05/01 12:00:00 1 2 3 1 9 4 5 6",
      ),
      "gnss",
    );
    expect(rowOf(log, 0, ["x", "y", "z", ...DETAILS.slice(0, 3)])).toEqual([1, 2, 3, 4, 5, 6]);
  });
});

describe("GPX", () => {
  const point = (second, inside = "<ele>400</ele>", place = 'lat="47.5" lon="-8.25"') =>
    `<trkpt ${place}>${inside}<time>2024-05-01T12:00:0${second}Z</time></trkpt>`;

  test("timed track points are read in time order, above sea level unless the geoid is given", async () => {
    const others = [
      '<trkpt lat="1" lon="1"/>',
      point(4, "<ele>1</ele><fix>none</fix>"),
      point(5).replaceAll("trkpt", "wpt"),
    ];
    const log = await read(
      gpx([point(9), point("1.5", "<ele> 7 </ele><extensions><x:ele>0</x:ele></extensions>"), ...others]),
      "gnss",
    );
    expect([log.heightAbove, ...stamps(log), ...rowOf(log, 0)]).toEqual([
      "sea-level",
      NOON + 1.5,
      NOON + 9,
      47.5,
      -8.25,
      7,
    ]);
    expect(messages(log)).toMatch("1 point without a time");
    const withGeoid = await read(gpx([point(0, "<ele>1000</ele><geoidheight>50</geoidheight><hdop>2</hdop>")]), "gnss");
    expect([withGeoid.heightAbove, ...rowOf(withGeoid, 0, ["height", "sigma_east"])]).toEqual(["ellipsoid", 1050, 4]);
  });

  test("a file that is cut short gives its whole points", async () => {
    const log = await read(gpx(range(3, point)).slice(0, -40), "gnss");
    expect([log.time.length, messages(log)]).toEqual([2, expect.stringContaining("is cut short")]);
  });

  test("deep nesting is refused, and entities are not expanded", async () => {
    expect(await refusal(read(gpx(["<a>".repeat(1e5)]), "gnss"))).toMatch(/^too-large.*64 levels/);
    const declared = gpx([point(0, "<ele>&h;</ele>"), "<name>A & B</name>", point(1)]).replace(
      "\n",
      '<!DOCTYPE gpx [<!ENTITY h "5">]>',
    );
    expect(Array.from((await read(declared, "gnss")).columns.height)).toEqual([400]);
  });

  test("a track across the equator and longitude 180° is continuous", async () => {
    const log = await read(
      gpx([point(0, "", 'lat="-0.00001" lon="179.99999"'), point(1, "", 'lat="0.00001" lon="-179.99999"')]),
      "gnss",
    );
    expect(new LocalFrame(rowOf(log, 0, PLACE)).fromGeodetic(rowOf(log, 1, PLACE))).toEqual(near([2.226, 2.211, 0], 2));
  });
});
