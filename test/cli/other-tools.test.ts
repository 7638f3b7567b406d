import { spawnSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DUMPS, dumpsOf } from "../support/dumps.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { clause, inSegment, ldFile, onIf } from "../support/launchdarkly.js";
import { cli } from "../support/processes.js";

const TOOLS = Object.keys(DUMPS);
const example = (tool) => projectPath(`examples/${tool.toLowerCase()}.json`);

function file(contents) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, typeof contents === "string" ? contents : JSON.stringify(contents));
  return path;
}

/** What a program prints, once it has ended by itself. */
function outputOf(program) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd: projectPath(""),
    encoding: "utf8",
    timeout: 50_000,
  });
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

describe.each(TOOLS)("%s", (tool) => {
  it("is checked, evaluated and compared over a users file", () => {
    const [before, after] = dumpsOf(tool, 2, 1).map(file);
    const users = file("key,email,seats\n007,a@acme.example,15\nlisted-user-1-0,b@mail.example,5\n");
    expect(cli(["check", example(tool)])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("is valid, with 0 findings"),
    });
    const lines = cli(["eval", before, "--users", users, "--json"]).stdout.trim().split("\n");
    expect(lines.map((line) => JSON.parse(line).variant)).toEqual([true, true, false, true]);
    expect(cli(["diff", before, after, "--users", users, "--fail-on-change"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        new RegExp(`25% of those whose seats is .*less than 20.*None of the 2 users changes.*${tool}’s answers`, "s"),
      ),
    });
  });

  it("opens no socket, starts no timer and does not read the host's name", () => {
    const program = `
      import { createHook } from "node:async_hooks";
      import { readFileSync } from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      import os from "node:os";
      const seen = [];
      delete process.env.HOSTNAME;
      os.hostname = () => seen.push("hostname");
      globalThis.fetch = () => seen.push("fetch");
      syncBuiltinESMExports();
      createHook({ init: (_, type) => /^(TCP|UDP|TLS|GETADDR|QUERY|HTTP|Timeout|Immediate)/.test(type) && seen.push(type) }).enable();
      const { readFlagFile } = await import("./dist/flag-files/read.js");
      const file = await readFlagFile(readFileSync(${JSON.stringify(example(tool))}, "utf8"));
      const { variant } = file.flag("new-checkout").record({ key: "9", email: "a@acme.example" }, 0, true);
      setTimeout(() => console.log(JSON.stringify([variant, seen])), 50);`;
    // The one timer is the test's own.
    expect(outputOf(program)).toEqual([true, ["Timeout"]]);
  });

  it("may be over 20 MB", { tags: ["full-size"] }, () => {
    const [before, after] = dumpsOf(tool, 1000, 1, 1000).map(file);
    expect(statSync(before).size).toBeGreaterThan(21e6);
    expect(cli(["diff", before, after]).stdout).toContain("Someone changes in 1 flag.");
  });
});

it("loads no engine in the library, the client or the server, and only its own for a file", () => {
  const program = `
    import { readFileSync } from "node:fs";
    import { Session } from "node:inspector";
    const [session, loaded] = [new Session(), new Set()];
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => loaded.add(/launchdarkly|unleash-client|growthbook|flagd-core/.exec(params.url.split("node_modules")[1])?.[0]));
    session.post("Debugger.enable");
    const engines = () => [...loaded].filter(Boolean);
    for (const name of ["index", "client/index", "cli/serve"]) await import("./dist/" + name + ".js");
    const { readFlagFile, recogniseTool } = await import("./dist/flag-files/read.js");
    const text = readFileSync("examples/unleash.json", "utf8");
    const found = [await recogniseTool(text, async (json) => JSON.parse(json)), engines()];
    await readFlagFile(text);
    console.log(JSON.stringify([...found, engines()]));`;
  expect(outputOf(program)).toEqual(["Unleash", [], ["unleash-client"]]);
});

it("keeps a cell as text where a tool that minds types compares it with text", () => {
  const flags = file(ldFile({ text: onIf(clause("team", "in", ["42"])), number: onIf(clause("seats", "in", [42])) }));
  const { stdout } = cli(["eval", flags, "--users", "-", "--json"], { input: "key,user.team,seats\nann,42,42\n" });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).variant),
  ).toEqual([true, true]);
});

describe("a reply of LaunchDarkly's REST API", () => {
  const { variations, ...staff } = onIf(inSegment("staff"));
  const flags = () =>
    file([
      {
        key: "a",
        variations: variations.map((value) => ({ value })),
        environments: { staging: staff, production: { ...staff, rules: [] } },
      },
    ]);
  const segments = (...included) => file({ items: [{ key: "staff", included, rules: [] }] });

  it("compares two of its environments, with its segments", () => {
    const path = flags();
    const args = ["diff", path, path, "--old-env", "production", "--new-env", "staging"];
    expect(cli([...args, "--segments", segments("ann")]).stdout).toContain(
      "false → true   everyone who is in segment staff",
    );
    expect(
      cli(["diff", path, path, "--segments", segments("ann"), "--segments", segments("ann", "bo")]).stdout,
    ).toContain("everyone whose key is bo");
    expect(cli([...args, "--segments", path])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--segments takes"),
    });
  });

  it("fails the gate for users whose answers are unknown without them", () => {
    const path = flags();
    const args = [
      "diff",
      path,
      path,
      "--old-env",
      "production",
      "--new-env",
      "staging",
      "--users",
      "-",
      "--fail-on-change",
    ];
    const run = (...more) => cli([...args, ...more], { input: "key\nann\n" });
    expect(run()).toMatchObject({
      status: 3,
      stdout: expect.stringContaining("does not change for certain, but 1 may"),
    });
    expect(run("--json")).toMatchObject({
      status: 3,
      stdout: "",
      stderr: expect.stringContaining("1 user with no line may change"),
    });
  });
});
