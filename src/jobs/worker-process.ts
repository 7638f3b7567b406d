// Jobs run in a thread even here, so that this process notices the server's end in the middle of an endless one.
import { OutOfMemory, type ProcessReply, startThread } from "./runners.js";

const thread = startThread();
const send = (answer: ProcessReply) => process.send?.(answer);

process.on("message", (job: object) =>
  thread.ask(job).then(
    (reply) => send({ reply }),
    (failure: unknown) => send(failure instanceof OutOfMemory ? { isOutOfMemory: true } : { failure }),
  ),
);
process.on("disconnect", () => process.exit());
// Ctrl+C reaches the whole process group, and the server may want to finish its requests first.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
