import { removeScratchFolders, scratchFolder } from "../support/folders.js";
import { serve, stopProcesses } from "../support/processes.js";
import { Reader } from "../support/reader.js";

/** Runs a benchmark against the built server, in a process of its own, with one reader signed in. */
export async function withServer(run, env) {
  try {
    const server = await serve({ DATA_DIR: scratchFolder(), RATE_LIMIT: "off", ...env });
    await run(server, await new Reader(server.url).signIn("bench@example.com"));
  } finally {
    await stopProcesses();
    removeScratchFolders();
  }
}
