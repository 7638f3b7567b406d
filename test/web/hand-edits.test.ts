import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { apiAt } from "../support/api.js";
import { useApp } from "../support/app.js";

const app = useApp();
let reader;
beforeEach(async () => {
  reader = await app.signIn();
});

function editByHand(description, more) {
  const path = join(reader.folder, "config.json");
  const config = JSON.parse(readFileSync(path, "utf8"));
  config.features["log-level"].description = description;
  writeFileSync(path, JSON.stringify({ ...config, ...more }));
}

const description = async () => (await reader.config()).features["log-level"].description;
const sentences = async () => (await reader.get("/history")).texts(".version a");
const createFlag = (key) => reader.press("/new-flag", "Create flag", { key });

it("refuses an older tab once, and then keeps the hand edit as a version that can be restored", async () => {
  const form = await reader.get("/config");
  editByHand("by hand");
  const refused = await form.press("Save config");
  expect([refused.status, await description()]).toEqual([409, "by hand"]);
  expect(refused.text("[role=alert]")).toMatch(/Not saved.*Edited by hand\. The description of log-level changed/);
  expect((await reader.get("/history")).text(".notice")).toContain("The description of log-level changed");

  await refused.press("Save config");
  expect(await description()).not.toBe("by hand");
  expect(await sentences()).toEqual([
    "The description of log-level changed",
    "Edited by hand. The description of log-level changed",
    "Started with the demo flags",
  ]);
  await reader.press("/history/2/restore", "Restore");
  expect(await description()).toBe("by hand");
});

it("is noticed by Undo and by the roll-back, which post at once", async () => {
  const [saved, targeting] = [await createFlag("mine"), await reader.get("/features/new-checkout")];
  editByHand("by hand");
  expect([(await saved.press("Undo")).status, (await targeting.press("to everyone")).status]).toEqual([409, 409]);
});

it("is kept when the API replaces the config", async () => {
  const api = apiAt(app.url, await reader.createKey("write"));
  const { body } = await api.getConfig();
  editByHand("by hand");
  expect((await api.putConfig(body)).body.version).toBe(3);
  await reader.press("/history/3/undo", "Undo");
  expect(await description()).toBe("by hand");
});

it("overwrites no history when an older file is put back", async () => {
  for (const key of ["a", "b", "c"]) await createFlag(key);
  editByHand("older", { version: 1 });
  await createFlag("d");
  expect((await sentences()).map((sentence) => sentence.split(".")[0])).toEqual([
    "Created d",
    "Edited by hand",
    "Created c",
    "Created b",
    "Created a",
    "Started with the demo flags",
  ]);
});

it("makes no version of a file that was only laid out differently", async () => {
  editByHand(await description());
  await createFlag("mine");
  expect(await sentences()).toEqual(["Created mine", "Started with the demo flags"]);
});

it("is not overwritten by a save that was already under way", async () => {
  const { store } = app.services;
  const saveConfig = store.saveConfig.bind(store);
  vi.spyOn(store, "saveConfig").mockImplementationOnce((...args) => {
    editByHand("just in time");
    return saveConfig(...args);
  });
  expect([(await createFlag("mine")).status, await description()]).toEqual([409, "just in time"]);
});
