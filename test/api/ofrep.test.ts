import { OFREPProvider } from "@openfeature/ofrep-provider";
import { OpenFeature } from "@openfeature/server-sdk";
import { afterAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { apiAt, openStream } from "../support/api.js";
import { useApp } from "../support/app.js";
import { everythingIn } from "../support/folders.js";

const app = useApp();
const SINGLE = "/ofrep/v1/evaluate/flags/log-level";
const BULK = "/ofrep/v1/evaluate/flags";
const staff = { targetingKey: "1", "user.email": "a@acme.example", "user.role": "engineer" };
let reader;
let key;
let api;
let admin;
beforeEach(async () => {
  reader = await app.signIn();
  key = await reader.createKey("evaluate");
  api = apiAt(app.url, key);
  admin = apiAt(app.url, await reader.createKey("write"));
});
afterAll(() => OpenFeature.close());

it("serves every flag type and reason through the real OpenFeature provider, and follows a change", async () => {
  await OpenFeature.setProviderAndWait(new OFREPProvider({ baseUrl: app.url, headers: [["X-API-Key", key]] }));
  const flags = OpenFeature.getClient();
  expect(await flags.getBooleanDetails("new-checkout", false, staff)).toMatchObject({
    value: true,
    variant: "true",
    reason: "TARGETING_MATCH",
  });
  expect(await flags.getStringDetails("log-level", "", staff)).toMatchObject({
    value: "trace",
    flagMetadata: { variantIndex: 0, ruleIndex: 1 },
  });
  expect(await flags.getStringDetails("search-ranking", "", staff)).toMatchObject({ reason: "SPLIT" });
  expect(await flags.getNumberDetails("upload-limit-mb", 0, staff)).toMatchObject({ value: 25, reason: "STATIC" });
  expect(await flags.getObjectDetails("api-rate-limit", {}, staff)).toMatchObject({
    value: { perMinute: 60, burst: 10 },
    variant: "variant-1",
  });
  expect(await flags.getNumberDetails("nope", 7, staff)).toMatchObject({ value: 7, errorCode: "FLAG_NOT_FOUND" });
  expect(await flags.getNumberDetails("upload-limit-mb", 7, {})).toMatchObject({
    value: 7,
    errorCode: "TARGETING_KEY_MISSING",
  });
  await admin.serve("upload-limit-mb", 3);
  expect(await flags.getNumberValue("upload-limit-mb", 0, staff)).toBe(500);
});

it("evaluates in the key's environment, with targetingKey as the key", async () => {
  await reader.addRule("log-level", "key", "IsOneOf", "me");
  expect((await api.evaluate("log-level", { targetingKey: "me", key: "other" })).body.value).toBe("warn");
  expect(
    (await apiAt(app.url, await reader.createKey("evaluate", "development")).evaluate("log-level")).body.value,
  ).toBe("debug");
  await reader.press("/environments/production/delete", "Delete environment");
  expect(await api.evaluate("log-level")).toMatchObject({
    status: 403,
    body: { errorDetails: expect.stringContaining("no longer exists") },
  });
});

it.each([
  ["PARSE_ERROR", "{oops"],
  ["PARSE_ERROR", ""],
  ["INVALID_CONTEXT", "{}"],
  ["INVALID_CONTEXT", '{"context": []}'],
  ["INVALID_CONTEXT", '{"context": {"targetingKey": {}}}'],
  ["INVALID_CONTEXT", JSON.stringify({ context: { targetingKey: "x".repeat(65_536) } })],
  ["TARGETING_KEY_MISSING", '{"context": {"targetingKey": ""}}'],
])("answers 400 %s: case %#", async (errorCode, body) => {
  const send = (path) => api.call("post", path).type("json").send(body);
  expect(await send(SINGLE)).toMatchObject({ status: 400, body: { key: "log-level", errorCode } });
  expect(await send(BULK)).toMatchObject({ status: 400, body: { errorCode } });
});

it("names a variant by its plain value, or by position when that is long", async () => {
  await reader.press("/new-flag", "Create flag", { key: "names", type: "string", variants: `2.1\n${"x".repeat(101)}` });
  expect((await api.evaluate("names")).body.variant).toBe("2.1");
  await admin.serve("names", 2);
  expect((await api.evaluate("names")).body.variant).toBe("variant-2");
});

it("does not touch the store to evaluate, once it has seen the key and the config", async () => {
  await api.evaluate("log-level");
  const spies = ["read", "stamp", "findToken"].map((method) => vi.spyOn(app.services.store, method));
  onTestFinished(() => vi.restoreAllMocks());
  expect([(await api.evaluate("log-level")).status, (await api.evaluateAll()).status]).toEqual([200, 200]);
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([0, 0, 0]);
  await admin.getConfig();
  expect(spies[1]).toHaveBeenCalled();
});

it("takes a context of exactly 64 KB", async () => {
  expect(
    (await api.evaluate("log-level", { targetingKey: "x".repeat(65_536 - '{"targetingKey":""}'.length) })).status,
  ).toBe(200);
});

it("gives a 304 only for the same config and the same context", async () => {
  const { headers, body } = await api.evaluateAll(staff);
  expect(body.flags).toHaveLength(12);
  expect(body.flags[3]).toEqual((await api.evaluate("log-level", staff)).body);
  const again = async (context) => (await api.evaluateAll(context).set("If-None-Match", headers.etag)).status;
  expect([await again(staff), await again({ ...staff, "user.role": "guest" })]).toEqual([304, 200]);
  await admin.serve("log-level", 2);
  expect(await again(staff)).toBe(200);
});

it("answers any origin with its own headers, and never by cookie", async () => {
  const preflight = await app.http.options(BULK).set({
    Origin: "https://a.example",
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "x-api-key,x-mine",
  });
  expect(preflight.headers).toMatchObject({
    "access-control-allow-origin": "*",
    "access-control-allow-headers": "x-api-key,x-mine",
  });
  const byCookie = await reader.request("post", BULK).send({ context: staff });
  expect(byCookie).toMatchObject({
    status: 401,
    headers: { "access-control-expose-headers": expect.stringContaining("ETag") },
  });
  expect(byCookie.headers).not.toHaveProperty("access-control-allow-credentials");
});

describe("the change stream", () => {
  const streamUrl = async () => (await api.evaluateAll()).body.eventStreams[0].url;

  it("announces a change, also one made just before connecting", async () => {
    const url = await streamUrl();
    const early = await openStream(url);
    await admin.serve("log-level", 2);
    const late = await openStream(url);
    for (const { events } of [early, late]) {
      await expect
        .poll(() => events)
        .toMatchObject([{ event: "message", data: { type: "refetchEvaluation", etag: expect.stringMatching(/^2-/) } }]);
    }
  });

  it("has a token that grants nothing else, and neither it nor the key is stored or logged", async () => {
    const url = new URL(await streamUrl());
    const token = url.searchParams.get("token");
    (await openStream(url)).close();
    for (const stolen of [token, token.split(".")[0]])
      expect((await apiAt(app.url, stolen).evaluate("log-level")).status).toBe(401);
    url.searchParams.set("token", `${token}x`);
    expect((await fetch(url)).status).toBe(401);
    expect(app.logs.join()).toContain("/ofrep/v1/stream");
    for (const secret of [key, token.split(".")[0], reader.email]) expect(app.logs.join()).not.toContain(secret);
    expect(everythingIn(app.dataDir) + (await reader.get("/connect")).html).not.toContain(key);
  });

  it.each([
    ["the key is revoked", "/connect", "Revoke"],
    ["the account is deleted", "/account/delete", "Delete my account"],
  ])("ends, with the key's access, when %s", async (_, path, button) => {
    const url = await streamUrl();
    const stream = await openStream(url);
    await reader.press(path, button);
    expect([(await api.evaluate("log-level")).status, (await fetch(url)).status, await stream.ended]).toEqual([
      401,
      401,
      "cleanly",
    ]);
  });
});
