// The first view of each page, on a server that has worked nothing out for these flags and users.
import assert from "node:assert/strict";
import { rule, select, split, times, when } from "../support/configs.js";
import { median, millisecondsFor, printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const PAGES = { Dashboard: "/features", Targeting: "/features/flag-0", Grid: "/grid" };

function flag(n, share) {
  const rules = [
    rule(when("user.email", "EndsWith", `@company-${n}.example`)),
    rule(when("app.version", "VersionAtLeast", `5.${n % 14}`)),
    rule(when("user.signedUp", "Before", `2022-0${1 + (n % 9)}-01`), select(1)),
  ];
  return { rulesEnabled: true, rules, resolution: split([100 - share, share]) };
}

const config = {
  environments: { development: {}, production: {} },
  features: Object.fromEntries(
    times(100, (n) => [
      `flag-${n}`,
      { type: "boolean", variants: [false, true], targeting: { development: flag(n, 75), production: flag(n, 25) } },
    ]),
  ),
};

async function firstView(path) {
  let milliseconds;
  await withServer(async (_server, reader) => {
    await reader.setConfig(config);
    await reader.press("/users", "Generate", { size: 10_000 });
    milliseconds = await millisecondsFor(async () => assert.equal((await reader.request("get", path)).status, 200));
  });
  return milliseconds;
}

const row = [];
for (const path of Object.values(PAGES))
  row.push(median([await firstView(path), await firstView(path), await firstView(path)]));
printTable("First views of 100 flags and 10,000 users, in ms", Object.keys(PAGES), [row.map(whole)]);
