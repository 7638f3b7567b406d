import { parentPort, workerData } from "node:worker_threads";
import { runJob } from "./jobs.js";

parentPort?.postMessage(await runJob(workerData.name, workerData.input as never));
