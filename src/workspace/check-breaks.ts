// Which checks a change breaks, found out within a time limit.

import type { Audience } from "../analysis/audience/population.js";
import { breakOf, checksAtRisk } from "../analysis/checks/results.js";
import type { Counterexample } from "../analysis/checks/trial.js";
import { checkName } from "../analysis/words/checks.js";
import type { Check, Config } from "../engine/types.js";
import { listWords, plural } from "../support/words.js";
import { inSlices, withinLimit } from "./slices.js";

export interface Breaks {
  broken: { check: Check; failure: Counterexample }[];
  /** Too much work to try in full. These never hold up a save, or nobody could lighten their flags. */
  untried: Check[];
}

const SAVING_LIMIT_MS = 4000;

/** Always as of now, whatever time a page is showing. No one check may use up all of the limit. */
export async function breaksOf(
  before: Config,
  after: Config,
  audience: Audience,
  limitMs = SAVING_LIMIT_MS,
): Promise<Breaks> {
  const breaks: Breaks = { broken: [], untried: [] };
  if (!before.checks || !after.checks) return breaks;
  const now = { ...audience, at: Date.now() };
  const risks = await inSlices(checksAtRisk(before, after, now.at));
  const deadline = performance.now() + limitMs;
  for (const risk of risks) {
    const { check } = risk.will;
    const result = performance.now() < deadline ? await withinLimit(breakOf(risk, now), limitMs / 2) : undefined;
    if (result?.failure) breaks.broken.push({ check, failure: result.failure });
    else if (!result || result.isCutShort) breaks.untried.push(check);
  }
  return breaks;
}

/** "the check “Cobalt Bank is mid-audit”", or "2 checks: “…” and “…”" */
export function nameChecks(config: Config, checks: Check[], most = 3): string {
  const names = listWords(
    checks.map((check) => checkName(config, check)),
    "and",
    most,
  );
  return checks.length === 1 ? `the check ${names}` : `${plural(checks.length, "check")}: ${names}`;
}

/** For the history. Empty when there is nothing to say. */
export function describeBreaks(config: Config, { broken, untried }: Breaks): string {
  const checks = broken.map(({ check }) => check);
  return [
    ...(checks.length > 0 ? [`Broke ${nameChecks(config, checks)}`] : []),
    ...(untried.length > 0 ? [`It was too much work to try ${nameChecks(config, untried)}`] : []),
  ].join(". ");
}
