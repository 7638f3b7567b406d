import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  feature,
  inSegment,
  rawConfig,
  rule,
  schedule,
  select,
  serves,
  split,
  times,
  when,
} from "../support/configs.js";
import { everythingIn, projectPath } from "../support/folders.js";

const app = useApp({ RATE_LIMIT: "off" });
const elsewhere = useApp({ RATE_LIMIT: "off" });

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const pathIn = (page) => page.text("#link").replace(app.url, "");
const unpacked = (path) => inflateRawSync(Buffer.from(path.split(".")[1], "base64url")).toString();
const cellsOf = (page) => page.all(".cell").map((cell) => cell.getAttribute("aria-label"));
const customersOf = (page) => cellsOf(page).slice(5);
const FIXTURE = readFileSync(projectPath("test/fixtures/shared-link-1.txt"), "utf8").match(/\/shared\S+/)[0];

/** Made as docs/storage.md says, without the app's own code. */
function linkOf(text, version = 1) {
  const body = `flag${version}.${deflateRawSync(text).toString("base64url")}`;
  return `/shared?flag=${body}.${sha256(body).slice(0, 12)}`;
}

const segment = (...rules) => ({ rules });
const tangled = (role = "admin") => ({
  ...rawConfig({
    offer: feature({ rules: [rule(serves("parent", true), split([50, 50]))] }),
    parent: feature({ rules: [rule(inSegment("outer"))], resolution: split([30, 70]), seed: "older-key" }),
    unrelated: feature({ rules: [rule(inSegment("inner"))] }),
  }),
  segments: {
    outer: segment(inSegment("inner")),
    inner: segment(when("user.role", "IsOneOf", role)),
    unused: segment(),
  },
});

async function readerWith(config, server = app, email = undefined) {
  const reader = await server.signIn(email);
  await reader.setConfig(config);
  return reader;
}

/** Hashes do not compress, so each adds about ten characters to the link. */
const withKeys = (count) =>
  rawConfig({
    long: feature({ rules: [rule(when("key", "IsOneOf", "7", ...times(count, (n) => sha256(`${n}`).slice(0, 14))))] }),
  });

describe("making a link", () => {
  it("holds the flag and what it needs, and nothing else", async () => {
    const checks = [{ feature: "offer", environment: "production", when: [], serves: [false, true] }];
    const sender = await readerWith({ ...tangled(), checks });
    const page = await (await sender.get("/features/offer")).follow("Share");
    expect(page.texts("#contents dd").slice(1, 3)).toEqual(["parent", "outer, inner"]);
    const [, config, user] = unpacked(pathIn(page)).split("\n");
    const { features, segments, ...rest } = JSON.parse(config);
    expect([features, segments, rest].map(Object.keys)).toEqual([
      ["offer", "parent"],
      ["outer", "inner"],
      ["environments"],
    ]);
    expect(user).toBeUndefined();
  });

  it("keeps the sender's address and keys out, wherever and however they are written", async () => {
    const sender = await app.signIn("zoë.quill+x@exämple.com");
    const key = await sender.createKey("write");
    const spellings = [
      "ZOË.Quill+x@EXÄMPLE.com",
      "zoe\u0308.quill+x@xn--exmple-cua.com",
      `mailto:${encodeURIComponent(sender.email)}`,
      `Ask\n${sender.email}. Use ${key}`,
    ];
    const patterns = [String.raw`\bzoë\.quill\+x@exämple[.]com`, String.raw`^(zoë\.quill\+x|bo)@exämple\.com$`];
    const rules = [
      rule(when("user.email", "IsOneOf", sender.email)),
      rule(when("note", "MatchesPattern", ...patterns)),
    ];
    await sender.setConfig({
      environments: { production: { name: sender.email } },
      features: {
        mine: feature({ type: "any", variants: [spellings, { [sender.email]: key }], description: key, rules }),
      },
    });
    const page = await (await sender.get("/explain/mine/production/101")).follow("Share");
    expect(unpacked(pathIn(page))).not.toMatch(/quill|fp_/i);
    expect(page.text("#removed")).toMatch(/someone@exämple.com stands in.*API key.*taken out\.$/);
    const opened = await (await elsewhere.signIn()).get(pathIn(page));
    expect(opened.text(".answer")).toMatch(/^The sender gets .*rule 1 matches/);
  });

  it("leaves other people's addresses, and warns when the stand-in gets another explanation", async () => {
    const rules = [rule(when("user.email", "IsOneOf", "sal@example.com", "someone@example.com"))];
    const config = rawConfig({ mine: feature({ rules, resolution: split([50, 50], "user.email") }) });
    const page = await (await readerWith(config, app, "al@example.com")).get("/features/mine/share?key=101");
    expect(unpacked(pathIn(page))).toMatch(/"sal@example.com","someone@example.com".*"someone2@example.com"/s);
    expect(page.text("#removed")).toContain("That changes the explanation");
  });

  it("keeps a context typed on Try, and the instant that it was asked at", async () => {
    const resolution = schedule(select(1), ["2090-01-01T00:00:00Z", select(2)]);
    const sender = await readerWith(rawConfig({ later: feature({ resolution }) }));
    const tried = await sender.press("/try?at=2090-06-01T00:00:00Z", "Explain", { context: "{key: 'zed'}" });
    const opened = await (await elsewhere.signIn()).get(pathIn(await tried.press("Share")));
    expect(opened.text(".answer")).toContain("The user with key zed gets true");
    expect((await opened.follow("Show now")).text(".answer")).toContain("The user with key zed gets false");
  });
});

