// With BASELINE set to another built checkout, a benchmark measures both in turns and shows the ratio.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath } from "../support/folders.js";
import { median, whole } from "./measure.js";

export const OURS = projectPath(".");
export const BASELINE = process.env.BASELINE ? resolve(process.env.BASELINE) : undefined;

export const cliOf = (checkout) => join(checkout, "dist/cli/main.js");

/** `path` is a module under `dist/`. Only `index.js` is in the same place in every version. */
export const importFrom = (checkout, path) => import(pathToFileURL(join(checkout, "dist", path)).href);

if (BASELINE && !existsSync(cliOf(BASELINE)))
  throw new Error(`BASELINE must be a built checkout. Run "npm install" in ${BASELINE}.`);

/** Calls `measure(checkout, round)`, with each checkout going first in every other round. Gives the results of each. */
export async function inTurns(rounds, measure) {
  const results = { ours: [], baseline: [] };
  const turns = [["ours", OURS], ...(BASELINE ? [["baseline", BASELINE]] : [])];
  for (let round = 0; round < rounds; round++) {
    for (const [name, checkout] of turns) results[name].push(await measure(checkout, round));
    turns.reverse();
  }
  return results;
}

export const BASELINE_HEADER = BASELINE ? ["Baseline", "Baseline ÷ ours"] : [];

/** The cells under BASELINE_HEADER. The ratio is the median of each round's own, since the machine's speed drifts. */
export function baselineCells({ ours, baseline }, timeOf = (result) => result) {
  if (!BASELINE) return [];
  if (baseline.length === 0) return ["cannot", ""];
  const ratios = baseline.map((result, round) => timeOf(result) / timeOf(ours[round]));
  return [whole(median(baseline.map(timeOf))), `${median(ratios).toFixed(2)}×`];
}
