// Runs what the docs show.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import semver from "semver";
import { expect, it } from "vitest";
import { parseConfig } from "../src/index.ts";
import { useApp } from "./support/app.js";
import { projectPath } from "./support/folders.js";
import { CLI, launch } from "./support/processes.js";

const app = useApp();
const read = (path) => readFileSync(projectPath(path), "utf8");
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);

async function outputOf(command, args, env) {
  const run = launch(command, args, { cwd: projectPath(""), env });
  expect(await run.exited).toBe(0);
  return run.output.trim();
}

it("shows a valid config", () => {
  expect(Object.keys(parseConfig(blocks("docs/format.md", "json5")[0]).features)).toEqual(["log-level"]);
});

it("shows what the commands print", async () => {
  const sessions = ["README.md", "docs/cli.md", "docs/other-tools.md"]
    .flatMap((page) => blocks(page, "console"))
    .flatMap((block) => block.split(/^\$ npx flag-playground /m).slice(1));
  expect(sessions).toHaveLength(5);
  for (const [args, ...output] of sessions.map((session) => session.trim().split("\n"))) {
    expect(await outputOf("sh", ["-c", `"$0" "$1" ${args} 2>&1`, process.execPath, CLI])).toBe(output.join("\n"));
  }
});

it.each(["@openfeature/flagd-core", "@launchdarkly/js-server-sdk-common", "unleash-client", "@growthbook/growthbook"])(
  "names the version of %s that is installed",
  (name) => {
    const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
    expect(read("docs/other-tools.md")).toContain(`| ${name} ${version} `);
  },
);

it("shows programs that run", async () => {
  const FLAGS_KEY = await (await app.signIn()).createKey("read");
  const run = (code) =>
    outputOf(process.execPath, ["--input-type=module", "-e", code.replace("http://127.0.0.1:3000", app.url)], {
      FLAGS_KEY,
    });
  expect(await Promise.all(blocks("docs/connecting.md", "js").map(run))).toEqual(["error", "trace\nMatchingRule"]);
});

it("links only to files and headings that exist", () => {
  const pages = [
    "README.md",
    ...readdirSync(projectPath("docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replaceAll(" ", "-"));
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(projectPath(target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

it("names Node versions that every package accepts", () => {
  const versions = [...read("README.md").matchAll(/Node (\d+\.\d+)/g)].map(([, version]) => `${version}.0`);
  const packages = Object.entries(JSON.parse(read("package-lock.json")).packages);
  const refusing = packages.filter(
    ([, { engines, optional }]) =>
      !optional && !versions.every((version) => semver.satisfies(version, engines?.node ?? "*")),
  );
  expect([versions.length, refusing.map(([name]) => name)]).toEqual([2, []]);
  expect(JSON.parse(read("package.json")).engines.node).toBe(`^${versions[0]} || >=${versions[1]}`);
});
