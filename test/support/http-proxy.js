import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { onTestFinished } from "vitest";

/** A loopback proxy for one test. While `answer` is set, it answers in the server's place. */
export async function startHttpProxy(target, { rewriteHeaders = (headers) => headers } = {}) {
  const server = createServer((request, response) => {
    proxy.paths.push(request.url);
    if (proxy.answer) return proxy.answer(request, response);
    const onward = send(target + request.url, { method: request.method, headers: request.headers }, (reply) => {
      response.writeHead(reply.statusCode, rewriteHeaders(reply.headers));
      reply.pipe(response);
    });
    onward.on("error", () => response.destroy());
    response.on("close", () => onward.destroy());
    request.pipe(onward);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    paths: [],
    answer: undefined,
    cut: () => server.closeAllConnections(),
  };
  onTestFinished(() => {
    server.close();
    proxy.cut();
  });
  return proxy;
}
