import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp({ RATE_LIMIT: "off" });
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const rulesOf = async (key) => (await reader.config()).features[key].targeting.production.rules;
const condition = (input, operator, values, row = 0) => ({
  [`input-${row}`]: input,
  [`operator-${row}`]: operator,
  [`values-${row}`]: values,
});
const onlyIf = (key, environment, needs) =>
  reader.press(`/features/${key}/in/${environment}/only-if`, "Add prerequisite", { needs });

it("adds a working segment in one click, and previews an edit in the flag that uses it", async () => {
  const { features } = await reader.config();
  const page = await reader.press("/segments", "Add an example");
  expect((await reader.config()).features).toMatchObject(features);
  expect(page.text("#uses")).toContain("rule 1 of early-access-banner in Production");
  const members = page.all(".cell.v2").length;
  expect(members).toBeGreaterThan(1);
  expect((await reader.get("/segments")).text("#segments")).toContain(`${members} of 105 users`);
  const outsider = page.all(".cell.v1")[0].getAttribute("href").split("/").at(-1);
  const preview = await (await page.follow("Edit rule 1")).press("Preview", condition("key", "IsOneOf", outsider));
  expect(preview.text("#turnover")).toContain(`1 user joins, and ${members} users leave`);
  expect(preview.text("#impact summary")).toContain("This reaches early-access-banner");
  expect((await page.follow("Delete rule 1")).text(".lead")).toContain(`${members} users leave`);
  expect((await preview.press("Save rule")).all(".cell.v2")).toHaveLength(1);
});

it("renames a segment with its references, and refuses to delete it while in use", async () => {
  await reader.press("/segments", "Add an example");
  const renamed = await reader.press("/segments/early-access/edit", "Save", { key: "2024" });
  expect(renamed.text(".flash")).toContain("None of your users changed");
  expect((await reader.get("/features/early-access-banner")).text("#rule-1 .sentence")).toContain(
    "If the user is in segment 2024",
  );
  const resaved = await reader.press("/features/early-access-banner/in/production/rules/1", "Save rule");
  expect(resaved.text()).toContain("Nothing was different");
  expect((await reader.get("/segments/2024/delete")).text("#errors")).toContain("rule 1 of early-access-banner");
  await reader.press("/segments", "Create segment", { key: "new" });
  const editor = await reader.get("/segments/new/rules/new");
  expect([editor.all("[value=InSegment]").length, editor.all("[value=FlagServes]").length]).toEqual([1, 0]);
  expect((await editor.press("Save rule", condition("", "InSegment", "new"))).text("#errors")).toContain("new → new");
  await reader.press("/segments/new/delete", "Delete segment");
  expect(Object.keys((await reader.config()).segments)).toEqual(["2024"]);
});

it("makes a segment from a rule, whose condition on a flag stays", async () => {
  await reader.addRule(
    "read-only-mode",
    "new-checkout",
    "FlagServes",
    "true",
    condition("user.email", "Exists", "yes", 1),
  );
  const index = (await rulesOf("read-only-mode")).length;
  const form = await (await reader.get("/features/read-only-mode")).follow(`Make a segment from rule ${index}`);
  expect((await form.press("Make segment", { key: "known" })).text(".flash")).toContain("None of your users changed");
  expect((await reader.config()).segments.known.rules).toEqual([
    { input: "user.email", operator: "Exists", values: [true] },
  ]);
  expect((await rulesOf("read-only-mode")).at(-1)).toMatchObject({
    operator: "InSegment",
    values: ["known"],
    and: [{ input: "new-checkout", operator: "FlagServes", values: [true] }],
  });
});

it.each([
  ["string", ["3", "[1, 2]", " a"], '3\n[1, 2]\n" a"'],
  ["any", [[1, 2], "3", 3], '[1,2]\n"3"\n3'],
  ["number", [1, 2, 3], "one\n2\n3"],
])(
  "reads a condition's values in the type of a %s flag, and saves them again unchanged",
  async (type, variants, typed) => {
    const config = await reader.config();
    const { targeting } = config.features["read-only-mode"];
    const variantNames = ["one", "two", "three"];
    config.features.parent = { type, variants, variantNames, defaultSelection: 1, targeting };
    await reader.setConfig(config);
    const page = await reader.addRule("new-checkout", "parent", "FlagServes", typed);
    expect((await rulesOf("new-checkout")).at(-1).values).toEqual(variants);
    expect(page.text("#rule-4 .sentence")).toContain("If parent serves one or two or three");
    expect((await (await page.follow("Edit rule 4")).press("Save rule")).text()).toContain("Nothing was different");
  },
);

it("adds a working prerequisite in one click, and names the child when its parent is rolled back", async () => {
  const child = await reader.press("/features/new-checkout/in/production/only-if", "Add an example");
  expect(child.text("#dependencies")).toBe("Needs saved-cards");
  const parent = await child.follow("saved-cards");
  expect(parent.text("#dependencies")).toBe("Needed by one-click-buy");
  expect((await parent.press("to everyone")).text(".flash")).toContain("This reached one-click-buy");
});

it("refuses a prerequisite, or a copy between environments, that would make a cycle", async () => {
  const other = Object.keys((await reader.config()).environments).find((key) => key !== "production");
  await onlyIf("new-checkout", "production", "read-only-mode:1");
  expect((await rulesOf("new-checkout"))[0]).toMatchObject({ input: "read-only-mode", operator: "NotFlagServes" });
  expect((await onlyIf("read-only-mode", "production", "new-checkout:2")).text("#errors")).toContain("cycle");
  await onlyIf("read-only-mode", other, "new-checkout:2");
  const copy = await reader.get(`/features/new-checkout/in/production/copy?to=${other}`);
  expect(copy.text("#errors")).toMatch(/This cannot be done. This makes a cycle .* new-checkout → read-only-mode/);
});

it("keeps a stale tab's rule as a new one, and undoes it", async () => {
  await reader.press("/segments", "Add an example");
  const stale = await reader.get("/segments/early-access/rules/1");
  await reader.press("/segments/early-access/rules/1", "Save rule", condition("key", "IsOneOf", "1"));
  const refused = await stale.press("Save rule", condition("key", "IsOneOf", "2"));
  expect([refused.status, refused.text()]).toEqual([409, expect.stringContaining("add this as a new rule")]);
  const saved = await refused.press("Save rule");
  expect(saved.texts(".sentence")).toEqual(["If key is 1", "If key is 2"]);
  expect((await saved.press("Undo")).texts(".sentence")).toEqual(["If key is 1"]);
});

it("links to a parent in the same environment, and refuses to delete it", async () => {
  const page = await onlyIf("new-checkout", "development", "read-only-mode:1");
  const link = '.sentence a[href="/features/read-only-mode?env=development"]';
  expect(page.all(link)).toHaveLength(1);
  expect((await reader.get("/explain/new-checkout/development/40")).all(link).length).toBeGreaterThan(0);
  expect((await reader.get("/features/read-only-mode/delete")).text("#errors")).toContain("rule 1 of new-checkout");
});
