import { KeyedMutex } from "../support/mutex.js";
import type { Reply } from "./jobs.js";
import { HEAP_MB, OutOfMemory, type Runner, startThread } from "./runners.js";

const TIME_LIMIT_MS = 30_000;
const IDLE_MS = 10_000;

const readingTookTooMuch = (limit: string) => `Reading this took more than the limit of ${limit}. Make it smaller.`;

/** A worker that does one job at a time, which bounds memory. It starts when needed, and ends when left idle. */
export class KeptWorker {
  private worker: Runner | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private readonly owners = new KeyedMutex();
  private readonly queue = new KeyedMutex();

  constructor(
    private readonly timeLimitMs = TIME_LIMIT_MS,
    private readonly start = startThread,
  ) {}

  /** An owner has one place in the queue, so that their many jobs do not keep another's waiting. */
  run<Result>(owner: string, makeJob: () => object, overLimit = readingTookTooMuch): Promise<Reply<Result>> {
    return this.owners.runExclusive(owner, () =>
      this.queue.runExclusive("", () => this.send<Result>(makeJob(), overLimit)),
    );
  }

  private async send<Result>(job: object, overLimit: (limit: string) => string): Promise<Reply<Result>> {
    clearTimeout(this.idleTimer);
    this.worker ??= this.start();
    const signal = AbortSignal.timeout(this.timeLimitMs);
    try {
      const reply = (await this.worker.ask(job, signal)) as Reply<Result>;
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
      return reply;
    } catch (error) {
      this.stop();
      if (signal.aborted) return { problem: overLimit(`${this.timeLimitMs / 1000} seconds`) };
      if (error instanceof OutOfMemory) return { problem: overLimit(`${HEAP_MB} MB of memory`) };
      throw error;
    }
  }

  private stop(): void {
    this.worker?.stop();
    this.worker = undefined;
  }
}
