import { expect, it } from "vitest";
import { useApp } from "../support/app.js";

const app = useApp({ RATE_LIMIT: "off" });
const [PAGE, KEY] = ["/learn/challenges/tidy-up", "learn.tidy-up"];

it("needs four rules, and a proof that nobody changes", async () => {
  const reader = await app.signIn();
  await reader.press(PAGE, "Start the challenge");
  const start = await reader.config();
  const tangled = start.features[KEY].targeting.production.rules;
  const [, guests, , staff, large, , beta] = tangled;
  async function verdict(rules) {
    const config = structuredClone(start);
    config.features[KEY].targeting.production.rules = rules;
    await reader.setConfig({ ...config, version: undefined });
    return (await reader.press(PAGE, "Check my answer")).text(".notice[role=status]");
  }
  expect(await verdict(tangled)).toContain("still 7 rules");
  expect(await verdict([guests, beta, large])).toContain("wrong variant goes to");
  expect(await verdict([staff, guests, beta])).toMatch(/go from true to false: .*seats is greater than 5000/);
  const steps = [{ resolution: large.resolution }, { at: "2099-01-01T00:00:00Z", resolution: guests.resolution }];
  const ending = { ...large, resolution: { type: "schedule", steps } };
  expect(await verdict([staff, guests, beta, ending])).toContain("would later go from true to false");
  expect(await verdict([staff, guests, beta, large])).toMatch(/Solved.*proved/);
});
