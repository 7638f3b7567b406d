import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { dependencies } from "../../package.json";
import { flagdFlag, onIf, v } from "../support/flagd.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { cli } from "../support/processes.js";

const ENGINE = `@openfeature/flagd-core ${dependencies["@openfeature/flagd-core"]}`;
const EXAMPLE = projectPath("examples/flagd.yaml");
const jsonLines = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const forProduct = (variant) => ({
  flags: { failure: flagdFlag({ if: [{ "==": [v("product.id"), "P7"] }, variant, "off"] }) },
});

it("finds the one product that a flag no longer serves, and the targeting that is left with one value", () => {
  const later = join(scratchFolder(), "later");
  writeFileSync(later, JSON.stringify(forProduct("off")));
  const diff = cli(["diff", "-", later, "--json"], { input: JSON.stringify(forProduct("on")) });
  expect(jsonLines(diff)).toEqual([
    {
      key: "example-1",
      feature: "failure",
      from: true,
      to: false,
      context: { targetingKey: "example-1", product: { id: "P7" } },
    },
  ]);
  expect(diff.stderr).toContain(ENGINE);
  expect(cli(["check", later])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(new RegExp(`failure\\n.*can only serve one value, false.*${ENGINE}`, "s")),
  });
});

it("evaluates a users file with no --env, and never turns a rule into JavaScript", () => {
  const input = "key,email,company.seats\nann,ann@acme.example,300\nbo,bo@cobalt.example,300\n";
  const nodeArgs = ["--disallow-code-generation-from-strings"];
  expect(
    jsonLines(cli(["eval", EXAMPLE, "--users", "-", "--feature", "new-checkout", "--json"], { input, nodeArgs })),
  ).toEqual([
    { key: "ann", feature: "new-checkout", variant: true, variantName: "on", reason: "TARGETING_MATCH" },
    { key: "bo", feature: "new-checkout", variant: false, variantName: "off", reason: "TARGETING_MATCH" },
  ]);
});

it("reports a flag that cannot be read, and answers for the rest at the instant in --at", () => {
  const input = JSON.stringify({
    flags: { bad: { state: "ENABLED" }, due: onIf({ ">": [v("$flagd.timestamp"), 4e9] }) },
  });
  const run = cli(["eval", "-", "--context", "{}", "--at", "2100-01-01", "--json"], { input });
  expect(jsonLines(run)).toMatchObject([{ reason: "ERROR", error: 'It needs "variants".' }, { variant: true }]);
  const check = cli(["check", "-", "--json"], { input });
  expect([check.status, JSON.parse(check.stdout).errors]).toMatchObject([1, [{ path: "flags.bad" }]]);
});
