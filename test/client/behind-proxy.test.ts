import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { connect } from "../../src/client/index.ts";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";
import { startHttpProxy } from "../support/http-proxy.js";

const app = useApp();

async function connected() {
  const reader = await app.signIn();
  const key = await reader.createKey("read");
  const proxy = await startHttpProxy(app.url);
  const client = await connect({ url: proxy.url, key });
  onTestFinished(() => client.close());
  const causes = [];
  client.on("disconnect", ({ message }) => causes.push(message));
  await expect.poll(() => proxy.paths).toEqual(["/api/config", "/api/stream", "/api/config"]);
  return {
    reader,
    key,
    proxy,
    causes,
    async interrupt(answer, attempts) {
      Object.assign(proxy, { answer, paths: [] }).cut();
      await expect.poll(() => proxy.paths.length, { timeout: 10_000 }).toBeGreaterThanOrEqual(attempts);
    },
    async expectRecovery() {
      proxy.answer = undefined;
      await apiAt(app.url, await reader.createKey("write")).serve("log-level", 2);
      await expect.poll(() => client.getVariant("log-level", { key: "1" }), { timeout: 10_000 }).toBe("warn");
    },
  };
}

const refuseWith = (body) => (_, response) =>
  response.writeHead(401, { "WWW-Authenticate": "Bearer", "Content-Type": "application/json" }).end(body);
const redirectTo = (origin) => (request, response) => response.writeHead(307, { Location: origin + request.url }).end();

it.each(["<h1>Unauthorized</h1>", '{"error":"invalid_token"}', '{"error":{"code":401}}', "null"])(
  "outlasts a proxy's 401 that says %s",
  async (body) => {
    const { interrupt, expectRecovery, causes } = await connected();
    await interrupt(refuseWith(body), 2);
    await expectRecovery();
    expect(causes).toHaveLength(1);
  },
);

it.each([
  ["this server", undefined],
  [
    "the first release",
    refuseWith('{"error":"This key is not valid. It may have been revoked; make one at /connect."}'),
  ],
])("stops when %s refuses the key", async (_, answer) => {
  const { reader, proxy, causes } = await connected();
  proxy.answer = answer;
  await reader.press("/connect", "Revoke");
  await expect.poll(() => causes.at(-1)).toContain("This key is not valid");
  proxy.paths = [];
  await sleep(600);
  expect(proxy.paths).toEqual([]);
});

it.each(["the playground", "a sign-in page"])(
  "names a redirect to %s on another origin, and outlasts it",
  async (to) => {
    const { proxy, key, interrupt, expectRecovery, causes } = await connected();
    const elsewhere = await startHttpProxy(app.url);
    if (to === "a sign-in page") elsewhere.answer = (_, response) => response.end("<h1>Sign in</h1>");
    await interrupt(redirectTo(elsewhere.url), 3);
    const cause = `redirects to ${elsewhere.url}`;
    expect(causes.filter((message) => message.includes(cause))).toHaveLength(1);
    await expect(connect({ url: proxy.url, key })).rejects.toThrow(cause);
    await expectRecovery();
  },
);
