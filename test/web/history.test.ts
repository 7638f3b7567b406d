import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp();
let reader;
let original;
beforeEach(async () => {
  reader = await app.signIn();
  original = (await reader.config()).features;
});

const splitLogLevel = () =>
  reader.press("/features/log-level/in/production/default", "Save", {
    serve: "distribution",
    "weight-0": 90,
    "weight-1": 10,
  });
const deleteCheckout = () => reader.press("/features/new-checkout/delete", "Delete flag");

it("records a sentence, a diff and who moved, and filters by flag", async () => {
  await reader.press("/features/log-level/in/production/clear", "Clear rules");
  const moved = Number(/(\d+) of 105 users changed/.exec((await splitLogLevel()).text(".flash"))[1]);
  await deleteCheckout();
  expect((await reader.get("/history?flag=log-level")).texts(".version a")).toEqual([
    "Production: log-level went from error for all to 90% error, 10% warn",
    expect.stringContaining("lost rule 1"),
    "Started with the demo flags",
  ]);
  await reader.importUsers("key\nsomeone-else");
  const version = await reader.get("/history/3");
  expect(version.text(".diff ins")).toContain("[90, 10, 0, 0]");
  expect(version.all(".names li")).toHaveLength(moved);
});

it("offers Undo after any save, also a delete and a reset, as a new version", async () => {
  await (await deleteCheckout()).press("Undo");
  expect(JSON.stringify((await reader.config()).features)).toBe(JSON.stringify(original));
  const created = await reader.press("/new-flag", "Create flag", { key: "mine" });
  await (await reader.press("/config/reset", "Reset")).press("Undo");
  expect(await reader.config()).toMatchObject({ version: 6, features: { mine: { type: "boolean" } } });

  const late = await created.press("Undo");
  expect([late.status, late.text(".lead")]).toEqual([
    409,
    expect.stringContaining("also undoes whatever was saved after"),
  ]);
  expect((await late.press("Undo")).path).toBe("/features");
});

it("restores one flag into today's environments, or a whole version", async () => {
  await splitLogLevel();
  await deleteCheckout();
  await reader.press("/environments", "Add environment", { key: "staging" });
  await reader.press("/history/1/restore?flag=new-checkout", "Restore flag");
  const { features } = await reader.config();
  expect(features["new-checkout"].targeting).toEqual({
    ...original["new-checkout"].targeting,
    staging: expect.objectContaining({ rules: [] }),
  });
  expect(features["log-level"].targeting.production.resolution.type).toBe("distribution");
  await reader.press("/history/1/restore", "Restore");
  expect((await reader.config()).features).toEqual(original);
  expect((await reader.get("/history")).all(".version")).toHaveLength(6);
});

it("stays consistent after a crash between writing the history and the config", async () => {
  const config = join(reader.folder, "config.json");
  const before = readFileSync(config);
  await deleteCheckout();
  copyFileSync(config, `${config}.tmp`);
  writeFileSync(config, before);
  expect((await reader.get("/history")).all(".version")).toHaveLength(1);
  expect((await reader.get("/history/2")).status).toBe(404);
  await splitLogLevel();
  expect((await reader.get("/history")).texts(".version a")).toEqual([
    expect.stringContaining("log-level"),
    "Started with the demo flags",
  ]);
});
