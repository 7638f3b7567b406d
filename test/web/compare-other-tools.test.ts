import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.js";
import { DUMPS, dumpsOf } from "../support/dumps.js";
import { projectPath } from "../support/folders.js";

const app = useApp();

describe.each(Object.keys(DUMPS))("a %s file", (tool) => {
  const text = readFileSync(projectPath(`examples/${tool.toLowerCase()}.json`), "utf8");

  test("that is given to the import opens alone, explains a cell, and leads to a migration", async () => {
    const reader = await app.signIn();
    const page = await reader.press("/config/import", "Import", { text });
    expect(page.text("#carried-over")).toContain(`${tool} file`);
    expect(page.texts(".matrix thead th > code")).toEqual(["new-checkout", "payments-v2"]);
    expect((await page.press("Compare", { cell: "0-0" })).text("#cell-answer")).toMatch(/from new-checkout, because/);
    expect((await page.press("Compare with Production")).text("#result .answer")).toMatch(
      new RegExp(`From an? ${tool} file to Production`),
    );
    expect((await reader.config()).version).toBe(1);
  });

  test("is compared with another", async () => {
    const [before, after] = dumpsOf(tool, 2, 1).map((dump) => JSON.stringify(dump));
    const page = await (await app.signIn()).press("/compare", "Compare", {
      "before-text": before,
      "after-text": after,
    });
    expect([page.texts("#result h3"), page.text("#result")]).toEqual([
      ["flag-0"],
      expect.stringMatching(/15% of everyone.*Nobody else changes/),
    ]);
  });
});

test("a pattern that never ends is stopped, and the server goes on", { tags: ["full-size"] }, async () => {
  const stuck = {
    a: {
      defaultValue: false,
      rules: [{ condition: { x: { $eq: `${"a".repeat(60)}!`, $regex: "^(?=a)(a+)+$" } }, force: true }],
    },
  };
  const reader = await app.signIn();
  const comparing = reader.press("/compare", "Compare", { "before-text": JSON.stringify(stuck) });
  expect((await reader.get("/features")).all(".flag")).toHaveLength(12);
  expect((await comparing).text()).toContain("more than the limit of 30 seconds");
});
