import type { Request, Response, Router } from "express";
import type { ApiKey } from "../auth/keys.js";
import { authorise, keyWithHash } from "./access.js";
import { queryText } from "./http.js";
import type { Services } from "./services.js";

const OFREP_STREAM = "/ofrep/v1/stream";

/** A browser's EventSource cannot send a header, so the URL holds a token: the key's hash, signed. It is no key. */
export function streamPath({ signer }: Services, key: ApiKey, seen: string): string {
  return `${OFREP_STREAM}?${new URLSearchParams({ token: signer.sign("stream", key.hash), seen })}`;
}

export const lastSeen = (request: Request) => request.get("last-event-id") ?? queryText(request, "seen");

export function streamRoutes(router: Router, services: Services): void {
  const { keys, signer, streams } = services;
  const open = (request: Request, response: Response, { readerId, hash }: ApiKey) =>
    streams.open(response, {
      readerId,
      seen: lastSeen(request),
      isAllowed: async () => (await keys.find(hash)) !== undefined,
    });

  router.get(OFREP_STREAM, async (request, response) => {
    const hash = signer.verify("stream", queryText(request, "token") ?? "");
    open(
      request,
      response,
      await keyWithHash(services, request, hash, "Use the URL in a bulk evaluation's eventStreams."),
    );
  });

  router.get("/api/stream", async (request, response) => {
    open(request, response, await authorise(services, request, "read"));
  });
}
