import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { z } from "zod";
import { parseConfig } from "../../src/index.ts";
import { useApp } from "../support/app.js";
import * as arbitrary from "../support/arbitraries.js";
import { feature, rawConfig, rule, select, when } from "../support/configs.js";
import { projectPath } from "../support/folders.js";
import { issuesOf } from "../support/parsing.js";

const app = useApp();
const published = readFileSync(projectPath("schema.json"), "utf8");
const accepts = (config) => z.fromJSONSchema(JSON.parse(published)).safeParse(config).success;

it("serves anyone the schema that is in the package (if not, run npm run schema)", async () => {
  expect(await app.http.get("/schema.json")).toMatchObject({
    text: published,
    headers: { "access-control-allow-origin": "*" },
  });
});

it("accepts valid configs, as written and as stored", async () => {
  expect(accepts(await (await app.signIn()).config())).toBe(true);
  expect(
    accepts({
      $schema: "x",
      ...rawConfig({ flag: feature({ type: "Boolean", rules: [rule(when("x", "isoneof", 1))] }) }),
    }),
  ).toBe(true);
  fc.assert(
    fc.property(arbitrary.feature, (flag) => accepts(rawConfig({ flag }))),
    { numRuns: 40 },
  );
});

it.each([
  { type: "bool" },
  { variants: [null] },
  { resolution: select(0) },
  { rules: [{ ...rule(when("x", "IsOneOf", 1)), And: [] }] },
  { rules: [rule(when("x", "Equals", 1))] },
  { rules: [rule(when("x", "IsOneOf"))] },
])("refuses %j, as validation does", (options) => {
  const config = rawConfig({ flag: feature(options) });
  expect([accepts(config), issuesOf(config).length > 0]).toEqual([false, true]);
});

it("takes $schema and does not keep it, also beside flags by key", async () => {
  expect(parseConfig({ $schema: "./schema.json", ...rawConfig({}) })).toStrictEqual(parseConfig(rawConfig({})));
  const reader = await app.signIn();
  await reader.press("/config/import", "Import", { text: JSON.stringify({ $schema: "x", mine: feature() }) });
  const config = await reader.config();
  expect([Object.keys(config.features).at(-1), config.$schema]).toEqual(["mine", undefined]);
});
