// The first view of each page, on a server that has worked nothing out for these flags and users.
import assert from "node:assert/strict";
import { rule, select, split, times, when } from "../support/configs.js";
import { BASELINE_HEADER, baselineCells, inTurns } from "./baseline.js";
import { median, millisecondsFor, printTable, whole } from "./measure.js";
import { withServer } from "./server.js";

const ROUNDS = 7;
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

/** Generating ends with the page of users that its form leads to. */
function firstView(path, checkout) {
  const run = async (_server, reader) => {
    await reader.setConfig(config);
    const form = await reader.get("/users");
    assert.ok(form.document, "The form is parsed before the clock starts.");
    const generating = await millisecondsFor(async () =>
      assert.match((await form.press("Generate", { size: 10_000 })).html, /10,000/),
    );
    const viewing = await millisecondsFor(async () => assert.equal((await reader.request("get", path)).status, 200));
    return { generating, viewing };
  };
  return withServer(run, {}, checkout);
}

const rows = [];
for (const [title, path] of Object.entries(PAGES)) {
  const results = await inTurns(ROUNDS, (checkout) => firstView(path, checkout));
  const addRow = (name, timeOf) =>
    rows.push([name, whole(median(results.ours.map(timeOf))), ...baselineCells(results, timeOf)]);
  if (path === PAGES.Dashboard)
    addRow("Generating users, then the dashboard", ({ generating, viewing }) => generating + viewing);
  addRow(title, ({ viewing }) => viewing);
}
printTable("First views of 100 flags and 10,000 users", ["Page", "ms", ...BASELINE_HEADER], rows);
