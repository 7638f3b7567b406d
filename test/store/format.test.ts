// An older release refuses a store in format 2, so a store in format 1 becomes one only when it has to.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { apiAt } from "../support/api.js";
import { startApp } from "../support/app.js";
import { rule, schedule, select, serves, when } from "../support/configs.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { describeWithPostgres, sql, useDatabases } from "../support/postgres.js";
import { cli } from "../support/processes.js";

const inProduction = (change) => (config) => Object.assign(config.features["max-seats"].targeting.production, change);
const ADDITIONS = {
  segment: (config) => Object.assign(config, { segments: { staff: { rules: [] } } }),
  check: (config) =>
    Object.assign(config, { checks: [{ feature: "max-seats", environment: "production", when: [], serves: [5] }] }),
  seed: ({ features }) => Object.assign(features["max-seats"], { seed: "seats" }),
  names: ({ features }) =>
    Object.assign(features["max-seats"], { variantNames: features["max-seats"].variants.map(String) }),
  schedule: inProduction({ resolution: schedule(select(1), ["2031-01-01T00:00:00Z", select(2)]) }),
  operator: inProduction({ rules: [rule(when("x", "VersionAbove", "2"))] }),
  prerequisite: inProduction({ rules: [rule(serves("log-level", "warn"))] }),
};

function folderIn(format) {
  const folder = scratchFolder();
  cpSync(projectPath(`test/fixtures/format-${format}/data`), folder, { recursive: true });
  return folder;
}

async function formatsAround(addition, variables, formatNow) {
  const { account } = JSON.parse(readFileSync(projectPath("test/fixtures/format-1/expected.json"), "utf8"));
  const app = await startApp(variables);
  const admin = apiAt(app.url, await (await app.signIn(account.email)).createKey("write"));
  const formats = [];
  for (const change of [inProduction({ resolution: select(3) }), addition]) {
    expect((await admin.change(change)).status).toBe(200);
    formats.push(await formatNow());
  }
  await app.stop();
  return formats;
}

it.each(Object.keys(ADDITIONS))("raises a folder's format with its first %s, and keeps its secret", async (name) => {
  const DATA_DIR = folderIn(1);
  const manifest = () => JSON.parse(readFileSync(join(DATA_DIR, "store.json"), "utf8"));
  const { secret } = manifest();
  expect(await formatsAround(ADDITIONS[name], { DATA_DIR }, manifest)).toEqual([
    { format: 1, secret },
    { format: 2, secret },
  ]);
});

describeWithPostgres("a database in format 1", () => {
  const newDatabase = useDatabases();
  const copy = (format, DATABASE_URL) =>
    expect(cli(["copy-to-database", "--data-dir", folderIn(format)], { env: { DATABASE_URL } }).status).toBe(0);

  async function oldDatabase() {
    const DATABASE_URL = await newDatabase();
    copy(1, DATABASE_URL);
    await sql(DATABASE_URL, "DELETE FROM fp_migrations WHERE version > 1");
    return [DATABASE_URL, async () => (await sql(DATABASE_URL, "SELECT max(version) FROM fp_migrations"))[0].max];
  }

  it("is raised by the first save that needs it", async () => {
    const [DATABASE_URL, format] = await oldDatabase();
    expect(await formatsAround(ADDITIONS.segment, { DATABASE_URL }, format)).toEqual([1, 2]);
  });

  it("is raised by a copy of a folder in format 2", async () => {
    const [DATABASE_URL, format] = await oldDatabase();
    copy(2, DATABASE_URL);
    expect(await format()).toBe(2);
  });
});
