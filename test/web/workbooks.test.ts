import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { projectPath } from "../support/folders.js";

const app = useApp({ RATE_LIMIT: "off" });

it("reads down to a workbook's last row within the worker's memory", async () => {
  const reader = await app.signIn();
  const bytes = readFileSync(projectPath("test/cases/workbooks/stray-cells.xlsx"));
  const asked = await reader.press("/users", "Preview import", {}, { bytes });
  const shown = await asked.press("Show these users", { sheet: "Sheet1" });
  expect(shown.text()).toMatch(/Duplicate key.*row 1048576/);
});
