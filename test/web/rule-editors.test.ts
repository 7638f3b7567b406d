import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp({ RATE_LIMIT: "off" });
const CHECKOUT = "/features/new-checkout";
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

const production = async (key = "new-checkout") => (await reader.config()).features[key].targeting.production;

it("saves a copy right after its original, even one that has moved, and says so there", async () => {
  const [, second, third] = (await production()).rules;
  const editor = await (await reader.get(CHECKOUT)).follow("Duplicate rule 2");
  expect(editor.all(".rules > li").map((item) => item.id)).toEqual(["rule-1", "rule-2", "", "rule-3"]);
  await reader.press(`${CHECKOUT}/in/production/rules/1/delete`, "Delete rule");
  const refused = await editor.press("Save rule", { description: "The copy" });
  const saved = await refused.press("Save rule");
  expect((await production()).rules).toEqual([second, { ...second, description: "The copy" }, third]);
  expect([saved.path, saved.all(".flash").length]).toEqual([`${CHECKOUT}?env=production#rule-2`, 1]);
  expect(saved.text("#rule-2 .flash")).toContain("Undo");
  await saved.press("Undo");
  expect((await production()).rules).toEqual([second, third]);
  expect((await reader.get(`${CHECKOUT}/in/production/rules/new?copy=9`)).status).toBe(404);
});

it("splits the default evenly, and saves only when asked", async () => {
  const before = await production("search-ranking");
  const editor = await reader.press("/features/search-ranking/in/production/default", "Split evenly");
  expect(await production("search-ranking")).toEqual(before);
  expect((await editor.press("Save default")).text("#rule-default .flash")).toContain("Undo");
  expect((await production("search-ranking")).resolution.distribution).toEqual([33.34, 33.33, 33.33]);
});

it("offers what suits each input, and keeps the chosen operator", async () => {
  const users = [
    { key: "a", seats: 3, app: "2.1.0", joined: "2026-01-02", beta: true, tags: ["x", "y", "y"], plan: "free" },
    { key: "b", seats: 40, app: "2.10.1", joined: "2025-03-04", beta: false, tags: ["y"], plan: "Pro" },
    { key: "c", seats: 7, app: "3.0.0", joined: "2024-05-06", beta: false, tags: [], plan: "pro" },
  ];
  await reader.importUsers(JSON.stringify(users));
  const editor = await reader.get(`${CHECKOUT}/in/production/rules/new`);
  for (const [input, first, count, hint] of [
    ["seats", "is greater than", 6, "3 (1 user)"],
    ["app", "is at least version", 7, "2.1.0 (1 user)"],
    ["joined", "is before", 4, "2026-01-02 (1 user)"],
    ["beta", "is one of", 2, "false (2 users), true (1 user)"],
    ["tags", "is one of", 2, "y (2 users), x (1 user)"],
    ["plan", "is one of", 10, "Pro (2 users), free (1 user)"],
  ]) {
    const page = await editor.press("Preview", { "input-0": input, "operator-0": "Contains" });
    const suited = page.texts("#operator-0 optgroup:first-child option");
    expect([input, suited[0], suited.length, page.fields()["operator-0"]]).toEqual([input, first, count, "Contains"]);
    expect(page.text(".values .no-script")).toContain(`Most common: ${hint}`);
  }
});
