import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import { when } from "../support/configs.js";

const app = useApp({ RATE_LIMIT: "off" });
const [PAGE, KEY] = ["/learn/challenges/bulk-export", "learn.bulk-export"];
const guest = when("user.role", "IsOneOf", "guest");

it("needs a check on every guest, and a flag that is right for users whom the demo lacks", async () => {
  const reader = await app.signIn();
  await reader.press(PAGE, "Start the challenge");
  const start = await reader.config();
  const [large, noGuests, beta] = start.features[KEY].targeting.production.rules;
  async function verdict(rules, conditions) {
    const config = structuredClone(start);
    config.features[KEY].targeting.production.rules = rules;
    await reader.setConfig({ ...config, version: undefined });
    const checks = conditions && [{ feature: KEY, environment: "production", when: conditions, serves: [false] }];
    await reader.setConfig({ ...config, version: undefined, checks });
    return (await reader.press(PAGE, "Check my answer")).text(".notice[role=status]");
  }
  expect(await verdict([large, noGuests, beta], [guest])).toContain("A check on this flag fails");
  const list = await (await reader.get(PAGE)).follow("the flag’s checks");
  expect(list.text(".counterexample")).toContain("None of your users shows this");
  expect((await list.follow("Why?")).text(".answer")).toContain("rule 1");
  const fixed = [noGuests, large, beta];
  expect(await verdict(fixed)).toContain("no check yet");
  expect(await verdict(fixed, [guest, when("user.company.seats", "GreaterThan", 5000)])).toContain("every guest");
  expect(await verdict([noGuests, beta], [guest])).toContain("The demo users are all right");
  expect(await verdict(fixed, [guest])).toContain("Solved");
  await reader.press(`${PAGE}/start`, "Start");
  const restarted = await reader.config();
  expect([restarted.features[KEY], restarted.checks]).toEqual([start.features[KEY], undefined]);
});

it("lets the walk-through go on, and remove its flag, past a check on it", async () => {
  const reader = await app.signIn();
  await reader.press("/learn/walkthrough", "Start");
  await reader.press("/explain/learn.saved-searches/development/17?users=demo", "Keep it this way");
  expect((await reader.press("/learn/walkthrough", "Next")).text("h1")).toBe("On in development");
  await reader.press("/learn/walkthrough", "Restart");
  const { features, checks } = await reader.config();
  expect([features["learn.saved-searches"], checks]).toEqual([undefined, undefined]);
});
