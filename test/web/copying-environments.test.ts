import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  feature,
  inSegment,
  rawConfig,
  rule,
  schedule,
  select,
  serves,
  split,
  times,
  when,
} from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
const add = (reader, fields) => reader.press("/environments", "Add environment", { key: "staging", ...fields });

it("gives every user in a copy what they get in its source, now and later, and leaves the checks", async () => {
  const reader = await app.signIn();
  const admins = when("user.role", "IsOneOf", "admin");
  await reader.setConfig({
    ...rawConfig({
      ramp: feature({ resolution: schedule(split([70, 30]), ["2127-01-01T00:00:00Z", split([20, 80])]) }),
      follower: feature({ rules: [rule(serves("ramp", true)), rule(inSegment("admins"), split([50, 50]))] }),
      paused: feature({ rules: [rule(admins, select(1))], rulesEnabled: false, resolution: select(2) }),
    }),
    segments: { admins: { rules: [admins] } },
    checks: [{ feature: "paused", environment: "production", when: [admins], serves: [true] }],
  });
  const before = await reader.config();
  expect((await add(reader, { source: "production" })).text(".flash")).toContain("Copied from production");
  await add(reader, { key: "blank" });

  const grid = async (env, at) => (await reader.get(`/grid.csv?env=${env}&at=${at}`)).html;
  for (const at of ["", "2128-01-01T00:00:00Z"]) {
    expect(await grid("staging", at)).toBe(await grid("production", at));
    expect(await grid("blank", at)).not.toBe(await grid("production", at));
  }
  const { features, checks } = await reader.config();
  for (const [key, { targeting }] of Object.entries(before.features))
    expect(features[key].targeting.staging).toEqual(targeting.production);
  expect(checks).toEqual(before.checks);

  await reader.press("/features/follower/in/staging/clear", "Clear rules");
  expect((await reader.config()).features.follower.targeting.production.rules).toHaveLength(2);
});

it("refuses a source that was deleted meanwhile until another is chosen", async () => {
  const reader = await app.signIn();
  const form = await reader.get("/environments");
  await reader.press("/environments/development/delete", "Delete environment");
  const refused = await form.press("Add environment", { key: "staging", name: "Staging", source: "development" });
  const again = await refused.press("Add environment");
  expect([refused.status, again.status]).toEqual([409, 422]);
  expect(again.text("#source-error")).toContain('no environment "development" to copy');
  await again.press("Add environment", { source: "production" });
  expect((await reader.config()).environments.staging.name).toBe("Staging");
});

it.each([
  ["2 MB", when("key", "IsOneOf", ...times(1100, (number) => String(number).padEnd(1000, "x")))],
  ["steps in all", when("key", "MatchesPattern", ...times(12, (number) => `${number}a{1000}`))],
])("refuses a copy that would go over the limit of %s", async (limit, condition) => {
  const reader = await app.signIn();
  await reader.setConfig(rawConfig({ large: feature({ rules: [rule(condition)] }) }));
  const refused = await add(reader, { source: "production" });
  expect(refused.text("#source-error")).toMatch(new RegExp(`^There is no room for this copy.*${limit}`));
  await refused.press("Add environment", { source: "" });
  expect(Object.keys((await reader.config()).environments)).toEqual(["production", "staging"]);
});

it("does not list the values of many flags as if they were one flag's", async () => {
  const added = await add(await app.signIn(), { source: "production" });
  expect(added.text(".flash")).toContain("All 105 users started with 12 flags");
});
