// Segments, prerequisites, schedules and names, as programs meet them.
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { connect } from "../../src/client/index.ts";
import { apiAt, openStream } from "../support/api.js";
import { startApp } from "../support/app.js";
import {
  feature,
  inSegment,
  override,
  rawConfig,
  rule,
  schedule,
  select,
  serves,
  split,
  when,
} from "../support/configs.js";

let app;
let reader;
let admin;
let client;
beforeEach(async () => {
  app = await startApp();
  reader = await app.signIn();
  admin = apiAt(app.url, await reader.createKey("write"));
});
afterEach(() => {
  vi.useRealTimers();
  client?.close();
  return app.stop();
});

const put = async (config) => expect((await admin.putConfig(config)).status).toBe(200);
const startingAt = (time) => schedule(select(1), [new Date(time).toISOString(), split([0, 100])]);
const launch = (time) =>
  rawConfig({
    parent: feature({ resolution: startingAt(time), variantNames: ["off", "on"] }),
    child: feature({ rules: [rule(serves("parent", true))] }),
  });
const needing = (parent) => feature({ rules: [rule(serves(parent, true))] });
const YEARS_AWAY = Date.now() + 5 * 365 * 86_400_000;

/** Moves the clock, which then runs on. Timers stay real. */
function setClock(time) {
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true, advanceTimeDelta: 5 });
  vi.setSystemTime(time);
}

it("changes OFREP's answers and ETag when a step begins, with no save", async () => {
  await put(launch(YEARS_AWAY));
  const before = await admin.evaluateAll();
  const again = () => admin.evaluateAll().set("If-None-Match", before.headers.etag);
  expect(before.body.flags[0]).toMatchObject({ value: false, variant: "off", reason: "STATIC" });
  expect((await again()).status).toBe(304);
  setClock(YEARS_AWAY);
  expect((await again()).body.flags).toMatchObject([
    { value: true, variant: "on", reason: "SPLIT", metadata: { step: 2 } },
    { value: true, reason: "TARGETING_MATCH" },
  ]);
});

it("announces a step on the streams, after a restart too, and not before it begins", async () => {
  await put(launch(YEARS_AWAY));
  const { url } = (await admin.evaluateAll()).body.eventStreams[0];
  await app.stop();
  app = await app.restart();
  const early = await openStream(url);
  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(early.events).toEqual([]);
  early.close();
  setClock(YEARS_AWAY - 700);
  const stream = await openStream(url);
  await expect.poll(() => stream.events.length, { timeout: 10_000 }).toBe(1);
  expect(Date.now()).toBeGreaterThanOrEqual(YEARS_AWAY);
  stream.close();
});

it("lets the client follow a step by its own clock, with the server away", async () => {
  await put(launch(YEARS_AWAY));
  let time = YEARS_AWAY - 1;
  client = await connect({ url: app.url, key: await reader.createKey("read"), now: () => time });
  const seen = [];
  client.on("change", () => seen.push(client.getVariant("child", { key: 1 })));
  expect(client.getVariant("child", { key: 1 })).toBe(false);
  await app.stop();
  time++;
  await expect.poll(() => seen, { timeout: 10_000 }).toEqual([true]);
  app = await app.restart();
});

it("gives a read key only the segments that its environment reaches", async () => {
  const only = (key) => feature({ rules: [rule(inSegment(key))] }).targeting.production;
  const segment = { rules: [when("x", "IsOneOf", 1)] };
  await put({
    environments: { production: {}, development: {} },
    segments: { inner: segment, secret: segment, outer: { rules: [inSegment("inner")] }, spare: segment },
    features: { a: feature({ targeting: { production: only("outer"), development: only("secret") } }) },
  });
  const key = await reader.createKey("read");
  expect(Object.keys((await apiAt(app.url, key).getConfig()).body.segments)).toEqual(["inner", "outer"]);
  client = await connect({ url: app.url, key });
  expect(client.getVariant("a", { key: 1, x: 1 })).toBe(true);
});

it("writes whole numbers as floats when only a step has a fraction", async () => {
  const resolution = schedule(select(1), [new Date(YEARS_AWAY).toISOString(), override(0.5)]);
  await put(rawConfig({ rate: feature({ type: "number", variants: [1], resolution }) }));
  expect((await admin.evaluate("rate")).text).toContain('"value":1.0');
});

it("saves no cycle or missing parent through the API, an import or a restore", async () => {
  await put(rawConfig({ a: needing("b"), b: feature() }));
  await put(rawConfig({ a: feature(), b: needing("a") }));
  const refused = await admin.putConfig(rawConfig({ a: needing("b"), b: needing("a") }));
  expect([refused.status, refused.body.issues[0].message]).toEqual([422, expect.stringContaining("cycle")]);
  const restoreA = async () => (await reader.get("/history/2/restore?flag=a")).text("#errors");
  expect(await restoreA()).toContain("a → b → a");
  const imported = await reader.press("/config/import", "Preview", { text: JSON.stringify({ a: needing("b") }) });
  expect(imported.text()).toContain("a → b → a");
  await put(rawConfig({ a: feature() }));
  expect(await restoreA()).toContain('no flag "b"');
  expect((await reader.config()).version).toBe(4);
});
