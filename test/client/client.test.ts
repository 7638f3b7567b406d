import { spawnSync } from "node:child_process";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { connect } from "../../src/client/index.ts";
import { apiAt } from "../support/api.js";
import { startApp } from "../support/app.js";
import { projectPath } from "../support/folders.js";
import { needing } from "../support/needs.js";
import { freePort, launch } from "../support/processes.js";

const user = { key: "1" };
let app;
let reader;
let key;
let admin;
let client;
beforeEach(async () => {
  app = await startApp();
  reader = await app.signIn();
  key = await reader.createKey("read");
  admin = apiAt(app.url, await reader.createKey("write"));
});
afterEach(() => {
  client?.close();
  return app.stop();
});

const level = () => client.getVariant("log-level", user, "none");

it("evaluates in memory and follows changes", async () => {
  client = await connect({ url: `${app.url}/`, key });
  const onChange = vi.fn();
  client.on("change", onChange);
  expect([level(), client.getVariant("nope", user, "none")]).toEqual(["error", "none"]);
  await admin.serve("log-level", 3);
  await expect.poll(level).toBe("info");
  expect(onChange.mock.calls).toMatchObject([[{ version: 2 }]]);
  expect(client.explain("log-level", user)).toMatchObject({ variantIndex: 3, reason: "DefaultResolution" });
});

it("uses a write key's own environment", async () => {
  client = await connect({ url: app.url, key: await reader.createKey("write", "development") });
  expect(level()).toBe("debug");
});

it("serves the last config while the server is away, then catches up", async () => {
  client = await connect({ url: app.url, key });
  const events = [];
  for (const name of ["disconnect", "reconnect"]) client.on(name, () => events.push(name));
  await app.stop();
  // Changed on another port, where the client cannot hear of it.
  const elsewhere = await startApp({ DATA_DIR: app.dataDir });
  await reader.at(elsewhere.url).press("/features/log-level/in/production/default", "Save", { serve: 2 });
  await elsewhere.stop();
  expect(level()).toBe("error");
  app = await app.restart();
  await expect.poll(level).toBe("warn");
  expect(events).toEqual(["disconnect", "reconnect"]);
});

it("says when its key is revoked, and keeps the last config", async () => {
  client = await connect({ url: app.url, key });
  const causes = [];
  client.on("disconnect", ({ status }) => causes.push(status));
  await reader.press("/connect", "Revoke");
  await expect.poll(() => causes).toContain(401);
  expect(level()).toBe("error");
});

it("rejects a bad first connection with the cause", async () => {
  await expect(connect({ url: app.url, key: "fp_wrong" })).rejects.toThrow(/401: This key is not valid/);
  await expect(connect({ url: app.url, key: await reader.createKey("evaluate") })).rejects.toThrow(/403.*read access/);
  await expect(connect({ url: `http://127.0.0.1:${await freePort()}`, key })).rejects.toThrow(/ECONNREFUSED/);
  await expect(connect({ url: "localhost", key })).rejects.toThrow(/needs a url/);
  await expect(connect({ url: app.url })).rejects.toThrow(/needs a key/);
});

it("drives the example program, which exits once it closes the client", async () => {
  const shop = launch(process.execPath, [projectPath("examples/shop.mjs")], {
    env: { FLAGS_URL: app.url, FLAGS_KEY: key },
  });
  await shop.waitFor(/kim@cobalt.example: classic/);
  await admin.serve("new-checkout", 2);
  await shop.waitFor(/kim@cobalt.example: one-page/);
  expect(await shop.stop("SIGINT")).toBe(0);
});

it("is offered on /connect in snippets that run as pasted", async () => {
  const page = await reader.press("/connect", "Create key", { access: "read" });
  const snippet = (id) => page.all(`#snippet-${id}`)[0].textContent;
  const runNode = (id) =>
    launch(process.execPath, ["--input-type=module", "-e", snippet(id)], { cwd: projectPath("") });
  expect(await runNode("node").waitFor(/^.+\n/)).toBe("true\n");
  const live = runNode("client");
  await live.waitFor(/^true\n/);
  await admin.serve("new-checkout", 1);
  await live.waitFor(/^true\nfalse\n/);
});

needing("curl", spawnSync("curl", ["--version"]).status === 0)("the curl snippet on /connect", () => {
  it("runs as pasted", async () => {
    const { textContent } = (await reader.press("/connect", "Create key")).all("#snippet-curl")[0];
    expect(await launch("sh", ["-c", textContent]).waitFor(/"value":\w+/)).toBe('"value":true');
  });
});
