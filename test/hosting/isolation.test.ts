// Walks the real route table, so a route added later is covered without being listed here.
import { beforeAll, expect, it } from "vitest";
import { hashSecret } from "../../src/auth/secrets.ts";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";
import { feature, rule, when } from "../support/configs.js";
import { everythingIn } from "../support/folders.js";
import { fillPath, isApiPath, isStream, routeTable } from "../support/routes.js";

const app = useApp({ RATE_LIMIT: "off" });
const MARK = "confidential";
let owner;
let routes;
let ownersNames;

beforeAll(async () => {
  owner = await app.signIn(`${MARK}@example.com`);
  const { targeting } = feature({ rules: [rule(when("note", "IsOneOf", MARK))] });
  await owner.setConfig({
    environments: { production: { description: MARK } },
    segments: { circle: { description: MARK, rules: [when("note", "IsOneOf", MARK)] } },
    features: { hers: feature({ description: MARK, targeting }) },
    checks: [{ description: MARK, feature: "hers", environment: "production", when: [], serves: [false, true] }],
  });
  await owner.importUsers(`key,note\nu1,${MARK}`);
  const key = hashSecret(await owner.createKey("write"));
  ownersNames = {
    feature: "hers",
    environment: "production",
    segment: "circle",
    check: 1,
    user: "u1",
    rule: 1,
    version: 2,
    step: 1,
    challenge: "canary",
    key,
  };
  routes = routeTable(app.app.router).filter(([, path]) => !isStream(path));
});

const tokenOf = async (reader) => (await reader.get("/new-flag")).fields()._csrf;
const pageWrites = () => routes.filter(([method, path]) => method !== "get" && !isApiPath(path));

it("lets no other reader's cookie or key read or change her data", { tags: ["full-size"] }, async () => {
  const before = everythingIn(owner.folder);
  expect(routes.length).toBeGreaterThan(70);
  for (const [method, pattern] of routes) {
    const other = await app.signIn();
    const key = await other.createKey("write");
    const path = fillPath(pattern, isApiPath(pattern) ? { key: "hers" } : ownersNames);
    const body = {
      _csrf: await tokenOf(other),
      version: 1,
      context: { targetingKey: "u1" },
      environments: {},
      features: {},
      email: "x@example.com",
    };
    const reply = await (isApiPath(path)
      ? apiAt(app.url, key)
          .call(method, path)
          .set({ Cookie: owner.cookieHeader, "If-Match": "*" })
          .send(method === "get" ? undefined : body)
      : other
          .request(method, path)
          .type("form")
          .send(method === "get" ? undefined : body));
    expect([pattern, reply.status < 500, (reply.text ?? "").includes(MARK)]).toEqual([pattern, true, false]);
    if (/:(feature|user|key|version)/.test(pattern) && !pattern.endsWith("/undo"))
      expect([pattern, reply.status]).toEqual([pattern, 404]);
  }
  expect(everythingIn(owner.folder)).toBe(before);
});

it("runs no state-changing page route without her own CSRF token", async () => {
  const before = everythingIn(app.dataDir);
  const tokens = [undefined, "", "a.b", await tokenOf(await app.signIn())];
  const withOther = everythingIn(app.dataDir);
  expect([pageWrites().length > 30, withOther === before]).toEqual([true, false]);
  for (const [method, pattern] of pageWrites()) {
    const request = () => owner.request(method, fillPath(pattern, ownersNames));
    const replies = await Promise.all([
      ...tokens.map((_csrf) => request().type("form").send({ _csrf, version: 2 })),
      request().field("version", 2),
    ]);
    expect([pattern, replies.map(({ status }) => status)]).toEqual([pattern, [403, 403, 403, 403, 403]]);
  }
  expect(everythingIn(app.dataDir)).toBe(withOther);
});

it("changes nothing on a GET, and shows a stranger nothing", async () => {
  const before = everythingIn(app.dataDir);
  const open = [];
  for (const [, pattern] of routes.filter(([method]) => method === "get")) {
    const path = fillPath(pattern, ownersNames);
    await owner.request("get", path);
    if ((await app.http.get(path)).status === 200) open.push(pattern);
  }
  expect(open.sort()).toEqual(["/healthz", "/login", "/schema.json"]);
  expect(everythingIn(app.dataDir)).toBe(before);
});
