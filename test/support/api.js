// Calls to the HTTP API, as a program makes them.
import { createParser } from "eventsource-parser";
import supertest from "supertest";

export function apiAt(url, key) {
  const call = (method, path) => supertest(url)[method](path).set("Authorization", `Bearer ${key}`);
  const api = {
    call,
    evaluate: (flag, context = { targetingKey: "1" }) =>
      call("post", `/ofrep/v1/evaluate/flags/${flag}`).send({ context }),
    evaluateAll: (context = { targetingKey: "1" }) => call("post", "/ofrep/v1/evaluate/flags").send({ context }),
    getConfig: () => call("get", "/api/config"),
    putConfig: (config, etag = "*") => call("put", "/api/config").set("If-Match", etag).send(config),
    async change(mutate) {
      const { body, headers } = await api.getConfig();
      mutate(body);
      return api.putConfig(body, headers.etag);
    },
    /** Serves one variant to everyone in production. */
    serve: (flag, selection) =>
      api.change(({ features }) => {
        features[flag].targeting.production = { resolution: { type: "selection", selection }, rulesEnabled: true };
      }),
  };
  return api;
}

/** Collects a stream's events. `ended` resolves when the server closes it. */
export async function openStream(url, headers) {
  const abort = new AbortController();
  const response = await fetch(url, { headers, signal: abort.signal });
  const events = [];
  const parser = createParser({ onEvent: (event) => events.push({ ...event, data: JSON.parse(event.data) }) });
  const read = async () => {
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) parser.feed(chunk);
    return "cleanly";
  };
  return { response, events, ended: read().catch(() => "abruptly"), close: () => abort.abort() };
}
