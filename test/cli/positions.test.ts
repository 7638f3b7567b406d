import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { feature, rawConfig, rule, select, when } from "../support/configs.js";
import { scratchFolder } from "../support/folders.js";
import { cli } from "../support/processes.js";

function file(text, name = "flags") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

const twice = (input) =>
  feature({ rules: [rule(when(input, "IsOneOf", "a")), rule(when(input, "IsOneOf", "a"), select(1))] });
const SHADOWED = `// flags\r\n{environments: {p: {name: 'P'}}, features: {a: {type: 'boolean', variants: [false, true], defaultSelection: 1,
  targeting: {p: {rulesEnabled: true, resolution: {type: 'selection', selection: 1}, rules: [ /* ] */
    {input: 'x', operator: 'Exists', values: [true], resolution: {type: 'selection', selection: 2}},
    {input: 'x', operator: 'Exists', values: [true], resolution: {type: 'selection', selection: 2}},
]}}}}}`;

it.each([
  ["a finding in JSON5", SHADOWED, 5, 5],
  ["an error in JSON5", SHADOWED.replace("defaultSelection: 1,", "\n\tdefaultSelection: 3,"), 3, 2],
  ["a syntax error", '\uFEFF{\n  "a" 1}', 2, 7],
  ["a key written twice", '{"features": {},\n "features": {}}', 2, 2],
  ["a YAML error", "flags:\n  a: 1\n  a: 2", 3, 3],
  ["a flag in YAML", "# flags\nflags:\n  a:\n    state: ENABLED\n", 3, 3],
  ["a file of another kind", "name: CI\n", 1, 1],
])("gives the line and column of %s", (_, text, line, column) => {
  const path = file(text);
  const { errors, findings } = JSON.parse(cli(["check", path, "--json"]).stdout);
  expect([...errors, ...findings][0]).toMatchObject({ line, column });
  expect(cli(["check", path]).stdout.split(" ")[0]).toBe(`${path}:${line}:${column}:`);
});

it("starts a refusal by eval or diff with its place", () => {
  const [good, bad] = [file(SHADOWED), file('{\n  "a" 1}')];
  for (const args of [
    ["diff", good, bad],
    ["eval", bad, "--examples"],
  ])
    expect(cli(args).stderr.split(" ")[0]).toBe(`${bad}:2:7:`);
});

it("prints annotations in which a file's text stays text", () => {
  const text = "100%0A\n::error::x ##[error]y";
  const checks = [
    { description: text, feature: "a", environment: "production", serves: [true], when: [when(text, "Exists", false)] },
  ];
  const path = file(JSON.stringify({ ...rawConfig({ a: twice(text) }), checks }), "a,b:c%.json");
  const { status, stdout } = cli(["check", path, "--github"]);
  const [warning, error, ...rest] = stdout.trimEnd().split("\n");
  const place = String.raw`file=[^,:]*a%2Cb%3Ac%25\.json,line=1,col=\d+`;
  expect(warning).toMatch(
    new RegExp(`^::warning ${place},title=unreachable-rule::a in production, rule 2%0ARule 2 is never`),
  );
  expect(error).toMatch(new RegExp(`^::error ${place},title=check 1 fails::100%250A%0A::error::x`));
  expect([status, rest]).toEqual([3, ["The file is valid, with 1 finding.", "1 check: 0 proved, 1 failed."]]);
  expect(cli(["check", "nowhere", "--github"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^::error file=nowhere,title=error::Cannot read/),
  });
});
