import type { Response } from "express";
import { formatCount } from "../engine/words.js";
import type { ChangeFeed } from "../store/changes.js";
import { ReaderMissing } from "../store/store.js";
import type { Configs } from "../workspace/configs.js";
import { HttpError } from "./http-error.js";

const MOST_STREAMS_PER_READER = 200;
const MOST_STREAMS = 5000;
/** Keeps proxies from closing a quiet stream, and lets a client tell it from a dead one. */
const HEARTBEAT_MS = 15_000;
const MOST_UNREAD_BYTES = 64 * 1024;

export interface StreamRequest {
  readerId: string;
  /** The tag of the config the listener has. If that is already old, it hears so at once. */
  seen: string | undefined;
  /** Whether the key or sign-in behind the stream still stands. */
  isAllowed(): Promise<boolean>;
}

interface Stream extends StreamRequest {
  response: Response;
}

/** Server-sent change events, in OFREP's form, for providers, clients and open pages alike. */
export class Streams {
  private readonly byReader = new Map<string, Set<Stream>>();
  private count = 0;
  private isClosed = false;
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();

  constructor(
    changes: ChangeFeed,
    private readonly configs: Configs,
  ) {
    changes.subscribe((change) => {
      const readerIds = change.type === "reset" ? [...this.byReader.keys()] : [change.readerId];
      // After the other subscribers have dropped what they cached, and a save has cached its result.
      for (const readerId of readerIds)
        if (this.byReader.has(readerId)) setImmediate(() => void this.refresh(readerId));
    });
  }

  open(response: Response, request: StreamRequest): void {
    if (this.isClosed) throw new HttpError(503, "The server is stopping.", { retryAfterSeconds: 1 });
    if (response.closed) return;
    const { readerId } = request;
    const streams = this.byReader.get(readerId) ?? new Set();
    if (streams.size >= MOST_STREAMS_PER_READER || this.count >= MOST_STREAMS) {
      const limit =
        this.count >= MOST_STREAMS
          ? `${formatCount(MOST_STREAMS)} on this server`
          : `${MOST_STREAMS_PER_READER} for one reader`;
      throw new HttpError(429, `Open streams are at the limit of ${limit}. Close some.`, { retryAfterSeconds: 30 });
    }
    const stream = { ...request, response };
    this.byReader.set(readerId, streams.add(stream));
    this.count++;
    response.once("close", () => {
      this.count--;
      streams.delete(stream);
      if (streams.size === 0) this.byReader.delete(readerId);
    });
    response.writeHead(200, {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-store, no-transform",
      "X-Accel-Buffering": "no",
    });
    response.write("retry: 1000\n\n");
    void this.refresh(readerId, [stream]);
  }

  private async refresh(readerId: string, streams = [...(this.byReader.get(readerId) ?? [])]): Promise<void> {
    try {
      const allowed = await Promise.all(streams.map((stream) => stream.isAllowed()));
      for (const [position, { response }] of streams.entries()) if (!allowed[position]) response.end();
      const { tag } = await this.configs.followed(readerId);
      const event = `id: ${tag}\nevent: message\ndata: ${JSON.stringify({ type: "refetchEvaluation", etag: tag })}\n\n`;
      for (const stream of streams) {
        if (stream.seen !== tag) this.send(stream, event);
        stream.seen = tag;
      }
    } catch (error) {
      // In an outage streams stay open, because a browser does not retry a refused one. They catch up afterwards.
      if (error instanceof ReaderMissing) for (const { response } of streams) response.end();
    }
  }

  private send({ response }: Stream, text: string): void {
    if (response.writableLength > MOST_UNREAD_BYTES) response.destroy();
    else if (!response.writableEnded) response.write(text);
  }

  private beat(): void {
    for (const [readerId, streams] of this.byReader) {
      for (const stream of streams) this.send(stream, ":\n\n");
      // Ends streams whose sign-in has expired, and makes up for a refresh that failed.
      void this.refresh(readerId);
    }
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.heartbeat);
    for (const streams of this.byReader.values()) for (const { response } of streams) response.end();
  }
}
