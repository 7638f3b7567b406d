import { removeScratchFolders, scratchFolder } from "../support/folders.js";
import { launch, stopProcesses, untilServing } from "../support/processes.js";
import { Reader } from "../support/reader.js";
import { cliOf, OURS } from "./baseline.js";

/** Runs a benchmark against the built server, in a process of its own, with one reader signed in. */
export async function withServer(run, settings, checkout = OURS) {
  try {
    const env = { PORT: "0", DATA_DIR: scratchFolder(), RATE_LIMIT: "off", ...settings };
    const server = await untilServing(launch(process.execPath, [cliOf(checkout)], { env }));
    return await run(server, await new Reader(server.url).signIn("bench@example.com"));
  } finally {
    await stopProcesses();
    removeScratchFolders();
  }
}
