import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { KeyedMutex } from "../support/mutex.js";
import type { Reply } from "./jobs.js";

const HEAP_MB = 384;
const TIME_LIMIT_MS = 30_000;
const IDLE_MS = 10_000;
// Through the package root, so that it is also found when this module runs from src/.
const SCRIPT = new URL("../../dist/importing/worker.js", import.meta.url);

const readingTookTooMuch = (limit: string) => `Reading this took more than the limit of ${limit}. Make it smaller.`;

/** A thread that does one job at a time, which bounds memory. It starts when needed, and ends when left idle. */
export class KeptWorker {
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private readonly owners = new KeyedMutex();
  private readonly queue = new KeyedMutex();

  constructor(private readonly timeLimitMs = TIME_LIMIT_MS) {}

  /** An owner has one place in the queue, so that their many jobs do not keep another's waiting. */
  run<Result>(owner: string, makeJob: () => object, overLimit = readingTookTooMuch): Promise<Reply<Result>> {
    return this.owners.runExclusive(owner, () =>
      this.queue.runExclusive("", () => this.send<Result>(makeJob(), overLimit)),
    );
  }

  private async send<Result>(job: object, overLimit: (limit: string) => string): Promise<Reply<Result>> {
    clearTimeout(this.idleTimer);
    this.worker ??= new Worker(SCRIPT, { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: HEAP_MB } });
    const { worker } = this;
    const signal = AbortSignal.timeout(this.timeLimitMs);
    try {
      worker.ref();
      worker.postMessage(job);
      const [reply] = await once(worker, "message", { signal });
      worker.unref();
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
      return reply;
    } catch (error) {
      this.stop();
      if (signal.aborted) return { problem: overLimit(`${this.timeLimitMs / 1000} seconds`) };
      if ((error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY")
        return { problem: overLimit(`${HEAP_MB} MB of memory`) };
      throw error;
    }
  }

  private stop(): void {
    // It may still run out of memory while it ends, and an error with no listener would end the server.
    void this.worker?.on("error", () => {}).terminate();
    this.worker = undefined;
  }
}
