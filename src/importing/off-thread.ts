// The parsers cannot be paused, and a large file takes them seconds, so a server hands those to a worker thread.
import { setTimeout as rest } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { parseConfigText } from "../format/config-text.js";
import { ConfigError, configProblem } from "../format/errors.js";
import { withKeyOrders } from "../format/key-order.js";
import { CONFIG_LIMITS, KB } from "../format/limits.js";
import { KeyedMutex } from "../support/mutex.js";
import { isWorkbook } from "./decode.js";
import { FileError } from "./errors.js";
import { JOBS, type JobName, type Reply, type UsersUpload } from "./jobs.js";
import type { UsersOptions } from "./users/read.js";

const SMALL_CONFIG = 200 * KB;
const SMALL_USERS_FILE = 8 * KB;
const HEAP_MB = 384;
const TIME_LIMIT_MS = 30_000;
// Through the package root, so that it is also found when this module runs from src/.
const WORKER = new URL("../../dist/importing/worker.js", import.meta.url);

const workers = new KeyedMutex();

function runWorker<Result>(job: object): Promise<Reply<Result>> {
  return new Promise((resolve, reject) => {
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

/** One worker at a time for each kind of file, which bounds memory. */
async function inWorker<Name extends JobName>(name: Name, input: Parameters<(typeof JOBS)[Name]>[0]) {
  const reply = await workers.runExclusive(name, () =>
    runWorker<Awaited<ReturnType<(typeof JOBS)[Name]>>>({ name, input }),
  );
  if ("result" in reply) return reply.result;
  if ("issues" in reply) throw new ConfigError(reply.issues);
  throw name === "config" ? configProblem(reply.problem) : new FileError(reply.problem);
}

/** Like `parseConfigText`, without holding up other requests. */
export async function parseConfigInBackground(text: string): Promise<unknown> {
  if (text.length <= SMALL_CONFIG || text.length > CONFIG_LIMITS.bytes) return parseConfigText(text);
  const { json, orders } = await inWorker("config", text);
  const value = withKeyOrders(JSON.parse(json), orders);
  // Even plain JSON can take 100 ms, so other requests go before whatever the caller does next.
  await rest(1);
  return value;
}

export async function readUsersInBackground(bytes: Uint8Array, options: UsersOptions): Promise<UsersUpload> {
  // A small workbook can unpack to a large one.
  const isSmall = bytes.length <= SMALL_USERS_FILE && !isWorkbook(bytes);
  return isSmall ? JOBS.users({ bytes, options }) : inWorker("users", { bytes, options });
}
