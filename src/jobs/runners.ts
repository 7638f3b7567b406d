// Where jobs run: in a thread, or in a process of its own.
import { fork } from "node:child_process";
import { once } from "node:events";
import { Worker } from "node:worker_threads";

export const HEAP_MB = 384;

// Through the package root, so that they are also found when this module runs from src/.
const script = (name: string) => new URL(`../../dist/jobs/${name}.js`, import.meta.url);

export class OutOfMemory extends Error {}

/** It does not keep the server's process alive between jobs. */
export interface Runner {
  /** After a rejection, it can only be stopped. */
  ask(job: object, signal?: AbortSignal): Promise<unknown>;
  stop(): void;
}

export type ProcessReply = { reply: unknown } | { failure: unknown } | { isOutOfMemory: true };

export function startThread(): Runner {
  const worker = new Worker(script("worker"), { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: HEAP_MB } });
  return {
    async ask(job, signal) {
      worker.ref();
      worker.postMessage(job);
      const [reply] = await once(worker, "message", { signal }).catch((error: NodeJS.ErrnoException) => {
        throw error.code === "ERR_WORKER_OUT_OF_MEMORY" ? new OutOfMemory() : error;
      });
      worker.unref();
      return reply;
    },
    // It may still run out of memory while it ends, and an error with no listener would end the server.
    stop: () => void worker.on("error", () => {}).terminate(),
  };
}

/** A thread that passes its memory limit in one large step ends its whole process, and a short flagd rule can do that. */
export function startProcess(): Runner {
  const child = fork(script("worker-process"), {
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  child.unref();
  child.on("error", () => {});
  // V8 and the system end a process that lacks memory by a signal, or on Windows with code 134.
  child.once("exit", (code, signal) =>
    child.emit("error", signal || code === 134 ? new OutOfMemory() : new Error(`The worker ended with code ${code}.`)),
  );
  return {
    async ask(job, signal) {
      child.ref();
      child.channel?.ref();
      child.send(job);
      const [answer] = (await once(child, "message", { signal })) as [ProcessReply];
      child.unref();
      child.channel?.unref();
      if ("reply" in answer) return answer.reply;
      throw "failure" in answer ? answer.failure : new OutOfMemory();
    },
    stop: () => void child.kill("SIGKILL"),
  };
}
