import { parentPort } from "node:worker_threads";
import { runJob } from "./jobs.js";

parentPort?.on("message", async (job) => parentPort?.postMessage(await runJob(job)));
