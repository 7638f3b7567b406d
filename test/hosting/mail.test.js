import { once } from "node:events";
import { SMTPServer } from "smtp-server";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { useApp } from "../support/app.js";
import { times } from "../support/configs.js";
import { everythingIn } from "../support/folders.js";

const inbox = [];
const smtp = new SMTPServer({
  authOptional: true,
  disabledCommands: ["STARTTLS"],
  disableReverseLookup: true,
  onRcptTo: ({ address }, _session, done) =>
    done(address.startsWith("bounce") ? new Error(`No such user ${address}`) : undefined),
  async onData(stream, { envelope }, done) {
    const raw = Buffer.concat(await stream.toArray()).toString();
    inbox.push({
      to: envelope.rcptTo.map(({ address }) => address),
      text: raw.replace(/=\r\n/g, "").replaceAll("=3D", "="),
    });
    done();
  },
});
beforeAll(() => once(smtp.listen(0, "127.0.0.1"), "listening"));
afterAll(() => new Promise((resolve) => smtp.close(resolve)));
afterEach(() => vi.useRealTimers());

const BASE_URL = "https://flags.example";
const app = useApp(() => ({
  SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
  BASE_URL,
  MAIL_FROM: "Flags <hello@flags.example>",
}));

const ask = (email, path = "/login") => app.visitor().press(path, "Email me a link", { email });
const lastLink = () => /https:\/\/flags\.example(\/login\/link\?token=\S+)/.exec(inbox.at(-1).text)[1];

it("signs in only through the link, which a scanner's GET does not use up and a second use fails", async () => {
  const sent = await ask("Ann+x@example.com", "/history");
  expect(inbox.at(-1).to).toEqual(["ann+x@example.com"]);
  expect((await sent.reader.get("/features")).path).toBe("/login");
  const link = lastLink();
  expect(everythingIn(app.dataDir)).not.toContain(link.split("=")[1]);

  const forms = await Promise.all(times(4, () => app.visitor().get(link)));
  const results = await Promise.all(forms.map((form) => form.press("Sign in")));
  expect(results.map(({ status }) => status).sort()).toEqual([200, 410, 410, 410]);
  expect(results.find(({ status }) => status === 200).path).toBe("/history");
  expect(app.logs.join()).not.toMatch(new RegExp(`${link.split("=")[1]}|ann\\+x`));
});

it("builds the link from BASE_URL whatever the Host, and sets secure cookies", async () => {
  const login = await app.visitor().get("/login");
  expect(login.headers["set-cookie"][0]).toMatch(/^__Host-fp_visitor=.*; Secure/);
  await login.reader.post(
    "/login",
    { ...login.fields(login.all("form")[0]), email: "host@example.com" },
    { headers: { Host: "evil.example" } },
  );
  expect(inbox.at(-1)).toMatchObject({
    to: ["host@example.com"],
    text: expect.stringContaining(`${BASE_URL}/login/link`),
  });
  expect(inbox.at(-1).text).not.toContain("evil.example");
});

it("replies the same for a known and a new address", async () => {
  await ask("known@example.com");
  await app.visitor().press(lastLink(), "Sign in");
  const [known, fresh] = [await ask("known@example.com"), await ask("fresh@example.com")];
  expect([known.status, known.html.replace("known@", "")]).toEqual([fresh.status, fresh.html.replace("fresh@", "")]);
});

it("lets a link expire after 15 minutes, and then forgets the address", async () => {
  await ask("slow@example.com");
  const asked = Date.now();
  vi.useFakeTimers({ toFake: ["Date"], now: asked + 14 * 60_000 });
  const form = await app.visitor().get(lastLink());
  vi.setSystemTime(asked + 15 * 60_000);
  expect([form.status, (await form.press("Sign in")).status]).toEqual([200, 410]);
  await app.services.store.removeExpiredTokens(Date.now());
  expect(everythingIn(app.dataDir)).not.toContain("slow@example.com");
});

it("tells the reader when the mail fails, without logging their address", async () => {
  const page = await ask("bounce@example.com");
  expect([page.status, page.text("#email-error")]).toEqual([503, expect.stringContaining("could not be sent")]);
  expect(app.logs.join()).toContain("MailFailed");
  expect(app.logs.join()).not.toContain("bounce@");
});

it("sends one address at most five links", async () => {
  const statuses = [];
  for (let count = 0; count < 6; count++) statuses.push((await ask("eager@example.com")).status);
  expect(statuses).toEqual([200, 200, 200, 200, 200, 429]);
});

it("takes a double click on either sign-in form as one", async () => {
  const form = await app.visitor().get("/login");
  const before = inbox.length;
  const sent = await Promise.all(times(2, () => form.press("Email me a link", { email: "double@example.com" })));
  expect([sent.map(({ status }) => status), inbox.length - before]).toEqual([[200, 200], 1]);

  const finish = await form.reader.get(lastLink());
  const beforeSigningIn = new Map(form.reader.cookies);
  await finish.press("Sign in");
  // The browser dropped the first reply, and its cookie.
  form.reader.cookies = beforeSigningIn;
  expect((await finish.press("Sign in")).path).toBe("/features");
  await form.reader.press("/account", "Sign out");
  expect((await finish.press("Sign in")).status).toBe(410);
});
