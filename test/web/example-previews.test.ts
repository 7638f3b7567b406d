import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { atCompany, flag, guarded, serve } from "../support/guarded.js";

const app = useApp({ RATE_LIMIT: "off" });
const PAY = "/features/pay/in/production";
let reader;
beforeEach(async () => {
  reader = await app.signIn();
  await reader.setConfig(guarded([]));
});

const previewOther = (other) => reader.press("/config/import", "Preview", { text: JSON.stringify({ other }) });

it.each([
  ["a rule", () => reader.press(`${PAY}/rules/1`, "Preview", { "values-0": "zinc\nlead" }), "lead"],
  ["the switch", () => reader.press("/features/pay?env=production", "Preview", { rulesEnabled: undefined }), "zinc"],
  ["a segment", () => reader.press("/segments/audited/rules/1", "Preview", { "values-0": "tin\niron" }), "iron"],
  ["a deletion", () => reader.get(`${PAY}/rules/2/delete`), "tin"],
  ["a copy", () => reader.get(`${PAY}/copy?to=staging`), "zinc"],
  ["an import", () => previewOther(flag([{ ...atCompany("gold"), resolution: serve(1) }])), "gold"],
])("shows the example user whom %s would move", async (_, open, company) => {
  const page = await open();
  expect(page.text("#preview")).toContain("Nobody’s variant changes among your users, but an example user’s would");
  expect(page.text("#example-change")).toMatch(new RegExp(`company "?${company}.*(true|false).* → `));
  expect((await page.follow("Why, as saved")).text("textarea")).toContain(company);
});

it("gives the date of a change that starts later", async () => {
  const steps = [{ resolution: serve(2) }, { at: "2099-03-04T12:00:00Z", resolution: serve(1) }];
  const page = await previewOther(flag([{ ...atCompany("gold"), resolution: { type: "schedule", steps } }]));
  expect(page.text("#example-change")).toContain("on 4 March 2099");
});

it("finds someone in the smallest step of a split", async () => {
  const split = (share) => flag([], { type: "distribution", distribution: [share, 100 - share] });
  await (await previewOther(split(0))).press("Import");
  const page = await previewOther(split(0.01));
  expect(page.text("#example-change")).toMatch(/true.* → .*false/);
});

it("shows nobody for a rename, a harmless edit, or one that moves the reader's users", async () => {
  const pages = [
    await reader.press("/features/pay/rename", "Preview", { key: "paying" }),
    await previewOther(flag([{ ...atCompany("gold"), resolution: serve(2) }])),
    await previewOther(flag([], serve(1))),
  ];
  for (const page of pages) expect(page.texts("#example-change, .search-note, .unfinished")).toEqual([]);
});

it("says when it cannot tell whether a pattern has a value, and not when it has none", async () => {
  const preview = async (pattern) => {
    const rule = { input: "code", operator: "MatchesPattern", values: [pattern], resolution: serve(1) };
    return (await previewOther(flag([rule]))).text("#preview");
  };
  expect(await preview("[ab]*a[ab]{24}$b")).toContain("it may have missed someone");
  expect(await preview("^a$b")).not.toContain("example user");
});
