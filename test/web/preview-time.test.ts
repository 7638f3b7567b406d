import { beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { fingerprint } from "../../src/web/forms/fingerprint.ts";
import { useApp } from "../support/app.js";
import { feature, inSegment, rawConfig, rule, select, times, when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
const FLAG = "/features/heavy/in/production";
const NO_PICTURE = "No picture";
let reader;

/** Every user is put to each of these, and each is a step of work. */
const segmentRules = times(30, (r) => ({
  ...when("key", "NotContains", `x${r}`),
  and: times(19, (c) => when("key", c < 18 ? "NotContains" : "Contains", `x${r}-${c}`)),
}));
const configServing = (selection) => ({
  ...rawConfig({ heavy: feature({ rules: [rule(inSegment("slow"))], resolution: select(selection) }) }),
  segments: { slow: { rules: segmentRules } },
  checks: [{ feature: "heavy", environment: "production", when: [], serves: [false, true] }],
});
const text = JSON.stringify(configServing(2));

beforeAll(async () => {
  reader = await app.signIn();
  await reader.setConfig(configServing(2));
  await reader.setConfig(configServing(1));
});

it.each([
  ["a rule", `${FLAG}/rules/1`, { serve: "1" }, NO_PICTURE],
  ["the default", `${FLAG}/default`, { serve: "2" }, NO_PICTURE],
  ["a segment", "/segments/slow/rules/1", { "values-0": "y" }, NO_PICTURE],
  ["a check", "/checks/1", { [`value-${fingerprint(true)}`]: undefined }, /cut short|too much work/],
  ["the config", "/config", { text }, NO_PICTURE],
  ["an import", "/config/import", { text, mode: "replace" }, NO_PICTURE],
  ["a restore", "/history/2/restore", undefined, NO_PICTURE],
])("previews %s within 5 seconds in all, and says what it left out", async (_, path, typed, notice) => {
  const form = typed && (await reader.get(path));
  // Time passes only when it is read.
  const started = performance.now();
  let spentMs = 0;
  const now = vi.spyOn(performance, "now").mockImplementation(() => {
    spentMs += 20;
    return started + spentMs;
  });
  onTestFinished(() => now.mockRestore());
  const page = await (form ? form.press("Preview", typed) : reader.get(path));
  expect(spentMs).toBeLessThan(5000);
  expect([page.status, page.text("#preview")]).toEqual([200, expect.stringMatching(notice)]);
});
