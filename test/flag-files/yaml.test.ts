import { describe, expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { readFlagFile, recogniseTool } from "../../src/flag-files/read.ts";
import { parseYaml } from "../../src/flag-files/yaml.ts";
import { parseConfigText } from "../../src/format/config-text.ts";
import { feature, rawConfig, times } from "../support/configs.js";

const lines = (count, line) => times(count, line).join("\n");

describe("values", () => {
  it.each([
    "a: &a {x: 1, y: [2]}\nb: {y: 3, <<: *a}\nc: {<<: [{x: 0}, *a], y: 4}\nd: &a 5\ne: *a",
    "a: [b: 1, c]\n? d\n1: ~\n~: !!str 2\n'<<': 3\n__proto__: {x: 1}\nf: |\n  text\n",
    "%YAML 1.1\n---\na: [yes, 010, 1_000]",
    `a: &a 1\nb: &b 2\nc: [${times(999, () => "*a, *b")}]`,
  ])("are those that the library gives (%#)", (text) => {
    expect(JSON.stringify(parseYaml(text).map(({ value }) => value))).toBe(
      JSON.stringify([parse(text, { merge: true, maxAliasCount: 1000 })]),
    );
  });

  it.each([
    ["flags:\n  a: 1\n  a: 2", 'line 3, column 3: "a" is written twice'],
    ['flags:\n  1: a\n  "1": b', '"1" is written twice'],
    ["flags:\n  <<: 1", "line 2, column 3: Only a map can be merged"],
    ["a: &a 1\n---\nflags: *a", 'line 3, column 8: No anchor "a"'],
    [`a: &a ${"x".repeat(20_000)}\nflags: [${times(600, () => "*a")}]`, "aliases stand for over 10 MB"],
  ])("are refused with the cause (%#)", (text, message) => expect(readFlagFile(text)).rejects.toThrow(message));

  // In quadratic time, each of these outlasts the time-out.
  it("come from files of any shape", { tags: ["full-size"] }, () => {
    expect(() => parseYaml(`a: &a 1\nb: &b [${times(100_000, () => "*a")}]\nc: *b`)).toThrow("1000 aliases");
    expect(() => parseYaml("a: ".repeat(660_000))).toThrow("nested too deeply");
    for (const text of [
      lines(190_000, (n) => `k${n}: 1`),
      lines(70_000, (n) => `- &a${n} 1\n- *a${n}`),
      `!!omap\n${lines(150_000, (n) => `- k${n}: 1`)}`,
    ])
      expect(parseYaml(text)).toHaveLength(1);
  });
});

describe("text that is no file of flags", () => {
  const deployment = "# web\n---\napiVersion: apps/v1\nkind: Deployment\nspec:\n  selector: {}\n";

  it.each([
    [deployment, /Kubernetes Deployment, not a config.*FeatureFlag/],
    [`${deployment}  flags: [-v]\n---\napiVersion: v1\nkind: Service`, "Kubernetes Deployment and Service"],
    [`${deployment}  flags: a: b`, "Kubernetes Deployment"],
    ["apiVersion: v1\r\nkind: FeatureFlag\r\nspec: {}", "spec.flagSpec.flags"],
    [stringify(rawConfig({ a: feature() })), "a config written as YAML"],
    [stringify(rawConfig({ flags: feature() })), "a config written as YAML"],
    ["environments: {production: {}}\nfeatures: {}", "a config written as YAML"],
    ["name: CI\njobs:\n  flags: 1", /starts with "name" and "jobs", not a file of flags.*"flags".*"features"/],
    ["- a\n- b", "a YAML list"],
    ['"environments": {},\n"features": {}\n}', "Syntax error at line 1"],
    ["features: {\n  a: {}\n}", "Syntax error at line 1"],
    ["version: 1, features: {}}", "Syntax error at line 1"],
    ['"a": {"type": "boolean"}', "Syntax error at line 1"],
    ["// note: old\n{\nfeatures: {", "Syntax error at line 3"],
  ])("is named alike by the commands, Compare and the import (%#)", async (text, message) => {
    await expect(readFlagFile(text)).rejects.toThrow(message);
    expect(await recogniseTool(text, async () => parseConfigText(text))).toBeUndefined();
    expect(() => parseConfigText(text)).toThrow(message);
  });

  it("may have flags with nothing in them", () =>
    expect(readFlagFile("flags:\n")).rejects.toThrow('a map or a list under "flags"'));
});
