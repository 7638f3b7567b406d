// Runs once, before any test.
import { execFileSync } from "node:child_process";
import { projectPath, removeScratchFolders, scratchFolder } from "./folders.js";

export function setup() {
  // The tests run the build, so even a single file must not meet one that is older than the source.
  execFileSync(process.execPath, [projectPath("scripts/build.js"), "--if-stale"], { stdio: "inherit" });
  // A worker is ended with its browser still open, and this way the browser's profile is removed too.
  process.env.TMPDIR = scratchFolder();
}

export const teardown = removeScratchFolders;
