// The JSON Schemas: that they are current, agree with the product, and agree with the docs.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../../scripts/write-schema.js";
import { checkConfig } from "../../src/config/parse.js";
import { checkScenario } from "../../src/simulate/scenario.js";
import { drive } from "../../src/models/simulated/paths.js";
import { blocksOf, codeIn, readPage, rowsOf } from "../support/markdown.js";
import { runOn, scenario } from "../support/scenario.js";
import { Ajv, SCHEMAS, schemaFaults } from "../support/schemas.js";

const { motion, sensors, estimator } = SCHEMAS.run.properties;
const variantOf = (union, type) => union.oneOf.find(({ properties }) => properties.type.const === type);
const isEstimated = ({ properties }) => properties?.walk !== undefined;
const objectsOf = (node) => (node.properties ? [node] : (node.oneOf ?? node.anyOf ?? []).flatMap(objectsOf));

/** Every key below a node, by its dotted path. */
function keysOf(node, prefix = "", isNeeded = true) {
  return objectsOf(node.items?.oneOf ? node.items : node).flatMap((object) =>
    Object.entries(object.properties).flatMap(([name, schema]) => {
      const isRequired = object.required?.includes(name) ?? false;
      const key = { path: prefix + name, schema, isRequired, isNeeded: isNeeded && isRequired, owner: object };
      return [key, ...keysOf(schema, `${key.path}.`, key.isNeeded)];
    }),
  );
}

/** Those that hold a value. The keys of an estimated parameter are the same everywhere. */
const leavesOf = (node) =>
  keysOf(node).filter(({ schema, owner }) => !isEstimated(owner) && objectsOf(schema).every(isEstimated));

test("the committed schemas and types are those of the code", async () => {
  for (const [file, text] of Object.entries(await generatedFiles()))
    expect(readPage(file).replaceAll("\r\n", "\n") === text, `${file}: npm run schema`).toBe(true);
});

test.each(["run", "scenario"])(
  "the %s schema is valid, and gives every key a description and a valid default",
  (name) => {
    const ajv = new Ajv({ strictKeywords: true });
    expect(ajv.compile(SCHEMAS[name]).errors).toBe(null);
    const keys = keysOf(SCHEMAS[name]);
    expect(keys.length).toBeGreaterThan(50);
    for (const { path, schema, isRequired } of keys) {
      expect(schema.description, path).toMatch(/\.$/);
      const defaults = Number("default" in schema) + Number(schema.description.includes("Default: "));
      expect(defaults, path).toBe(isRequired ? 0 : 1);
      if ("default" in schema) expect(ajv.validate(schema, schema.default), path).toBe(true);
    }
  },
);

test.each(["inekf", "window"])("stating every default of the schema changes nothing for the %s", async (type) => {
  const { logs } = scenario(drive({ departure: 3 }), { duration: 6, rate: 20 });
  const stated = (node, given) => {
    const defaults = Object.entries(node.properties).map(([key, schema]) => [key, schema.default]);
    return { ...Object.fromEntries(defaults), ...given };
  };
  const plain = {
    motion: { type: "imu", file: "imu.csv" },
    sensors: [{ type: "gnss", file: "gnss.csv" }, { type: "stillness" }, { type: "no-slip" }],
    estimator: { type },
    initial: { position: [0, 0, 0], attitude: { yaw: 0.6 } },
  };
  const values = SCHEMAS.run.properties.initial.oneOf[1];
  const full = {
    motion: stated(variantOf(motion, "imu"), plain.motion),
    sensors: plain.sensors.map((sensor) => stated(variantOf(sensors.items, sensor.type), sensor)),
    estimator: stated(variantOf(estimator, type), plain.estimator),
    initial: stated(values, { ...plain.initial, sigma: stated(values.properties.sigma) }),
  };
  const [a, b] = [await runOn(logs, plain), await runOn(logs, full)];
  expect(a.summary.sensors.stillness.used).toBeGreaterThan(0);
  expect(b.trajectory).toEqual(a.trajectory);
});

