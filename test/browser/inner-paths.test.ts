import { expect, it } from "vitest";
import { useApp } from "../support/app.js";
import {
  axeViolations,
  button,
  describeInChromium,
  link,
  overflowOf,
  textOf,
  useChromium,
} from "../support/browser.js";
import { feature, rawConfig, rule, select, split, times, when } from "../support/configs.js";

describeInChromium("a flag that needs others", () => {
  const open = useChromium();
  const app = useApp({ RATE_LIMIT: "off" });
  const steps = [{ resolution: split([50, 50]) }, { at: "2099-01-11T09:00:00Z", resolution: select(2) }];
  const teams = times(4, (n) => [`team-${n}`, { rules: [when("user.company.id", "IsOneOf", n + 1)] }]);

  it("opens a closed path from its condition, and previews a rename as it is typed", {
    tags: ["full-size"],
  }, async () => {
    const reader = await app.signIn();
    await reader.setConfig({
      ...rawConfig({
        parent: feature({ resolution: { type: "schedule", steps }, variantNames: ["off", "on"], seed: "old" }),
        child: feature({
          rules: [rule(when("parent", "FlagServes", true), select(2), when("", "InSegment", "staff"))],
        }),
      }),
      segments: {
        ...Object.fromEntries(teams),
        staff: { rules: [when("", "InSegment", ...teams.map(([key]) => key))] },
      },
    });
    const page = await open(app.url, { email: reader.email });
    await page.goto("/explain/child/production/3");
    expect(await page.locator("#path-segment-staff").isVisible()).toBe(false);
    await link(page, "Path through staff").click();
    await textOf(page, "#path-segment-staff").toContain("they are in team-0");
    await link(page, "Path through parent").click();
    expect(await axeViolations(page)).toEqual([]);
    await page.goto("/features/parent/rename");
    await page.getByLabel("New key").fill("elder");
    await textOf(page, "#preview .impact").toContain("Nobody changes, but");
    await button(page, "Rename flag").click();
    await textOf(page, "h1").toContain("elder");
    await page.setViewportSize({ width: 375, height: 700 });
    for (const path of ["/explain/child/production/3", "/features/elder/edit"]) {
      await page.goto(path);
      expect(await overflowOf(page)).toBe(0);
    }
  });
});
