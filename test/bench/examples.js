// How often the search finds someone for an edit that brute force shows to change someone.
import { Comparison } from "../../dist/analysis/compare/comparison.js";
import { SEARCH_STEPS, Search } from "../../dist/analysis/solver/search.js";
import { configFile } from "../../dist/flag-files/ours.js";
import { createEvaluator, parseConfig } from "../../dist/index.js";
import { finish } from "../../dist/support/work.js";
import { rawConfig, times } from "../support/configs.js";
import { changedByBruteForce, editedFlags, UNIVERSE } from "../support/edited-flags.js";
import { median, printTable, whole } from "./measure.js";

const [ROUNDS, FLAGS] = [10, 200];

function round(seed) {
  const [before, after] = editedFlags(FLAGS, seed).map((features) => parseConfig(rawConfig(features)));
  const [was, will] = [before, after].map((config) => createEvaluator(config));
  const found = new Set();
  let wrong = 0;
  const started = performance.now();
  const earlier = configFile(before);
  const comparison = new Comparison(earlier, configFile(after, { earlier }), { at: 0 }, ({ context }, { feature }) => {
    found.add(feature);
    if (was.getVariant(feature, "production", context) === will.getVariant(feature, "production", context)) wrong++;
  });
  finish(comparison.takeExamples(new Search(SEARCH_STEPS.inACommand)));
  const searched = performance.now();
  const changed = changedByBruteForce(Object.keys(before.features), was, will);
  const missed = changed.filter((key) => !found.has(key));
  for (const key of missed) console.log(`Missed ${key} of seed ${seed}`);
  return {
    changed: changed.length,
    missed: missed.length,
    beyond: found.size - changed.length + missed.length,
    wrong,
    ms: searched - started,
  };
}

const rounds = times(ROUNDS, (seed) => round(seed + 100));
const total = (name) => whole(rounds.reduce((sum, each) => sum + each[name], 0));
printTable(
  `Example users, against brute force over ${whole(UNIVERSE.length)} users`,
  ["Edits", "Change someone", "Missed", "Found only by the search", "Wrongly reported", `ms for ${FLAGS} flags`],
  [
    [
      whole(ROUNDS * FLAGS),
      total("changed"),
      total("missed"),
      total("beyond"),
      total("wrong"),
      whole(median(rounds.map(({ ms }) => ms))),
    ],
  ],
);