describe("the docs", () => {
  const pages = ["README.md", ...readdirSync(new URL("../../docs", import.meta.url)).map((name) => `docs/${name}`)];
  const texts = pages.filter((name) => name.endsWith(".md")).map(readPage);
  const rows = ["docs/configuration.md", "docs/models.md"].flatMap((name) => rowsOf(readPage(name)));
  /** As "key", "key!" if it is bold, and "key†" if it may be estimated. */
  const marked = (cell) =>
    Array.from(cell.matchAll(/(\*\*)?`([^`]+)`\**(†?)/g), ([, bold, key, dagger]) => key + (bold ? "!" : "") + dagger);
  const markedKey = ({ path, isNeeded, schema }) =>
    path + (isNeeded ? "!" : "") + (objectsOf(schema).some(isEstimated) ? "†" : "");
  const common = (of) => rows.filter(({ Of }) => Of === of).flatMap(({ Key }) => marked(Key));

  test("the samples name the schema, and they and the fragments are valid", async () => {
    const sample = JSON.parse(readPage("data/sample/run.json"));
    expect(JSON.parse(readPage(`data/sample/${sample.$schema}`))).toEqual(SCHEMAS.run);
    const json = texts.flatMap((text) => blocksOf(text, "json")).map((text) => JSON.parse(text));
    const yaml = texts.flatMap((text) => blocksOf(text, "yaml"));
    for (const { $schema } of json.filter((block) => block.motion))
      expect($schema).toBe("./node_modules/lienav/schema/run.schema.json");
    for (const text of yaml) expect(text).toContain("$schema=./node_modules/lienav/schema/run.schema.json");
    const configs = [sample, ...json, ...yaml.map((text) => parse(text))].flatMap((block) => {
      if (block.motion) return block;
      if (block.attitude) return { ...sample, initial: block };
      return block.type ? { ...sample, sensors: [block] } : [];
    });
    expect(configs.length).toBeGreaterThan(8);
    for (const config of configs) {
      expect(schemaFaults("run", config)).toEqual([]);
      await checkConfig(config);
    }
  });

  test.each([
    ["motion", motion],
    ["sensor", sensors.items],
    ["estimator", estimator],
  ])("each type of %s is listed with exactly its keys", (role, union) => {
    for (const variant of union.oneOf) {
      const { type, file } = variant.properties;
      const row = rows.find(
        (each) => each["`type`"] === `\`${type.const}\`` && each.heading.toLowerCase().includes(role),
      );
      const shared = [
        ...(file ? common("Every log") : []),
        ...(role === "sensor" ? common("Every sensor") : []),
        ...(role === "sensor" && file ? common("Every sensor with a log").map((key) => `${key}†`) : []),
      ];
      const keys = leavesOf(variant).filter(({ path }) => path !== "type");
      expect([...marked(row?.Keys ?? ""), ...shared].sort(), type.const).toEqual(keys.map(markedKey).sort());
    }
  });

  test("no other type is listed", () => {
    const types = [motion, sensors.items, estimator].flatMap(({ oneOf }) =>
      oneOf.map(({ properties }) => properties.type.const),
    );
    expect(rows.flatMap((row) => codeIn(row["`type`"] ?? "")).sort()).toEqual(types.sort());
  });

  test("the other keys are listed exactly", () => {
    const isTyped = (path) => /^(motion|sensors|estimator)\./.test(path);
    const known = [...Object.keys(SCHEMAS.run.properties), ...leavesOf(SCHEMAS.run).map(({ path }) => path)];
    const listed = rows
      .filter(({ heading }) => /^# |`initial`|`earth`/.test(heading))
      .flatMap(({ Key = "" }) => codeIn(Key));
    expect(listed.sort()).toEqual([...new Set(known.filter((path) => !isTyped(path)))].sort());
  });

  test("a key that is explained exists, and a default that is given as a value is the schema's", () => {
    const sections = [...rows, ...rowsOf(readPage("docs/robustness.md"))].filter(
      ({ Default }) => Default !== undefined,
    );
    let compared = 0;
    for (const { heading, Key, Default } of sections) {
      const type = heading === "## No-slip" ? "no-slip" : codeIn(heading)[0];
      const node =
        type === "estimator" ? estimator : (variantOf(motion, type) ?? variantOf(sensors.items, type) ?? SCHEMAS.run);
      const values = /^[`[\d][^ ]*(, [^ ]+)*$/.test(Default) ? JSON.parse(`[${Default.replaceAll("`", "")}]`) : [];
      codeIn(Key).forEach((name, i) => {
        const key = keysOf(node).findLast(({ path }) => path === name);
        expect(key, name).toBeDefined();
        if (values.length) expect(key.schema.default, name).toEqual(values[i] ?? values[0]);
        compared += Math.sign(values.length);
      });
    }
    expect(compared).toBeGreaterThan(30);
  });

  test("the scenario that is shown has the defaults, and the page names every other key", async () => {
    const page = readPage("docs/simulation.md");
    const { $schema, ...shown } = JSON.parse(blocksOf(page, "json")[0]);
    expect(schemaFaults("scenario", { $schema, ...shown })).toEqual([]);
    const gnss = { leverArm: [0, 0, 0], delay: 0, outages: [], smoothing: 0 };
    expect(shown).toEqual(await checkScenario({ version: 1, gnss, relativePose: {}, landmarks: {} }));
    for (const { path } of keysOf(SCHEMAS.scenario).filter(({ path }) => !path.startsWith("estimators.")))
      expect(page).toMatch(new RegExp(`[".]${path.split(".").at(-1).replace("$", "\\$")}["\`]`));
  });
});
