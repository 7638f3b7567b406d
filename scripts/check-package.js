// Installs the package as a user would, from `npm pack` and from a git URL, and checks that all of it works.
// Needs the npm registry and git. The git install takes what is committed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { times } from "../test/support/configs.js";
import { projectPath, removeScratchFolders, scratchFolder } from "../test/support/folders.js";
import { launch, stopProcesses, untilServing } from "../test/support/processes.js";
import { Reader } from "../test/support/reader.js";

const PROGRAM = `import { type Config, ConfigError, createEvaluator, parseConfig } from "flag-playground";
import { connect, type FlagClient } from "flag-playground/client";

const client: FlagClient = await connect({ url: "URL", key: "KEY" });
const config: Config = parseConfig("{environments: {}, features: {}}");
const reason: string = createEvaluator(config).explain("a", "b", { key: 1 }, false).reason;
console.log(client.getVariant("log-level", { key: 1 }, "none"), reason, ConfigError.name);
client.close();
// @ts-expect-error The types are real, not any.
export const wrong = () => client.getVariant(1);
`;

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

async function checkInstall(source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{"private": true, "type": "module"}');
  run(folder, "npm", "install", "--engine-strict", source);
  assert.match(run(folder, "npx", "--no", "--", "flag-playground", "--version"), /^\d+\.\d+\.\d+/);

  const printTitle = 'console.log(require("flag-playground/schema.json").title)';
  assert.equal(run(folder, process.execPath, "--input-type=commonjs", "-e", printTitle), "Flag Playground config\n");

  const diff = (...files) => run(folder, "npx", "--no", "--", "flag-playground", "diff", ...files.map(projectPath));
  assert.match(diff("examples/flags.json5", "examples/flagd.yaml"), /trace → error/);
  assert.match(
    diff("examples/flagd.yaml", "examples/flagd-next.yaml"),
    /appVersion.*2\.0\.0.*Nobody else changes.*flagd-core/s,
  );
  for (const tool of ["launchdarkly", "unleash", "growthbook"])
    assert.match(diff("examples/flagd.yaml", `examples/${tool}.json`), new RegExp(`Someone changes.*${tool}`, "s"));

  // The file that npx runs, started directly so that it can be stopped, and from some other folder.
  const cwd = join(scratchFolder(), "somewhere else");
  mkdirSync(cwd);
  const server = await untilServing(
    launch(join(folder, "node_modules/.bin/flag-playground"), ["--port", "0"], { cwd }),
  );
  const reader = await new Reader(server.url).signIn("package@example.com");
  const dashboard = await reader.get("/features");
  assert.equal(dashboard.all(".flag").length, 12);
  for (const element of dashboard.all("link, script")) {
    assert.equal((await fetch(server.url + (element.getAttribute("href") ?? element.getAttribute("src")))).status, 200);
  }
  for (const tool of ["LaunchDarkly", "Unleash", "GrowthBook", "flagd"])
    assert.match((await (await reader.get("/compare")).follow(tool)).text("#result h2"), new RegExp(`${tool} file`));
  assert.match((await reader.importUsers(`key\n${times(5000, Number).join("\n")}`)).text(), /5,000 uploaded users/);
  assert.equal(readdirSync(join(cwd, "data/readers")).length, 1);

  writeFileSync(
    join(folder, "app.ts"),
    PROGRAM.replace("URL", server.url).replace("KEY", await reader.createKey("read")),
  );
  run(folder, projectPath("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "app.ts");
  assert.equal(run(folder, process.execPath, "app.js"), "error MissingFeature ConfigError\n");
}

try {
  const packed = scratchFolder();
  run(projectPath(""), "npm", "pack", "--silent", "--pack-destination", packed);
  await checkInstall(join(packed, readdirSync(packed)[0]));
  console.log("The package works when installed from its tarball.");
  await checkInstall(`git+${pathToFileURL(projectPath(".git"))}`);
  console.log("The package works when installed from git.");
} finally {
  await stopProcesses();
  removeScratchFolders();
}
