// A double click, or a retry after a lost reply, sends the very same form again.
import { beforeEach, describe, expect, it } from "vitest";
import { apiAt } from "../support/api.js";
import { startApp, useApp } from "../support/app.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";

const app = useApp({ RATE_LIMIT: "off" });
const PRODUCTION = "/features/new-checkout/in/production";
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const WAYS = {
  "one after the other": async (send) => [await send(), await send()],
  "at once": (send) => Promise.all([send(), send()]),
};

describe.each(Object.entries(WAYS))("a form sent twice, %s,", (_, twice) => {
  it.each([
    [`${PRODUCTION}/rules/new`, "Save rule", { "input-0": "key", "values-0": "1" }],
    [`${PRODUCTION}/rules/1`, "Save rule", { "values-0": "@x.example" }],
    [`${PRODUCTION}/rules/1/delete`, "Delete rule"],
    ["/features/new-checkout", "Save", { order: "3,2,1" }],
    ["/features/new-checkout", "to everyone"],
    ["/features/new-checkout/delete", "Delete flag"],
    ["/new-flag", "Create flag", { key: "mine" }],
    ["/environments/development/delete", "Delete environment"],
    ["/learn/walkthrough", "Start"],
  ])("saves once and reports success: %s, %s", async (path, button, fields) => {
    const form = await reader.get(path);
    const [first, second] = await twice(() => form.press(button, fields));
    expect([first.status, second.status, second.path]).toEqual([200, 200, first.path]);
    expect(second.text(".flash") || first.text(".flash")).toContain("Undo");
    expect((await reader.config()).version).toBe(2);
  });

  it("makes one key, and shows it both times", async () => {
    const form = await reader.get("/connect");
    const [first, second] = await twice(() => form.press("Create key"));
    expect(second.text("#new-key")).toBe(first.text("#new-key"));
    expect((await apiAt(app.url, second.text("#new-key")).getConfig()).status).toBe(200);
    expect((await reader.get("/connect")).all("form[action$=revoke]")).toHaveLength(1);
  });

  it.each([
    ["Use these users", "1 uploaded user"],
    ["Cancel", "105 demo users"],
  ])("finishes an import: %s", async (button, population) => {
    const form = await reader.press("/users", "Preview import", { text: "key\nu1" });
    for (const page of await twice(() => form.press(button)))
      expect([page.status, page.text(".lead")]).toEqual([200, expect.stringContaining(population)]);
  });

  it("revokes a key", async () => {
    await reader.createKey("read");
    const form = await reader.get("/connect");
    expect((await twice(() => form.press("Revoke"))).map(({ status }) => status)).toEqual([200, 200]);
  });

  it.each([
    ["/account", "Sign out"],
    ["/account/delete", "Delete my account"],
  ])("ends on the sign-in page: %s", async (path, button) => {
    const form = await reader.get(path);
    const pages = await twice(() => form.press(button));
    expect(pages.map((page) => `${page.status} ${page.path}`)).toEqual(["200 /login", "200 /login"]);
  });

  it("signs in", async () => {
    const form = await app.visitor().get("/login");
    const pages = await twice(() => form.press("Sign in", { email: "twice@example.com" }));
    expect(pages.map(({ path }) => path)).toEqual(["/features", "/features"]);
  });
});

it("does not say that a change stands when it has been undone since", async () => {
  const form = await reader.get("/new-flag");
  await (await form.press("Create flag", { key: "mine" })).press("Undo");
  const again = await form.press("Create flag", { key: "mine" });
  expect([again.path, again.text(".flash")]).toEqual([
    "/history",
    expect.stringMatching(/already saved.*changed since/),
  ]);
  expect((await reader.config()).version).toBe(3);
});

it("never brings back a revoked key", async () => {
  const form = await reader.get("/connect");
  const made = await form.press("Create key");
  await made.press("Revoke");
  expect((await form.press("Create key")).text("#new-key")).not.toBe(made.text("#new-key"));
  expect((await apiAt(app.url, made.text("#new-key")).getConfig()).status).toBe(401);
});

it("does not call an account deleted when only the sign-in has ended", async () => {
  const form = await reader.get("/account/delete");
  await reader.press("/account", "Sign out");
  expect((await form.press("Delete my account")).status).toBe(401);
});

describeWithPostgres("a form sent to two servers", () => {
  const newDatabase = useDatabases();

  it("is done once", async () => {
    const DATABASE_URL = await newDatabase();
    const [one, other] = [await startApp({ DATABASE_URL }), await startApp({ DATABASE_URL })];
    const here = await one.signIn();
    const toBoth = async (path, button, fields) => {
      const form = await here.get(path);
      const elsewhere = Object.assign(Object.create(form), { reader: here.at(other.url) });
      return Promise.all([form.press(button, fields), elsewhere.press(button, fields)]);
    };
    const saves = await toBoth("/new-flag", "Create flag", { key: "mine" });
    expect([saves.map(({ status }) => status), (await here.config()).version]).toEqual([[200, 200], 2]);
    const [first, second] = await toBoth("/connect", "Create key");
    expect(second.text("#new-key")).toBe(first.text("#new-key"));
    expect((await here.get("/connect")).all("form[action$=revoke]")).toHaveLength(1);
    await Promise.all([one.stop(), other.stop()]);
  });
});
