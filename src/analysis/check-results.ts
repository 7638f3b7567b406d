// The state of a reader's checks, on their users and on example users.
import type { Check, Config } from "../engine/types.js";
import { sameJson } from "../support/records.js";
import type { Work } from "../support/work.js";
import { CheckTrial, type Counterexample } from "./checks.js";
import { linkOnce } from "./flags.js";
import type { Audience } from "./population.js";
import { Search } from "./search/search.js";

export interface CheckResult {
  /** From 1. */
  index: number;
  check: Check;
  /** Absent when the check passes. One of the reader's own users is preferred. */
  failure: Counterexample | undefined;
  /** What the search could not do, for a check that passes. */
  notes: string[];
}

function* resultOf(trial: CheckTrial, index: number, audience: Audience): Work<CheckResult> {
  const search = new Search();
  const { check } = trial;
  const failure =
    (yield* trial.failureAmong(audience.populationOf(check.feature))) ?? (yield* trial.failureFound(search));
  return { index, check, failure, notes: failure ? [] : search.notes };
}

/** Throws TooMuchWork. */
export function* checkResult(config: Config, check: Check, index: number, audience: Audience): Work<CheckResult> {
  yield;
  return yield* resultOf(new CheckTrial(config, check, { at: audience.at }), index, audience);
}

/** The same check in an earlier config. After a rename it has other names in it, and the same place. */
function earlierForm(before: Config, after: Config, check: Check, position: number): Check | undefined {
  const same = before.checks?.find((other) => other === check || sameJson(other, check));
  if (same || before.checks?.length !== after.checks?.length) return same;
  const isRenamed = (part: "features" | "segments") =>
    !sameJson(Object.keys(before[part] ?? {}), Object.keys(after[part] ?? {}));
  return isRenamed("features") || isRenamed("segments") ? before.checks?.[position] : undefined;
}

/** The checks that pass in `before` and fail in `after`. A check that is new, or was edited, is not broken. */
export function* brokenChecks(before: Config, after: Config, audience: Audience): Work<CheckResult[]> {
  linkOnce(after, before);
  const broken: CheckResult[] = [];
  const scope = { at: audience.at };
  for (const [position, check] of after.checks?.entries() ?? []) {
    yield;
    const earlier = earlierForm(before, after, check, position);
    if (!earlier) continue;
    const [was, will] = [new CheckTrial(before, earlier, scope), new CheckTrial(after, check, scope)];
    if (was.dependsOnTheSameAs(will)) continue;
    const result = yield* resultOf(will, position + 1, audience);
    if (result.failure && !(yield* resultOf(was, position + 1, audience)).failure) broken.push(result);
  }
  return broken;
}
