import { readFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { useApp } from "../support/app.js";
import { feature, rawConfig, times } from "../support/configs.js";
import { flagdFlag, onIf, v } from "../support/flagd.js";

const app = useApp();
const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const YAML = example("flagd.yaml");
const fileOf = (flags, rest) => JSON.stringify({ flags, ...rest });
const fieldsOf = (page) => page.fields(page.document.querySelector("#compare"));
const look = async (text, more) => (await app.signIn()).press("/compare", "Compare", { "before-text": text, ...more });
const choose = (page, cell) => page.press("Compare", { cell });
const cellsOf = (page) => page.texts(".matrix td");
const ENGINE = /@openfeature\/flagd-core \d+\.\d+/;

test("the sample is one click away, and a cell explains itself", async () => {
  const page = await (await (await app.signIn()).get("/compare")).follow("flagd");
  expect(page.text("#result .answer")).toMatch(ENGINE);
  expect(page.text(".matrix tbody")).toContain("just before the 25% edge of the default");
  const why = await page.press("true (on)");
  expect(why.text("#cell-answer")).toMatch(/gets true \(on\) from new-checkout, because .*\(TARGETING_MATCH\)/);
  expect(why.text(".path-lines")).toMatch(
    /Rule 1: matched email ends with "@acme.example" \(it is .*@acme.example\) Yes/,
  );
  expect(why.texts(".matrix [aria-current]")).toEqual(["true (on)"]);
  expect(fieldsOf(why)["before-text"]).toBe(fieldsOf(page)["before-text"]);
});

test.each([
  { "before-text": YAML },
  { "after-text": YAML },
  { "after-text": YAML, before: "file" },
  { "after-text": YAML, before: "nothing" },
])("a file alone gives its grid, and from there a migration (%#)", async (fields) => {
  const reader = await app.signIn();
  const page = await reader.press("/compare", "Compare", fields);
  expect(page.texts(".matrix thead th > code")).toEqual(["new-checkout", "log-level"]);
  const moved = await page.press("Compare with Production");
  expect(moved.text("#result .answer")).toContain("From a flagd file to Production in your current config.");
  expect(moved.text("#result .answer")).toMatch(ENGINE);
  expect(fieldsOf(moved)["before-text"]).toBe(YAML);
  expect((await reader.config()).version).toBe(1);
});

test("a flagd file compares with a chosen environment, or with another", async () => {
  expect((await look(YAML, { "after-env": "production" })).text("#result")).toContain("to Production in your");
  const page = await look(YAML, { "after-text": example("flagd-next.yaml") });
  expect(page.texts("#result h3")).toEqual(["log-level"]);
  expect(page.text("#result .answer")).toMatch(ENGINE);
});

test("one of our configs alone is a link, and two empty sides are refused", async () => {
  const reader = await app.signIn();
  const page = await reader.press("/compare", "Compare", { before: "nothing", "after-env": "development" });
  expect(page.text(".answer h2")).toBe("Development in your current config, with 12 flags");
  const asked = await page.press("Explain", { context: "{key: 'private'}" });
  expect([asked.path, asked.all("#answers > li").length]).toEqual(["/compare", 10]);
  const why = await choose(page, "0-0");
  expect([why.path, why.text("#cell-answer")]).toEqual([
    expect.stringContaining("cell=0-0"),
    expect.stringContaining("because"),
  ]);
  expect((await page.press("Compare", { after: "nothing" })).text("#errors")).toContain("at least one side");
});

test("users and flags are paged, and the counts cover all users", async () => {
  const flags = Object.fromEntries(times(12, (n) => [`f${n}`, flagdFlag()]));
  const first = await look(fileOf(flags), { users: "mine" });
  const page = await (await first.press("Next users")).press("Next flags");
  expect(page.texts("#result .pager span")).toEqual(["Flags 11 to 12 of 12", "Users 26 to 50 of 105"]);
  expect(page.texts(".matrix .legend")).toEqual(["false (off) 105", "false (off) 105"]);
  const why = await page.press("false (off)");
  expect(why.text("#cell-answer")).toContain(`${page.texts(".matrix tbody th")[0]} gets false (off) from f10`);
  expect((await choose(page, "999-999")).all("#cell")).toEqual([]);
});

test("a page of very many rules is bounded, and a flag alone shows more of its own", async () => {
  const long = flagdFlag({ if: [...times(30, (n) => [{ "==": [v("id"), `id-${n}`] }, "on"]).flat(), "off"] });
  const page = await look(fileOf(Object.fromEntries(times(10, (n) => [`f${n}`, long]))));
  expect([page.all("#file-flags li").length, page.all("#file-flags [open]")]).toEqual([200, []]);
  expect((await page.press("Show this flag alone")).all("#file-flags [open] li")).toHaveLength(30);
});

test("the time field reaches the rules", async () => {
  const text = fileOf({ sale: onIf({ ">=": [v("$flagd.timestamp"), Date.UTC(2090, 0, 11, 9) / 1000] }) });
  const at = async (time) => cellsOf(await look(text, { at: time, zone: "UTC" }));
  expect([await at("2090-01-11T08:59"), await at("2090-01-11T09:00")]).toEqual([["false (off)"], ["true (on)"]]);
});

test("an unreadable flag and a finding stand above a grid in which the rest work", async () => {
  const page = await look(fileOf({ broken: { state: "ENABLED" }, same: flagdFlag({ if: [v("a"), "off", "off"] }) }));
  expect(page.text("#file-problems")).toContain("flags.broken: This flag cannot be read");
  expect(page.text("#findings")).toContain("can only serve one value");
  expect(cellsOf(page).slice(0, 2)).toEqual(['error: It needs "variants".', "false (off)"]);
});

test.each([
  [YAML.replace("state: ", "state:\u00A0"), "That line has a no-break space"],
  [YAML.replace("ENABLED", "enabled"), '"state" must be ENABLED or DISABLED'],
])("a slip in typing is named (%#)", async (text, message) => {
  expect((await look(text)).text("#errors, #file-problems")).toContain(message);
});

test("markup in keys, variant names and inputs stays text", async () => {
  const markup = (what) => `"></textarea><img id=${what}>`;
  const variants = { [markup("variant")]: markup("value"), off: "" };
  const text = fileOf({
    [markup("key")]: flagdFlag(
      { if: [{ "==": [v(markup("input")), markup("x")] }, markup("variant"), markup("lost")] },
      { variants },
    ),
    [markup("broken")]: {},
  });
  const page = await (await look(text)).press("Compare", {
    cell: "0-0",
    context: JSON.stringify({ [markup("input")]: markup("typed") }),
  });
  expect(page.text("#answers")).toContain("<img id=typed>");
  expect(page.all("main img")).toEqual([]);
  for (const what of ["key", "variant", "input"]) expect(page.text("#cell")).toContain(`<img id=${what}>`);
  expect(fieldsOf(page)["before-text"]).toBe(text);
});

describe("the config import and the raw editor", () => {
  const resource = JSON.stringify({ kind: "FeatureFlag", spec: { flagSpec: { flags: { a: flagdFlag() } } } });

  test.each([
    ["/config/import", "Import", YAML],
    ["/config/import", "Preview", fileOf({ a: flagdFlag() })],
    ["/config/import", "Import", resource, "upload"],
    ["/config", "Save config", YAML],
  ])("%s: %s leads to the grid, and saves nothing (%#)", async (path, button, text, isUpload) => {
    const reader = await app.signIn();
    const page = await reader.press(path, button, isUpload ? {} : { text }, isUpload && { bytes: text });
    expect(page.text("#carried-over")).toContain("not imported");
    expect(fieldsOf(page)["before-text"]).toBe(text);
    expect((await choose(page, "0-0")).text("#cell-answer")).toContain("because");
    expect((await reader.config()).version).toBe(1);
  });

  test.each([rawConfig({ flags: feature() }), { flags: feature() }])(
    'a flag called "flags" imports (%#)',
    async (config) => {
      const reader = await app.signIn();
      await reader.press("/config/import", "Import", { text: JSON.stringify(config) });
      expect((await reader.config()).features).toHaveProperty("flags");
    },
  );
});

describe("a file that asks too much names the limit, and the server goes on", () => {
  afterEach(() => vi.restoreAllMocks());
  const aliases = times(12, (n) => `a${n + 1}: &a${n + 1} [${times(9, () => `*a${n}`)}]`).join("\n");
  const $evaluators = Object.fromEntries(times(25, (n) => [`e${n}`, { or: times(2, () => ({ $ref: `e${n + 1}` })) }]));
  const doubled = (operator, start, count) => ({
    reduce: [times(count, (n) => n), { [operator]: [v("accumulator"), v("accumulator")] }, start],
  });

  test.each([
    ["aliases", `a0: &a0 [x]\n${aliases}\nflags: {}`, "limit of 1000 aliases"],
    ["deep YAML", `flags:\n  a: ${"[".repeat(20_000)}${"]".repeat(20_000)}`, "nested too deeply"],
    [
      "deep JSON",
      `{"flags":{"a":{"state":"ENABLED","targeting":${'{"!":'.repeat(20_000)}1${"}".repeat(20_000)}}}}`,
      "limit of 100 levels",
    ],
    ["evaluators", fileOf({ a: onIf({ $ref: "e0" }) }, { $evaluators }), "limit of 2,000,000 characters"],
    [
      "long texts",
      fileOf({ a: onIf({ map: [times(50, (n) => n), { substr: [{ cat: [v(""), doubled("cat", "✓✓", 24)] }, 1] }] }) }),
      "limit of 384 MB",
    ],
  ])(
    "%s",
    async (_, text, limit) => {
      const page = await look(text);
      expect(page.status).toBeLessThan(500);
      expect(page.text("#errors, #file-problems")).toContain(limit);
      expect(fieldsOf(page)["before-text"]).toBe(text);
      expect(cellsOf(await look(YAML))).toContain("true (on)");
    },
    60_000,
  );

  test("a rule that runs too long", async () => {
    // It copies a growing list a million times.
    const endless = { reduce: [doubled("merge", [1], 20), { merge: [v("accumulator"), [1]] }, []] };
    const reader = await app.signIn();
    const timeUp = new AbortController();
    const timeout = vi.spyOn(AbortSignal, "timeout").mockReturnValueOnce(timeUp.signal);
    const asked = reader.press("/compare", "Compare", { "before-text": fileOf({ a: onIf(endless) }) });
    await vi.waitFor(() => expect(timeout).toHaveBeenCalledWith(30_000), 5000);
    expect((await reader.get("/features")).status).toBe(200);
    timeUp.abort();
    expect((await asked).text("#errors")).toContain("limit of 30 seconds");
    expect(cellsOf(await look(YAML))).toContain("true (on)");
  });
});
