import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { parseConfig } from "../../src/index.ts";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";
import { everythingIn } from "../support/folders.js";

const app = useApp();
afterEach(() => vi.useRealTimers());

describe("signing in without mail", () => {
  it("says that an address is enough, and returns to the page asked for", async () => {
    const login = await app.visitor().get("/grid?env=development");
    expect(login.text()).toContain("typing an address is enough");
    expect((await login.press("Sign in", { email: "back@example.com" })).path).toBe("/grid?env=development");
  });

  it.each(["//evil.example", "https://evil.example", "/\\evil.example", "/.//evil.example", "/\t/evil.example"])(
    "never redirects to %j",
    async (next) => {
      const visitor = app.visitor();
      const { _csrf } = (await visitor.get("/login")).fields((await visitor.get("/login")).all("form")[0]);
      const { headers } = await visitor
        .request("post", "/login")
        .type("form")
        .send({ _csrf, next, email: "stay@example.com" });
      expect(headers.location).toBe("/features");
    },
  );

  it("knows one reader under any spelling of their address", async () => {
    await (await app.signIn("  Zoë+Flags@Exämple.com ")).addRule("log-level", "key", "IsOneOf", "1");
    expect(await (await app.signIn("zoe\u0308+flags@exämple.com")).config()).toMatchObject({
      email: "zoë+flags@exämple.com",
      version: 2,
    });
  });

  it.each([
    "",
    "nobody",
    "a@b@c",
    "a@x.example\r\nBcc: b@x.example",
    "a@x.example, b@x.example",
    `${"a".repeat(250)}@x.example`,
  ])("refuses %j", async (email) => {
    const page = await app.visitor().press("/login", "Sign in", { email });
    expect([page.status, page.text("#email-error")]).toEqual([422, expect.stringContaining("one email address")]);
  });

  it("keeps a readable config under a name that cannot leave the data folder", async () => {
    const { folder } = await app.signIn("../../escape@example.com");
    expect(readdirSync(app.dataDir).sort()).toEqual(["readers", "store.json"]);
    const text = readFileSync(join(folder, "config.json"), "utf8");
    expect(text).toContain('\n  "features": {\n');
    expect(parseConfig(text).email).toBe("../../escape@example.com");
  });

  it("answers only on a loopback name, and not through a proxy", async () => {
    const statusWith = async (headers, path = "/login") => (await app.http.get(path).set(headers)).status;
    expect(await statusWith({ Host: "localhost:1" })).toBe(200);
    expect(await statusWith({ Host: "localhost.evil.example" })).toBe(403);
    expect(await statusWith({ Host: "evil.example" }, "/api/config")).toBe(403);
    expect(await statusWith({ "X-Forwarded-For": "203.0.113.9" })).toBe(403);
  });
});

describe("the session", () => {
  it("is a signed, HttpOnly, SameSite cookie, under a content security policy", async () => {
    const visitor = app.visitor();
    const login = await visitor.get("/login");
    const { headers } = await visitor
      .request("post", "/login")
      .type("form")
      .send({ ...login.fields(login.all("form")[0]), email: "c@example.com" });
    expect(headers["set-cookie"][0]).toMatch(/^fp_session_\w+=.*HttpOnly; SameSite=Lax/);
    expect(login.headers["content-security-policy"]).toContain("script-src 'self' 'unsafe-eval';");
    const [name, secret] = headers["set-cookie"][0].split(/[=.]/);
    expect(everythingIn(app.dataDir)).not.toContain(secret);
    visitor.cookies.set(name, `${secret}.forged`);
    expect((await visitor.get("/features")).path).toBe("/login");
  });

  it("ends on the server at sign-out, in that browser only", async () => {
    const [reader, elsewhere] = [await app.signIn("out@example.com"), await app.signIn("out@example.com")];
    const copied = new Map(reader.cookies);
    await reader.press("/account", "Sign out");
    reader.cookies = copied;
    expect([(await reader.get("/features")).path, (await elsewhere.get("/features")).path]).toEqual([
      "/login",
      "/features",
    ]);
  });

  it("expires, and a form sent after that gives back what was typed", async () => {
    const form = await (await app.signIn()).get("/new-flag");
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 31 * 86_400_000 });
    const page = await form.press("Create flag", { key: "late-idea" });
    expect([page.status, page.text("#typed")]).toEqual([401, expect.stringContaining("late-idea")]);
  });
});

describe("the account", () => {
  async function busyReader(email) {
    const reader = await app.signIn(email);
    await reader.press("/learn/walkthrough", "Start");
    await reader.importUsers("key,city\nu1,Timbuktu");
    return Object.assign(reader, { key: await reader.createKey("write") });
  }

  it("downloads whole, without secrets", async () => {
    const reader = await busyReader();
    const { body, text } = await reader.request("get", "/account/data.json");
    expect(body).toMatchObject({
      email: reader.email,
      config: await reader.config(),
      uploadedUsers: [{ columns: ["key", "city"] }, ["u1", "Timbuktu"]],
      history: [{ version: 2, config: { version: 2 } }, { version: 1 }],
      keys: [{ access: "write" }],
      progress: { walkthroughStep: 1 },
    });
    expect(body).toMatchObject({
      population: { source: "uploaded" },
      signIns: [{ expiresAt: expect.any(String) }],
      history: [{ detail: { changes: [expect.anything()], diff: [expect.anything()], impact: {} } }, { detail: {} }],
    });
    const tokens = await Promise.all(
      ["key", "session"].map((kind) => app.services.store.listTokens(basename(reader.folder), kind)),
    );
    const secrets = tokens.flat().flatMap(({ hash, data }) => [hash, data.salt ?? data.form]);
    for (const secret of [reader.key, ...secrets]) expect(text).not.toContain(secret);
  });

  it("is deleted whole, and stays deleted for old cookies and keys when the address returns", async () => {
    const [reader, elsewhere] = [await busyReader("gone@example.com"), await app.signIn("gone@example.com")];
    await reader.press("/account/delete", "Delete my account");
    expect(everythingIn(app.dataDir)).not.toContain("gone@example.com");
    const again = await app.signIn("gone@example.com");
    expect((await again.config()).version).toBe(1);
    expect((await again.get("/users")).text()).toContain("105 demo users");
    expect((await elsewhere.get("/features")).path).toBe("/login");
    expect((await apiAt(app.url, reader.key).getConfig()).status).toBe(401);
  });
});

it.each([undefined, '{"email": "x", "versi', "", '{"email": "x", "version": 1, "environments": {}, "features": []}'])(
  "reports a damaged config and keeps it: %j",
  async (damage) => {
    const reader = await app.signIn();
    const form = await reader.get("/config/reset");
    const path = join(reader.folder, "config.json");
    const sound = readFileSync(path);
    if (damage === undefined) rmSync(path);
    else writeFileSync(path, damage);
    for (const page of [await form.press("Reset"), await (await app.signIn(reader.email)).get("/features")]) {
      expect([page.status, page.text("h1")]).toEqual([500, "Your config is damaged"]);
    }
    expect(existsSync(path) ? readFileSync(path, "utf8") : undefined).toBe(damage);
    expect((await reader.request("get", "/account/data.json")).body.history).toHaveLength(1);
    writeFileSync(path, sound);
    expect((await reader.get("/features")).status).toBe(200);
  },
);
