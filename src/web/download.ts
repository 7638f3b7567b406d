import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Response } from "express";

/** Sends a download as it is made, at the pace the reader takes it. */
export async function sendDownload(
  response: Response,
  fileName: string,
  chunks: AsyncIterable<string> | string[],
): Promise<void> {
  response.attachment(fileName).set("Cache-Control", "no-store");
  await pipeline(Readable.from(chunks, { highWaterMark: 1 }), response).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
  });
}
