import { expect, it } from "vitest";
import { EXPORTS, exportPath, TWO_LISTS } from "../support/exports.js";
import { projectPath } from "../support/folders.js";
import { cli } from "../support/processes.js";

const EVAL = ["eval", exportPath("flags.json"), "--env", "production", "--json", "--users"];
const piped = (input, ...options) => cli([...EVAL, "-", ...options], { input });

function answers({ stdout }) {
  const byKey = new Map();
  for (const line of stdout.split("\n").filter(Boolean)) {
    const { key, variant } = JSON.parse(line);
    byKey.set(key, [...(byKey.get(key) ?? [key]), variant]);
  }
  return [...byKey.values()];
}
const keysOf = (result) => answers(result).map(([key]) => key);

it.each(EXPORTS)("reads %s with no options", { tags: ["full-size"] }, (name, expected) => {
  expect(answers(cli([...EVAL, exportPath(name)]))).toEqual(expected);
});

it("names the columns that could be the key, when the usual one has a gap", () => {
  const file = "email,login,plan\na@x.example,ann,pro\n,bo,pro";
  expect(piped(file)).toMatchObject({ status: 1, stderr: expect.stringMatching(/row 3.*with --key-column login\.\n/) });
  expect(keysOf(piped(file, "--key-column", "login"))).toEqual(["ann", "bo"]);
});

it("offers --no-header for a plain list of keys", () => {
  expect(piped("ann\nbob").stderr).toMatch(/--key-column ann\. If the first row is a user, give --no-header\.\n/);
});

it("says which inputs the rules read and the users lack", () => {
  const files = ["examples/flagd.yaml", "examples/flagd-next.yaml"].map(projectPath);
  const notes = (header, ...args) =>
    cli([...args, "--users", "-"], { input: `key,${header}\nu1,2.0.0` }).stderr.match(/.*no column.*/g);
  for (const args of [
    ["diff", ...files],
    ["diff", ...files, "--json"],
    ["eval", files[0], "--feature", "log-level"],
  ]) {
    expect(notes("App Version", ...args)).toEqual([
      'Note: The rules read "appVersion", for which the users have no column, so it counts as missing.',
    ]);
    expect(notes("appVersion", ...args)).toBeNull();
  }
});

it("does not miss an id that the key stands in for", () => {
  const args = ["eval", projectPath("examples/growthbook.json"), "--users", "-"];
  expect(cli(args, { input: "key,email,seats\nu1,a@x.example,3" }).stderr).toContain('The rules read "country", for');
});

it("asks which list holds the users", () => {
  expect(piped(TWO_LISTS)).toMatchObject({ status: 1, stderr: expect.stringMatching(/--list staff or --list guests/) });
  expect(keysOf(piped(TWO_LISTS, "--list", "guests"))).toEqual(["g1"]);
});

it("is told whether there is a header", () => {
  const file = "a@x.example\nb@x.example";
  expect(keysOf(piped(file, "--header", "--key-column", "a@x.example"))).toEqual(["b@x.example"]);
  expect(keysOf(piped("id\nu1", "--no-header"))).toEqual(["id", "u1"]);
  expect(piped(file, "--header", "--no-header").status).toBe(2);
});

it("asks which sheet holds the users", () => {
  const run = (...options) => cli([...EVAL, projectPath("test/cases/two-sheets.xlsx"), ...options]);
  expect(run()).toMatchObject({ status: 1, stderr: expect.stringContaining("--sheet Staff or --sheet Guests") });
  expect(keysOf(run("--sheet", "Guests"))).toEqual(["g1"]);
});
