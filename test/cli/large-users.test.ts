import { mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it, vi } from "vitest";
import { showProgress, warn } from "../../src/cli/output.js";
import { times } from "../support/configs.js";
import { cli } from "../support/processes.js";

const folder = mkdtempSync(join(tmpdir(), "large-users-"));
const scratch = mkdtempSync(join(folder, "scratch-"));
afterAll(() => rmSync(folder, { recursive: true }));

function fileWith(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function configWith(name, ...conditions) {
  const serve = (selection) => ({ type: "selection", selection });
  const rules = conditions.map(([input, value]) => ({
    input,
    operator: "IsOneOf",
    values: [value],
    resolution: serve(2),
  }));
  const flag = {
    type: "boolean",
    variants: [false, true],
    targeting: { live: { resolution: serve(1), rulesEnabled: true, rules } },
  };
  return fileWith(name, JSON.stringify({ environments: { live: { name: "Live" } }, features: { flag } }));
}

const NOBODY = configWith("nobody.json");
const ZOE = configWith("zoe.json", ["plan", "Zoë"], ["plan", "gold"], ["plna", "pro"]);
const CSV = `key,plan\n${times(25_000, (n) => `u${n},${n < 9000 ? "free" : "pro"}\n`).join("")}`;
const run = (args, input) => cli([...args, "--users", "-"], { input, env: { TMPDIR: scratch } });

it("finds the one user who changes, in the last row and in Windows-1252", () => {
  const { stdout, stderr } = run(["diff", NOBODY, ZOE, "--json"], Buffer.from(`${CSV}z,Zoë`, "latin1"));
  expect(JSON.parse(stdout)).toMatchObject({ key: "z", from: false, to: true });
  expect(stderr).toMatch(/^Note: .*Windows-1252.*\nNote: .*"plna".*\n$/);
  expect(readdirSync(scratch)).toEqual([]);
});

it("makes findings on everyone", () => {
  const { findings } = JSON.parse(run(["check", ZOE, "--json"], `${CSV}z,Zoë`).stdout);
  expect(findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^Rule 2 matches none of the 25,001 users.*pro.*free.*Zoë/),
    'No user has the input "plna". Did you mean "plan"?',
  ]);
});

it("evaluates a file of over 10 MB", { tags: ["full-size"] }, () => {
  const lines = times(12_000, (n) => JSON.stringify({ key: `u${n}`, bio: "x".repeat(900) })).join("\n");
  const rows = run(["eval", ZOE, "--env", "live"], lines).stdout.trimEnd().split("\n");
  expect([rows.length, rows.at(-1)]).toEqual([12_001, expect.stringMatching(/^u11999 /)]);
});

it("prints nothing when the last row repeats a key", () => {
  const result = run(["eval", ZOE, "--env", "live", "--json"], `${CSV}u3,pro`);
  expect(result).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/row 5 and again in row 25002/),
  });
  expect(readdirSync(scratch)).toEqual([]);
});

it("names the formats that go further, and the limit of 1 GB", () => {
  const array = JSON.stringify(times(10_001, (key) => ({ key })));
  expect(run(["check", ZOE], array).stderr).toMatch(/10,000 users.*CSV, TSV and JSON Lines.*2,000,000/);
  const huge = fileWith("huge.csv", "");
  truncateSync(huge, 2 ** 30 + 1);
  expect(cli(["check", ZOE, "--users", huge]).stderr).toMatch(/limit of 1 GB/);
});

it("shows progress only on a terminal, and wipes it before a note", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  vi.spyOn(console, "error").mockReturnValue();
  const { isTTY } = process.stderr;
  for (const isTerminal of [false, true]) {
    process.stderr.isTTY = isTerminal;
    showProgress("Reading users", isTerminal ? 0.5 : 0.1);
  }
  warn("A note");
  process.stderr.isTTY = isTTY;
  expect(write.mock.calls.flat()).toEqual(["\rReading users: 50%\x1b[K", "\r\x1b[K"]);
  vi.restoreAllMocks();
});
