import { execSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { feature, rawConfig, rule, schedule, select, when } from "../support/configs.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { CLI, cli } from "../support/processes.js";

const LATER = "2131-01-11T08:00:00Z";
const jsonLines = ({ stdout }) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const fromSeats = (seats) => feature({ rules: [rule(when("seats", "GreaterThanOrEqual", seats))] });

function file(contents) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, typeof contents === "string" ? contents : JSON.stringify(contents));
  return path;
}

const diff = (before, after, ...options) =>
  cli(["diff", "-", file(rawConfig(after)), ...options], { input: JSON.stringify(rawConfig(before)) });

describe("diff", () => {
  it("names who changes with no users file, and leaves out a side that serves the fallback", () => {
    const run = diff({ a: fromSeats(250), gone: feature() }, { a: fromSeats(251) }, "--json", "--fail-on-change");
    const common = { key: expect.any(String), environment: "production", context: expect.any(Object) };
    expect([run.status, jsonLines(run)]).toEqual([
      3,
      [
        { ...common, feature: "a", from: true, to: false, context: { key: "example-1", seats: 250 } },
        { ...common, feature: "gone", from: false },
      ],
    ]);
  });

  it("speaks only of the users that it is given", () => {
    const users = [
      "--users",
      file("key,seats,unread date\nann,10,03/04/2025\nbo,300,05/06/2025\n"),
      "--fail-on-change",
    ];
    expect(diff({ a: fromSeats(250) }, { a: fromSeats(251) }, ...users)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Rule 1 was edited.*less than 251 .*0 users.*None of the 2 users changes/s),
    });
    expect(jsonLines(diff({ a: fromSeats(250) }, { a: fromSeats(5) }, ...users, "--json"))).toEqual([
      { key: "ann", feature: "a", environment: "production", from: false, to: true },
    ]);
  });

  it("prints one report, and fails on a change that it cannot rule out", () => {
    const run = diff({ a: fromSeats(250), same: feature() }, { a: fromSeats(300), same: feature() }, "--json-report");
    expect(JSON.parse(run.stdout)).toEqual({
      verdict: "changes",
      notes: [],
      flags: [
        {
          feature: "a",
          environment: "production",
          verdict: "changes",
          complete: true,
          edits: ["Rule 1 was edited (seats is at least 250 became seats is at least 300)"],
          oneValue: [],
          groups: [
            {
              from: true,
              to: false,
              share: 100,
              text: "everyone whose seats is at least 250 and less than 300",
              when: [when("seats", "GreaterThanOrEqual", 250)],
              unless: [[when("seats", "GreaterThanOrEqual", 300)]],
              example: { key: "example-1", seats: 250 },
            },
          ],
        },
      ],
    });
    const matching = (pattern) => ({ a: feature({ rules: [rule(when("x", "MatchesPattern", pattern))] }) });
    const unsure = diff(matching("a[ab]{24}$"), matching("a[ab]{23}[ba]$"), "--fail-on-change");
    expect(unsure).toMatchObject({ status: 3, stdout: expect.stringContaining("May change:") });
    expect(unsure.stdout).not.toContain("Nobody");
  });

  it("takes an input for a list when told to, and shows example users when asked", () => {
    const rules = ["free", "pro"].map((plan, position) => rule(when("plan", "IsOneOf", plan), select(position + 1)));
    const run = diff(
      { a: feature({ rules }) },
      { a: feature({ rules: rules.toReversed() }) },
      "--list-input",
      "plan",
      "--examples",
    );
    expect(run.stdout).toMatch(
      /plan includes free and includes pro.*\n.*for example: key example-1, plan \["free","pro"\]/,
    );
  });

  it("looks at every later step, or else only at --at", () => {
    const run = (...options) =>
      jsonLines(
        diff(
          { a: feature() },
          { a: feature({ resolution: schedule(select(1), [LATER, select(2)]) }) },
          "--json",
          ...options,
        ),
      );
    expect(run()).toMatchObject([{ to: true, at: LATER }]);
    expect(run("--at", "2130-01-01")).toEqual([]);
    expect(run("--at", LATER).map(({ to, at }) => [to, at])).toEqual([[true, undefined]]);
  });

  it.each([
    [["-", "-"], 2, "Only one file"],
    [["-", "x", "--json", "--markdown"], 2, "either --json"],
    [["-", projectPath("package.json")], 1, "package.json:2:3: "],
    [["-", projectPath("examples/flags.json5"), "--env", "prod"], 1, 'no environment "prod"'],
  ])("refuses case %#", (args, status, cause) => {
    const run = cli(["diff", ...args], { input: JSON.stringify(rawConfig({})) });
    expect(run).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(cause) });
  });

  it("compares with git as its doc shows", () => {
    const cwd = scratchFolder();
    const shell = (command) => execSync(command, { cwd, encoding: "utf8" });
    const [, command, output] = /```console\n\$ (git show.*)\n([^`]*)```/.exec(
      readFileSync(projectPath("docs/diff.md"), "utf8"),
    );
    writeFileSync(join(cwd, "flags.json"), JSON.stringify(rawConfig({ "audit-log": fromSeats(250) })));
    shell("git init -q -b main && git add . && git -c user.name=t -c user.email=t@example.com commit -qm flags");
    writeFileSync(join(cwd, "flags.json"), JSON.stringify(rawConfig({ "audit-log": fromSeats(300) })));
    expect(shell(command.replace("flag-playground", `"${process.execPath}" "${CLI}"`))).toBe(output);
  });
});

it("evaluates example users, and gives their contexts", () => {
  const run = cli(["eval", file(rawConfig({ a: fromSeats(250) })), "--env", "production", "--examples", "--json"]);
  expect(jsonLines(run).map(({ context, variant }) => [context.seats, variant])).toEqual([
    [250, true],
    [249, false],
    [251, true],
    [undefined, false],
  ]);
});

it("runs checks on the given users, then on example users, and exits with 3", () => {
  const check = (whom) => ({ feature: "a", environment: "production", serves: [false], ...whom });
  const onPlan = (plan) => check({ when: [when("plan", "IsOneOf", plan)] });
  const config = file({
    ...rawConfig({ a: fromSeats(250) }),
    checks: [check({ context: { key: 1 } }), onPlan("free"), onPlan("trial")],
  });
  const run = cli(["check", config, "--json", "--users", file("key,plan,seats\nann,free,300\n")]);
  expect([run.status, JSON.parse(run.stdout).checks]).toEqual([
    3,
    [
      { index: 1, passed: true, proved: true, oneValue: [] },
      { index: 2, passed: false, counterexample: { context: { key: "ann", plan: "free", seats: 300 }, variant: true } },
      {
        index: 3,
        passed: false,
        counterexample: { context: { key: "example-1", plan: "trial", seats: 250 }, variant: true },
      },
    ],
  ]);
  expect(cli(["check", config]).stdout).toMatch(/check 2 fails.*plan free, seats 250 gets true.*1 proved, 2 failed/s);
});
