// Runs before each test file.
import fc from "fast-check";
import { afterAll, vi } from "vitest";
import { removeScratchFolders } from "./folders.js";
import { stopProcesses } from "./processes.js";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260105), numRuns: 200 });

// The next file runs in this same process.
afterAll(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  await stopProcesses();
  removeScratchFolders();
});
