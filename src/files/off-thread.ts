// The parsers cannot be paused, and a large file takes them seconds, so a server hands those to a worker thread.
import { Worker } from "node:worker_threads";
import { parseConfigText } from "../engine/config-text.js";
import { ConfigError, configProblem } from "../engine/errors.js";
import { KB } from "../engine/limits.js";
import { FileError } from "./errors.js";
import { type Job, type JobResult, runJob, type UsersUpload } from "./jobs.js";
import type { UsersOptions } from "./users/read.js";

const SMALL_CONFIG = 200 * KB;
const SMALL_USERS_FILE = 8 * KB;
const HEAP_MB = 384;
const TIME_LIMIT_MS = 30_000;
// Through the package root, so that it is also found when this module runs from src/.
const WORKER = new URL("../../dist/files/worker.js", import.meta.url);

let queue: Promise<unknown> = Promise.resolve();

function runWorker(job: Job): Promise<JobResult> {
  return new Promise<JobResult>((resolve, reject) => {
    const worker = new Worker(WORKER, {
      workerData: job,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    const giveUp = (limit: string) =>
      resolve({ problem: `Reading this took more than the limit of ${limit}. Make it smaller.` });
    const timer = setTimeout(() => {
      giveUp(`${TIME_LIMIT_MS / 1000} seconds`);
      void worker.terminate();
    }, TIME_LIMIT_MS);
    worker.once("message", resolve);
    worker.once("exit", () => clearTimeout(timer));
    worker.once("error", (error: NodeJS.ErrnoException) =>
      error.code === "ERR_WORKER_OUT_OF_MEMORY" ? giveUp(`${HEAP_MB} MB of memory`) : reject(error),
    );
  });
}

/** One worker at a time, which bounds memory. */
function inWorker(job: Job): Promise<JobResult> {
  const result = queue.then(() => runWorker(job));
  queue = result.then(
    () => {},
    () => {},
  );
  return result;
}

/** Like `parseConfigText`, without holding up other requests. */
export async function parseConfigInBackground(text: string): Promise<unknown> {
  if (text.length <= SMALL_CONFIG) return parseConfigText(text);
  const result = await inWorker({ kind: "config", text });
  if ("json" in result) return parseCheckedJson(result.json);
  throw "issues" in result ? new ConfigError(result.issues) : configProblem("problem" in result ? result.problem : "");
}

/** Text that has been through the checks once needs them again only to keep the order of keys such as "2026". */
function parseCheckedJson(json: string): unknown {
  return /"\d+":/.test(json) ? parseConfigText(json) : JSON.parse(json);
}

export async function readUsersInBackground(bytes: Uint8Array, options: UsersOptions): Promise<UsersUpload> {
  const job: Job = { kind: "users", bytes, options };
  const result = bytes.length <= SMALL_USERS_FILE ? runJob(job) : await inWorker(job);
  if ("upload" in result) return result.upload;
  throw new FileError("problem" in result ? result.problem : "");
}
