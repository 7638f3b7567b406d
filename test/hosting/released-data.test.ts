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

const FIXTURE = projectPath("test/fixtures/format-1");
const expected = JSON.parse(readFileSync(join(FIXTURE, "expected.json"), "utf8"));

function copyOfFixture() {
  const folder = scratchFolder();
  cpSync(join(FIXTURE, "data"), folder, { recursive: true });
  return folder;
}

async function expectWhole(variables) {
  const app = await startApp(variables);
  const reader = await app.signIn(expected.account.email);
  expect((await reader.request("get", "/account/data.json")).body).toMatchObject(expected.account);
  expect((await reader.get("/grid?flags=max-seats")).texts("tbody td")).toEqual(["7", "500", "50", "5"]);
  expect((await reader.get("/learn")).text()).toMatch(/step 2 of.*1 of \d+ solved/);
  expect(
    (await apiAt(app.url, expected.key).evaluate("max-seats", { targetingKey: "1", city: "zürich" })).body.value,
  ).toBe(7);
  const version = await reader.get("/history/4");
  expect([version.text(".impact summary"), version.text(".diff ins")]).toEqual([
    expect.stringContaining("105 of 105"),
    expect.stringContaining('"selection": 2'),
  ]);
  await reader.press("/history/1/restore", "Restore");
  expect((await reader.config()).features).toEqual(expected.account.history.at(-1).config.features);
  await app.stop();
}

it("opens a format 1 data folder whole", () => expectWhole({ DATA_DIR: copyOfFixture() }));

describeWithPostgres("copy-to-database", () => {
  const newDatabase = useDatabases();

  it("copies it whole, leaves it unchanged, and can be run again", async () => {
    const [folder, DATABASE_URL] = [copyOfFixture(), await newDatabase()];
    const before = everythingIn(folder);
    const copy = () => cli(["copy-to-database", "--data-dir", folder], { env: { DATABASE_URL } });
    expect(copy()).toMatchObject({ status: 0, stdout: expect.stringContaining("Copied 1 reader") });
    expect(copy()).toMatchObject({ status: 0, stdout: expect.stringContaining("Skipped 1 reader") });
    expect(everythingIn(folder)).toBe(before);
    await expectWhole({ DATABASE_URL });
  });
});