describe("opening a link", () => {
  it("shows the sender's buckets and explanations on another playground, and stores nothing", async () => {
    const sender = await readerWith(tangled());
    const receiver = await elsewhere.signIn();
    const before = [app, elsewhere].map(({ dataDir }) => everythingIn(dataDir));
    const link = (await sender.get("/features/offer/share")).text("#link");
    const opened = await receiver.press("/config/import", "Import", { text: link });
    expect(customersOf(opened)).toEqual(customersOf(await sender.get("/features/offer")));
    const explained = await opened.follow("Greta Ibarra");
    expect(explained.text(".answer")).toBe((await sender.get("/explain/offer/production/1")).text(".answer"));
    // The receiver has no such flags or segments, so their links stay on the page.
    const targets = explained.all(".split a:not(#shared-people a)").map((each) => each.getAttribute("href"));
    expect(targets).toContain("#segments-outer");
    expect(
      targets.filter((href) => !href.startsWith("/shared?") && !explained.document.getElementById(href.slice(1))),
    ).toEqual([]);
    await opened.follow("Add to my flags");
    expect([app, elsewhere].map(({ dataDir }) => everythingIn(dataDir))).toEqual(before);
  });

  it("still opens a link of format 1", async () => {
    const opened = await (await app.signIn()).get(FIXTURE);
    expect(opened.text(".answer")).toMatch(
      /^Greta Ibarra gets on = true from offer in Live, .*position 87\.66.*Step 2 of 2/,
    );
    expect(opened.text("#shared-people .legend")).toBe("off 73 (69.5%) on 32 (30.5%)");
  });

  it("takes a link of nearly 8,000 characters through sign-in, and logs none of it", async () => {
    const path = pathIn(await (await readerWith(withKeys(650))).get("/features/long/share"));
    expect(path.length).toBeGreaterThan(7500);
    const login = await app.visitor().get(path);
    const opened = await login.press("Sign in", { email: "newcomer@example.com" });
    expect([opened.path, opened.headers["referrer-policy"]]).toEqual([path, "no-referrer"]);
    expect(opened.html.length).toBeLessThan(100_000);
    expect((await opened.press("Bashir Zielinski")).text(".answer")).toContain("Bashir Zielinski gets false");
    await opened.reader.get(path.slice(0, -1));
    expect(app.logs.join()).not.toContain(path.slice(20, 40));
  });

  it("offers a file past 8,000 characters, which opens and can be added", async () => {
    const page = await (await readerWith(withKeys(720))).get("/features/long/share");
    expect(page.all("#link")).toEqual([]);
    const file = await page.press("Download as a file");
    expect(file.headers["content-disposition"]).toContain("long.flag.txt");
    const receiver = await elsewhere.signIn();
    const bytes = Buffer.from(`\uFEFF${file.html.replace(/.{76}/g, "$&\r\n")}`, "utf16le");
    expect((await receiver.press("/shared", "Open", {}, { bytes })).text("h1")).toBe("long boolean");
    const opened = await receiver.press("/config/import", "Import", {}, { bytes });
    await (await opened.press("Add to my flags")).press("Add to my flags");
    expect((await receiver.config()).features.long.targeting.production.rules[0].values).toHaveLength(721);
  });

  const head = '{"feature":"a","environment":"production"}\n';
  const valid = JSON.stringify(rawConfig({ a: feature() }));
  it.each([
    ["is cut short", FIXTURE.slice(0, 300)],
    ["is cut short", FIXTURE.slice(0, -1)],
    ["has been altered", FIXTURE.slice(0, 100) + FIXTURE.slice(101)],
    ["a newer release", linkOf(head + valid, 2)],
    ["expands to more than the limit of 2 MB", linkOf(" ".repeat(6_000_000))],
    ["not valid here. features.a", linkOf(head + JSON.stringify(rawConfig({ a: feature({ resolution: select(9) }) })))],
    ['The context has no "key"', linkOf(`${head}${valid}\n{}`)],
    ["which of its flags", linkOf(head.replace('"a"', '"constructor"') + valid)],
    ["not a shared flag", "/shared?flag=hello"],
  ])("refuses a bad link: %s", async (cause, path) => {
    const page = await (await app.signIn("refused@example.com")).get(path);
    expect([page.status, page.text(".lead")]).toEqual([400, expect.stringContaining(cause)]);
  });

  it("refuses a damaged link before sign-in, and keeps one that was pasted", async () => {
    expect((await app.visitor().get(FIXTURE.slice(0, 300))).text(".lead")).toContain("cut short");
    const page = await (await app.signIn()).press("/shared", "Open", { link: FIXTURE.slice(0, 300) });
    expect([page.status, page.text("#link")]).toEqual([422, FIXTURE.slice(0, 300)]);
  });
});

