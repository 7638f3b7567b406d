// Runs once before any test. The commands, the worker and the browser's bundle run only as built, so a single test
// file must not meet a build that is older than the source.
import { execFileSync } from "node:child_process";
import { projectPath } from "./folders.js";

export function setup() {
  execFileSync(process.execPath, [projectPath("scripts/build.js"), "--if-stale"], { stdio: "inherit" });
}
