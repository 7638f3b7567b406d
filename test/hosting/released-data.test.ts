// test/fixtures/format-N is a data folder as release format N wrote it. Every later release must open it whole.
// Never edit or regenerate one; add another.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { apiAt } from "../support/api.js";
import { startApp } from "../support/app.js";
import { everythingIn, projectPath, scratchFolder } from "../support/folders.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";
import { cli } from "../support/processes.js";

const fixture = (format, name) => join(projectPath(`test/fixtures/format-${format}`), name);

function copyOfFixture(format) {
  const folder = scratchFolder();
  cpSync(fixture(format, "data"), folder, { recursive: true });
  return folder;
}

async function useFormat1(reader, api) {
  expect((await reader.get("/grid?flags=max-seats")).texts("tbody td")).toEqual(["7", "500", "50", "5"]);
  expect((await reader.get("/learn")).text()).toMatch(/step 2 of.*1 of \d+ solved/);
  expect((await api.evaluate("max-seats", { targetingKey: "1", city: "zürich" })).body.value).toBe(7);
  const version = await reader.get("/history/4");
  expect([version.text(".impact summary"), version.text(".diff ins")]).toEqual([
    expect.stringContaining("105 of 105"),
    expect.stringContaining('"selection": 2'),
  ]);
}

async function useFormat2(reader, api) {
  const answersFor = async (email) => (await api.evaluateAll({ targetingKey: "1", "user.email": email })).body.flags;
  expect(await answersFor("a@cobalt.example")).toMatchObject([{ variant: "new" }, { value: true, reason: "SPLIT" }]);
  expect(await answersFor("a@ember.example")).toMatchObject([{ variant: "old" }, { value: false }]);
  expect((await reader.get("/history/3")).text(".diff ins")).toContain("@cobalt.example");
  expect((await reader.get("/history/3")).text()).toContain("Cobalt Bank is mid-audit");
  expect((await reader.get("/users")).text(".example-users")).toContain("caught by rule 1");
}

const USES = { 1: useFormat1, 2: useFormat2 };
const FORMATS = Object.keys(USES);

async function expectWhole(format, variables) {
  const expected = JSON.parse(readFileSync(fixture(format, "expected.json"), "utf8"));
  const app = await startApp(variables);
  const reader = await app.signIn(expected.account.email);
  expect((await reader.request("get", "/account/data.json")).body).toMatchObject(expected.account);
  await USES[format](reader, apiAt(app.url, expected.key));
  await reader.press("/history/1/restore", "Restore");
  expect((await reader.config()).features).toEqual(expected.account.history.at(-1).config.features);
  await app.stop();
}

it.each(FORMATS)("opens a format %s data folder whole", (format) =>
  expectWhole(format, { DATA_DIR: copyOfFixture(format) }),
);

describeWithPostgres("copy-to-database", () => {
  const newDatabase = useDatabases();

  it.each(FORMATS)("copies format %s whole, leaves it unchanged, and can be run again", async (format) => {
    const [folder, DATABASE_URL] = [copyOfFixture(format), await newDatabase()];
    const before = everythingIn(folder);
    const copy = () => cli(["copy-to-database", "--data-dir", folder], { env: { DATABASE_URL } });
    expect(copy()).toMatchObject({ status: 0, stdout: expect.stringContaining("Copied 1 reader") });
    expect(copy()).toMatchObject({ status: 0, stdout: expect.stringContaining("Skipped 1 reader") });
    expect(everythingIn(folder)).toBe(before);
    await expectWhole(format, { DATABASE_URL });
  });
});