describe("adding a shared flag", () => {
  async function clashing() {
    const sender = await readerWith(tangled());
    const receiver = await readerWith(tangled("guest"), elsewhere);
    const opened = await receiver.get(pathIn(await sender.get("/features/offer/share")));
    return { sender, receiver, before: await receiver.config(), preview: await opened.follow("Add to my flags") };
  }

  it("keeps both where keys clash, with the sender's buckets", async () => {
    const { sender, receiver, before, preview } = await clashing();
    expect(preview.text("#clashing")).toContain("different version of the segment inner.");
    const added = await preview.press("Add to my flags");
    expect(added.text("h1")).toBe("offer-shared boolean");
    expect(customersOf(added)).toEqual(customersOf(await sender.get("/features/offer")));
    expect(await receiver.config()).toMatchObject({ features: before.features, segments: before.segments });
  });

  it("replaces when asked, having named the other flags that this reaches", async () => {
    const { receiver, preview } = await clashing();
    expect(preview.text("#clashes")).toContain("also affects unrelated");
    await preview.press("Add to my flags", { clashes: "replace" });
    const { features, segments } = await receiver.config();
    expect([Object.keys(features), segments.inner.rules[0].values]).toEqual([
      ["offer", "parent", "unrelated"],
      ["admin"],
    ]);
  });

  it("adds the environment that the link opens in, unless that is declined, and leaves the reader's own", async () => {
    for (const [changes, keys] of [
      [{}, ["development", "production", "live"]],
      [{ environments: undefined }, ["development", "production"]],
    ]) {
      const receiver = await app.signIn();
      const before = await receiver.config();
      const preview = await (await receiver.get(FIXTURE)).follow("Add to my flags");
      expect((await preview.press("Add to my flags", changes)).text("h1")).toBe("offer boolean");
      const after = await receiver.config();
      expect(Object.keys(after.environments)).toEqual(keys);
      expect(after).toMatchObject({ environments: before.environments, features: before.features });
    }
  });
});
