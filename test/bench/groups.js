// `diff` with no users, as a whole process, and how often it cannot tell.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { feature, rawConfig, rule, times, when } from "../support/configs.js";
import { editedFlags } from "../support/edited-flags.js";
import { removeScratchFolders, scratchFolder } from "../support/folders.js";
import { reportOn } from "../support/groups.js";
import { BASELINE_HEADER, baselineCells, cliOf, inTurns } from "./baseline.js";
import { median, printTable, whole } from "./measure.js";

async function timed(name, configs) {
  const paths = configs.map((config) => {
    const path = join(scratchFolder(), "flags.json");
    writeFileSync(path, JSON.stringify(config));
    return path;
  });
  const results = await inTurns(3, (checkout) => {
    const started = performance.now();
    execFileSync(process.execPath, [cliOf(checkout), "diff", ...paths], { stdio: "ignore" });
    return performance.now() - started;
  });
  return [name, whole(median(results.ours)), ...baselineCells(results)];
}

const withRules = (rules) => rawConfig({ flag: feature({ rules }) });
const emails = times(10_000, (n) => `person${n}@mail.example`);
const rules = times(100, (n) => rule(when(`input${n}`, "IsOneOf", "x"), { type: "selection", selection: 1 + (n % 2) }));
const CASES = {
  "No flags": [rawConfig({}), rawConfig({})],
  "50 edited flags": editedFlags(50, 100).map(rawConfig),
  "200 edited flags": editedFlags(200, 100).map(rawConfig),
  "500 edited flags": editedFlags(500, 100).map(rawConfig),
  "A list of 10,000 values": [emails, emails.with(9000, "new@mail.example")].map((list) =>
    withRules([rule(when("email", "IsOneOf", ...list))]),
  ),
  "100 rules reversed": [rules, rules.toReversed()].map(withRules),
  "A pattern that explodes": ["a[ab]{24}$", "a[ab]{23}[ba]$"].map((pattern) =>
    withRules([rule(when("x", "MatchesPattern", pattern))]),
  ),
};
const rows = [];
for (const [name, configs] of Object.entries(CASES)) rows.push(await timed(name, configs));
removeScratchFolders();
printTable("diff with no users", ["Case", "ms", ...BASELINE_HEADER], rows);

const flags = times(10, (seed) => reportOn(...editedFlags(200, seed + 100).map(rawConfig)).flags).flat();
const count = (verdict) => flags.filter((flag) => flag.verdict === verdict).length;
const shortened = flags.filter(({ complete }) => !complete).length;
const sizes = flags.filter(({ verdict }) => verdict === "changes").map(({ groups }) => groups.length);
printTable(
  "Verdicts on random edits",
  ["Edits", "changes", "same", "unsure", "Shortened", "Median groups"],
  [
    [2000, count("changes"), 2000 - count("changes") - count("unsure"), count("unsure"), shortened, median(sizes)].map(
      whole,
    ),
  ],
);
