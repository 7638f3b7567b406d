import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeEach, describe, expect, it } from "vitest";
import { startApp, useApp } from "../support/app.js";
import { EXPORTS, exportPath, TWO_LISTS } from "../support/exports.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { describeWithPostgres, useDatabases } from "../support/postgres.js";
import { cli } from "../support/processes.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
  await reader.setConfig(JSON.parse(readFileSync(exportPath("flags.json"), "utf8")));
});

const preview = (text) => reader.press("/users", "Preview import", { text });
const download = async () => (await reader.request("get", "/account/data.json")).body;
const stored = async () => (await download()).uploadedUsers;
const editColumns = async (fields) =>
  (await (await reader.get("/users")).follow("Edit columns")).press("Save columns", fields);

it.each(EXPORTS)("reads %s with no questions", async (name, expected) => {
  await reader.importUsers(readFileSync(exportPath(name)));
  const rows = parse((await reader.request("get", "/grid.csv?env=production")).text, { from: 2, bom: true });
  expect(rows.map(([key, _name, ...variants]) => [key, ...variants.map((text) => JSON.parse(text))])).toEqual(expected);
});

it("offers another key column when the usual one has a gap", async () => {
  const page = await preview("email,login\na@x.example,ann\n,bo");
  expect(page.text(".notice.warning")).toContain("missing in row 3");
  expect(page.texts("#key option")).toEqual(["Choose a column", "email (has gaps or repeats)", "login"]);
  expect((await page.press("Use these users")).status).toBe(422);
  await page.press("Use these users", { key: "login" });
  expect((await stored()).slice(1).map(([key]) => key)).toEqual(["ann", "bo"]);
});

it("asks which list holds the users, and shows each before it is saved", async () => {
  const asked = await preview(TWO_LISTS);
  expect((await asked.press("Show these users")).text("#list-error")).toBe("Choose one.");
  const staff = await asked.press("Show these users", { list: "staff" });
  const guests = await staff.press("Use these users", { list: "guests", key: "plan" });
  expect([guests.text("tbody"), await stored()]).toEqual(["g1g1free", []]);
  await guests.press("Use these users");
  await editColumns({ "name-1": "plan" });
  expect(await stored()).toEqual([{ columns: ["key", "id", "plan"] }, ["g1", "g1", "free"]]);
});

it("lets the reader overrule a missing header", async () => {
  const page = await preview("a@x.example\nb@x.example");
  expect(page.fields().header).toBe("no");
  const overruled = await page.press("Update preview", { header: "yes" });
  await overruled.press("Use these users", { key: "a@x.example", "name-0": "email" });
  expect(await stored()).toEqual([{ columns: ["key", "email"] }, ["b@x.example", "b@x.example"]]);
});

it("asks which sheet holds the users, and can change to another later", async () => {
  const bytes = readFileSync(projectPath("test/cases/two-sheets.xlsx"));
  const asked = await reader.press("/users", "Preview import", {}, { bytes });
  await (await asked.press("Show these users", { sheet: "Guests" })).press("Use these users");
  expect((await stored())[1]).toEqual(["g1", "g1", "free"]);
  await (await editColumns({ sheet: "Staff" })).press("Save columns");
  expect((await stored())[1]).toEqual(["s1", "s1", "pro"]);
});

describe("a column's name and type", () => {
  const FILE = "key,code,tester\nu1,007,Y";

  it("can be set at import, and a new name brings the rules' reading", async () => {
    await reader.importUsers(FILE, { "type-1": "number", "name-2": "beta" });
    expect(await stored()).toEqual([{ columns: ["key", "code", "beta"] }, ["u1", 7, true]]);
  });

  it("can be changed later, with nothing lost", async () => {
    await reader.importUsers(FILE, { "type-1": "number", "name-2": "beta" });
    await editColumns({ "type-1": "text" });
    expect((await stored())[1]).toEqual(["u1", "007", true]);
  });

  it.each([
    ["missing", rmSync],
    ["made for other users", (path) => writeFileSync(path, readFileSync(path, "utf8").replace('Sha256":"', "$&0"))],
  ])("come from the stored cells when the original is %s", async (_, spoil) => {
    await reader.importUsers(FILE, { "name-2": "flag" });
    spoil(join(reader.folder, "original.json"));
    await editColumns({ "type-1": "number" });
    expect((await stored())[1]).toEqual(["u1", 7, "Y"]);
    await editColumns({ "type-1": "", "name-2": "" });
    expect(await stored()).toEqual([{ columns: ["key", "code", "flag"] }, ["u1", "007", "Y"]]);
  });

  it.each([
    ["code", /Two columns would become the input "code"/],
    ["key", /comes from the key column/],
  ])("are kept in the form when the name %s is refused", async (name, message) => {
    const page = await reader.importUsers(FILE, { "type-1": "number", "name-2": name });
    expect([page.status, page.text("#errors")]).toEqual([422, expect.stringMatching(message)]);
    expect(page.fields()).toMatchObject({ "type-1": "number", "name-2": name });
  });

  it("are not applied to an upload that has replaced theirs", async () => {
    await reader.importUsers(FILE);
    const page = await reader.get("/population/columns");
    await reader.importUsers("key,code\nu2,008");
    expect((await page.press("Save columns", { "type-1": "number" })).status).toBe(409);
  });

  it("are in the reader's download with the file, until the upload is deleted", async () => {
    await reader.importUsers(FILE, { "type-1": "number" });
    expect((await download()).originalUpload).toMatchObject({
      base64: btoa(FILE),
      choices: { columns: [{ header: "code", type: "number" }] },
    });
    await reader.press("/population/delete", "Delete uploaded users");
    expect((await download()).originalUpload).toBeNull();
  });
});

describeWithPostgres("an upload in a format 1 folder", () => {
  const newDatabase = useDatabases();

  it("can have its columns changed, and changed back after a copy to the database", async () => {
    const { account } = JSON.parse(readFileSync(projectPath("test/fixtures/format-1/expected.json"), "utf8"));
    const [DATA_DIR, DATABASE_URL] = [scratchFolder(), await newDatabase()];
    cpSync(projectPath("test/fixtures/format-1/data"), DATA_DIR, { recursive: true });
    const editIn = async (variables, fields) => {
      const server = await startApp(variables);
      reader = await server.signIn(account.email);
      await editColumns(fields);
      const users = await stored();
      await server.stop();
      return users;
    };
    expect((await editIn({ DATA_DIR }, { "name-1": "other", "type-1": "list" }))[0].columns[1]).toBe("other");
    expect(cli(["copy-to-database", "--data-dir", DATA_DIR], { env: { DATABASE_URL } }).status).toBe(0);
    expect(await editIn({ DATABASE_URL }, { "name-1": "", "type-1": "" })).toEqual(account.uploadedUsers);
  });
});
