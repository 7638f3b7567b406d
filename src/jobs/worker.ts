import { parentPort } from "node:worker_threads";
import { runJob } from "./jobs.js";

parentPort?.on("message", async ({ name, input }) => parentPort?.postMessage(await runJob(name, input as never)));
