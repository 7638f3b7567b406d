import fc from "fast-check";
import { afterAll } from "vitest";
import { removeScratchFolders } from "./folders.js";
import { stopProcesses } from "./processes.js";

process.env.STRICT_TEMPLATES = "1";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260105), numRuns: 200 });

afterAll(async () => {
  await stopProcesses();
  removeScratchFolders();
});
