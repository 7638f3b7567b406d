// Jobs run in a thread even here, so that this process notices the server's end in the middle of an endless one.
import type { Job } from "./jobs.js";
import { startThread } from "./runner.js";

const thread = startThread();

process.on("message", async (job: Job) => {
  const reply = await thread.ask(job).catch((failure: unknown) => ({ failure }));
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());
// Ctrl+C reaches the whole process group, and the server may want to finish its requests first.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
