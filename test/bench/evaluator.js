import assert from "node:assert/strict";
import { times, when } from "../support/configs.js";
import { BASELINE, BASELINE_HEADER, baselineCells, importFrom } from "./baseline.js";
import { median, printTable, whole } from "./measure.js";
import { LIBRARIES, ours } from "./peers.js";

const USERS = 10_000;
const ROUNDS = 15;
const ROUND_MS = 60;

const serving = (serves, condition) => ({ serves, ...condition });

const CASES = {
  "Four rules, then a split": {
    isSplit: true,
    rules: [
      serving("listed", when("company", "IsOneOf", ...times(20, (n) => `company-${n * 25}`))),
      serving("staff", when("email", "EndsWith", "@acme.example")),
      serving("admin", when("role", "IsOneOf", "admin")),
      serving("large", when("seats", "GreaterThan", 950)),
    ],
  },
  "A version and a date, then a split": {
    isSplit: true,
    rules: [
      serving("current", when("version", "VersionAtLeast", "5.10.0")),
      serving("newcomer", when("signedUp", "After", "2025-09-01T12:00:00Z")),
    ],
  },
  "A prerequisite and a segment": {
    isSplit: true,
    needs: when("seats", "GreaterThan", 200),
    segment: [when("email", "EndsWith", "@acme.example"), when("role", "IsOneOf", "admin")],
    rules: [],
  },
  "A plain flag": { rules: [] },
  "A pattern rule": {
    rules: [serving("staff", when("email", "MatchesPattern", "^[a-z]+[0-9]+@(acme|cobalt)\\.example$"))],
  },
  "A list of 10,000": {
    rules: [
      serving(
        "listed",
        when("email", "IsOneOf", ...times(10_000, (n) => `person${n * 3}@mail${(n * 3) % 40}.example`)),
      ),
    ],
  },
};

// Through JSON, so that the strings are what a real request would bring.
const users = JSON.parse(
  JSON.stringify(
    times(USERS, (n) => ({
      key: `user-${n}`,
      email: `person${n}@${n % 41 === 0 ? "acme" : `mail${n % 40}`}.example`,
      company: `company-${(n * 7) % 500}`,
      role: n % 19 === 0 ? "admin" : "member",
      version: `${3 + (n % 3)}.${n % 14}.${n % 4}`,
      signedUp: new Date(Date.UTC(2022, 0, 1 + (n % 1500))).toISOString(),
      seats: (n * 13) % 1000,
    })),
  ),
);

/** Each library hashes in its own way, so the two halves of the split count as one answer. */
async function checkAgreement(entrants, { isSplit }) {
  let expected;
  for (const { name, contexts, evaluate } of entrants) {
    const answers = await Promise.all(contexts.map((context) => evaluate(context)));
    const matches = answers.map((answer) => (answer === "b" ? "a" : answer));
    expected ??= matches;
    assert.ok(
      matches.every((match, user) => match === expected[user] && match !== "fallback"),
      `${name} matches other rules`,
    );
    const count = (half) => answers.filter((answer) => answer === half).length;
    if (isSplit) assert.ok(Math.abs(count("a") - count("b")) < USERS / 20, `${name} does not split evenly`);
  }
}

function passOver(contexts, evaluate) {
  let length = 0;
  for (const context of contexts) length += evaluate(context).length;
  return length;
}

async function passOverAsync(contexts, evaluate) {
  let length = 0;
  for (const context of contexts) length += (await evaluate(context)).length;
  return length;
}

async function nanosecondsEach({ contexts, evaluate, isAsync }) {
  const started = performance.now();
  let passes = 0;
  do {
    assert.ok((await (isAsync ? passOverAsync : passOver)(contexts, evaluate)) > 0);
    passes++;
  } while (performance.now() - started < ROUND_MS);
  return ((performance.now() - started) * 1e6) / (passes * contexts.length);
}

/** Undefined without a baseline, or where it is too old for this flag. */
async function baseline(flag) {
  try {
    return BASELINE && ours(flag, await importFrom(BASELINE, "index.js"));
  } catch (error) {
    if (error.name !== "ConfigError") throw error;
  }
}

const rows = [];
for (const [title, flag] of Object.entries(CASES)) {
  const entrants = [];
  for (const [name, make] of Object.entries({ ...LIBRARIES, baseline })) {
    const library = await make(flag);
    if (library) entrants.push({ ...library, name, contexts: users.map(library.shape), samples: [] });
  }
  await checkAgreement(entrants, flag);
  // Taking turns spreads the machine's noise over all of them.
  const rounds = flag.rules[0]?.values.length > 1000 ? 3 : ROUNDS;
  for (let round = 0; round < rounds; round++)
    for (const entrant of entrants) entrant.samples.push(await nanosecondsEach(entrant));
  const libraries = entrants.filter(({ name }) => name in LIBRARIES);
  const times = new Map(libraries.map(({ name, samples }) => [name, median(samples)]));
  const [own, ...peers] = times.values();
  rows.push([
    title,
    ...Object.keys(LIBRARIES).map((name) => (times.has(name) ? whole(times.get(name)) : "cannot")),
    `${(Math.min(...peers) / own).toFixed(2)}×`,
    ...baselineCells({
      ours: entrants[0].samples,
      baseline: entrants.find(({ name }) => name === "baseline")?.samples ?? [],
    }),
  ]);
  for (const { close } of entrants) close?.();
}
printTable(
  "Evaluation, in nanoseconds",
  ["Flag", ...Object.keys(LIBRARIES), "Fastest peer ÷ ours", ...BASELINE_HEADER],
  rows,
);
