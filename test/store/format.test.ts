// An older release refuses a store in format 2, so a store in format 1 becomes one only when it has to.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { OPERATORS } from "../../src/engine/operators.ts";
import { apiAt } from "../support/api.js";
import { startApp } from "../support/app.js";
import { rule, schedule, select, when } from "../support/configs.js";
import { projectPath, scratchFolder } from "../support/folders.js";
import { describeWithPostgres, sql, useDatabases } from "../support/postgres.js";
import { cli } from "../support/processes.js";

/** What the release with storage format 1 knows. This list never grows. */
const FORMAT_1_OPERATORS = [
  ...["IsOneOf", "Contains", "StartsWith", "EndsWith", "MatchesPattern"].flatMap((name) => [name, `Not${name}`]),
  ...["GreaterThan", "LessThan"].flatMap((name) => [name, `${name}OrEqual`]),
  ...["VersionAtLeast", "VersionBelow", "Before", "After"],
];
const LATER_CONDITIONS = [
  when("x", "VersionEquals", "2"),
  when("x", "VersionAbove", "2"),
  when("x", "VersionAtMost", "2"),
  when("x", "Exists", true),
  when("log-level", "FlagServes", "warn"),
  when("log-level", "NotFlagServes", "warn"),
];
/** A config that uses these has a segment, which raises the format by itself. */
const SEGMENT_OPERATORS = ["InSegment", "NotInSegment"];

const SCHEDULE = schedule(select(1), ["2031-01-01T00:00:00Z", select(2)]);
const inProduction = (change) => (config) => Object.assign(config.features["max-seats"].targeting.production, change);
const ADDITIONS = {
  segment: (config) => Object.assign(config, { segments: { staff: { rules: [] } } }),
  check: (config) =>
    Object.assign(config, { checks: [{ feature: "max-seats", environment: "production", when: [], serves: [5] }] }),
  seed: ({ features }) => Object.assign(features["max-seats"], { seed: "seats" }),
  names: ({ features }) =>
    Object.assign(features["max-seats"], { variantNames: features["max-seats"].variants.map(String) }),
  schedule: inProduction({ resolution: SCHEDULE }),
  "schedule in a rule": inProduction({ rules: [rule(when("x", "IsOneOf", 1), SCHEDULE)] }),
  ...Object.fromEntries(LATER_CONDITIONS.map((each) => [each.operator, inProduction({ rules: [rule(each)] })])),
  "later operator after an and": inProduction({
    rules: [rule(when("x", "IsOneOf", 1), select(2), when("x", "Exists", true))],
  }),
  "later operator in another environment": ({ features }) => {
    features["max-seats"].targeting.development.rules = [rule(when("x", "Exists", true))];
  },
};

const saving =
  (change) =>
  ({ admin }) =>
    admin.change(change);
const RAISES = [
  ...Object.entries(ADDITIONS).map(([name, change]) => [name, saving(change)]),
  ["choice of example users", ({ reader }) => reader.press("/users", "Use example users")],
];

function folderIn(format) {
  const folder = scratchFolder();
  cpSync(projectPath(`test/fixtures/format-${format}/data`), folder, { recursive: true });
  return folder;
}

async function formatsAround(addition, variables, formatNow) {
  const { account } = JSON.parse(readFileSync(projectPath("test/fixtures/format-1/expected.json"), "utf8"));
  const app = await startApp(variables);
  const reader = await app.signIn(account.email);
  const admin = apiAt(app.url, await reader.createKey("write"));
  const formats = [];
  for (const act of [saving(inProduction({ resolution: select(3) })), addition]) {
    expect((await act({ admin, reader })).status).toBe(200);
    formats.push(await formatNow());
  }
  await app.stop();
  return formats;
}

it("has a case for every operator that format 1 lacks", () => {
  const covered = [...FORMAT_1_OPERATORS, ...SEGMENT_OPERATORS, ...LATER_CONDITIONS.map(({ operator }) => operator)];
  expect(Object.keys(OPERATORS).sort()).toEqual(covered.sort());
});

it.each(RAISES)("raises a folder's format with its first %s, and keeps its secret", async (_, addition) => {
  const DATA_DIR = folderIn(1);
  const manifest = () => JSON.parse(readFileSync(join(DATA_DIR, "store.json"), "utf8"));
  const { secret } = manifest();
  expect(await formatsAround(addition, { DATA_DIR }, manifest)).toEqual([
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
    expect(await formatsAround(saving(ADDITIONS.segment), { DATABASE_URL }, format)).toEqual([1, 2]);
  });

  it("is raised by a copy of a folder in format 2", async () => {
    const [DATABASE_URL, format] = await oldDatabase();
    copy(2, DATABASE_URL);
    expect(await format()).toBe(2);
  });
});
