import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { feature, rawConfig, select, times } from "../support/configs.js";
import { scratchFolder } from "../support/folders.js";
import { CLI, launch } from "../support/processes.js";

function file(contents) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, typeof contents === "string" ? contents : JSON.stringify(contents));
  return path;
}

function statusUnread(...args) {
  const { child, exited } = launch(process.execPath, [CLI, ...args]);
  child.stdout.destroy();
  child.stderr.destroy();
  return exited;
}

const serving = (selection) => file(rawConfig({ a: feature({ resolution: select(selection) }) }));
const users = (count) => file(`key\n${times(count, (n) => `u${n}`).join("\n")}`);

it("keeps the exit status when nobody reads the output or the notes", async () => {
  const statuses = [
    statusUnread("diff", serving(1), serving(2), "--fail-on-change", "--json", "--users", users(3), "--sheet", "a"),
    statusUnread("check", file("{}")),
  ];
  expect(await Promise.all(statuses)).toEqual([3, 1]);
});

// All 250 million answers would outlast the time-out.
it("stops evaluating when nobody reads the answers", { tags: ["full-size"] }, async () => {
  const config = file(rawConfig(Object.fromEntries(times(500, (n) => [`f${n}`, feature()]))));
  expect(await statusUnread("eval", config, "--env", "production", "--json", "--users", users(500_000))).toBe(0);
});
