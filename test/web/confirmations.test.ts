import { expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp();

it("does not say that something will go when it cannot", async () => {
  const reader = await app.signIn();
  await reader.press("/segments", "Add an example");
  const page = await reader.get("/segments/early-access/delete");
  expect(page.text()).toMatch(/^Delete the segment early-access\?.*cannot be deleted/);
  expect(page.text()).not.toContain("will go");
});

it("counts rules in a copy only where there are some", async () => {
  const reader = await app.signIn();
  const page = await reader.get("/features/new-checkout/in/production/copy?to=development");
  expect(page.text(".lead")).toBe(
    "The default in Development will be replaced by the default and 3 rules from Production.",
  );
});
