// A browser sends one host's cookies to all of its ports.
import { cpSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { startApp } from "../support/app.js";
import { scratchFolder } from "../support/folders.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";

const SECRET = "the same on both playgrounds";

async function start(variables) {
  const app = await startApp(variables);
  onTestFinished(app.stop);
  return app;
}

const whoIs = async (reader) => (await reader.config()).email;

/** A browser that signed in when cookies had plain names. */
async function signedInEarlier(app, email) {
  const reader = await app.signIn(email);
  reader.cookies = new Map([...reader.cookies].map(([name, value]) => [/^fp_[a-z]+/.exec(name)[0], value]));
  return reader;
}

it.each([
  ["secrets of their own", async () => [await start(), await start()]],
  ["one SECRET", async () => [await start({ SECRET }), await start({ SECRET })]],
  [
    "copies of one data folder",
    async () => {
      const [app, DATA_DIR] = [await start(), scratchFolder()];
      cpSync(app.dataDir, DATA_DIR, { recursive: true });
      return [app, await start({ DATA_DIR })];
    },
  ],
])("keeps apart the sign-ins of playgrounds with %s", async (_name, startBoth) => {
  const [one, two] = await startBoth();
  const here = one.visitor();
  const there = here.at(two.url);
  const forms = [await here.get("/login"), await there.get("/login")];
  for (const [n, form] of forms.entries()) await form.press("Sign in", { email: `${n}@example.com` });
  expect([await whoIs(here), await whoIs(there)]).toEqual(["0@example.com", "1@example.com"]);
  await there.press("/account", "Sign out");
  expect([await whoIs(here), await whoIs(there)]).toEqual(["0@example.com", undefined]);
});

it("leaves a neighbour's message and plainly named cookies alone", async () => {
  const [one, two] = [await start({ SECRET }), await start({ SECRET })];
  const here = await signedInEarlier(one, "ann@example.com");
  here.cookies.set("fp_flash", one.services.signer.sign("flash", btoa('{"message":"For a neighbour"}')));
  const before = Object.fromEntries(here.cookies);
  const there = await here.at(two.url).signIn("bo@example.com");
  const account = await there.get("/account");
  const fields = account.fields(account.all('form[action="/logout"]')[0]);
  await there.request("post", "/logout").type("form").send(fields);
  expect((await here.get("/features")).html).not.toContain("You are signed out");
  expect((await there.get("/login")).html).toContain("You are signed out");
  expect(Object.fromEntries(here.cookies)).toMatchObject(before);
  expect(await whoIs(here)).toBe("ann@example.com");
});

it("keeps a sign-in under the plain name, with its own secret for forms, until it signs out", async () => {
  const app = await start();
  const reader = await signedInEarlier(app, "ann@example.com");
  const form = await reader.get("/connect");
  const makeKey = async () => (await form.press("Create key")).text("#new-key");
  const key = await makeKey();
  const newer = await app.signIn("bo@example.com");
  const [name] = [...newer.cookies.keys()].filter((each) => each.startsWith("fp_session"));
  reader.cookies.set(name, app.services.signer.sign("session", "ended"));
  expect([key, await makeKey()]).toEqual([expect.stringMatching(/^fp_/), key]);

  reader.cookies.set(name, newer.cookies.get(name));
  expect(await whoIs(reader)).toBe("bo@example.com");
  await reader.press("/account", "Sign out");
  expect((await reader.get("/features")).path).toBe("/login");
});

it("keeps a sign-in across a restart on another port", async () => {
  const first = await startApp();
  const reader = await first.signIn();
  await first.stop();
  expect(await whoIs(reader.at((await start({ DATA_DIR: first.dataDir })).url))).toBe(reader.email);
});

describeWithPostgres("servers on one database", () => {
  const newDatabase = useDatabases();

  it("share signing in and out", async () => {
    const DATABASE_URL = await newDatabase();
    const [one, two] = [await start({ DATABASE_URL }), await start({ DATABASE_URL })];
    const here = await one.signIn();
    expect(await whoIs(here.at(two.url))).toBe(here.email);
    await here.at(two.url).press("/account", "Sign out");
    expect((await here.get("/features")).path).toBe("/login");
  });
});
