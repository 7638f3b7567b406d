// The state of a reader's checks, on their users and on example users.
import { namesFlag } from "../../engine/parts.js";
import type { Check, Condition, Config } from "../../engine/types.js";
import { own } from "../../support/records.js";
import type { Work } from "../../support/work.js";
import { type Audience, holdsLists } from "../audience/population.js";
import { costOf } from "../config/cost.js";
import { linkOnce } from "../config/flags.js";
import { checksCarriedOver, requirementOf } from "./identity.js";
import { CheckTrial, type CheckVerdict, PROVED } from "./trial.js";

export interface CheckResult extends CheckVerdict {
  /** From 1. */
  index: number;
  check: Check;
}

/** One of the reader's own users is preferred as the one who fails. */
function* resultOf(trial: CheckTrial, index: number, audience: Audience): Work<CheckResult> {
  const { check } = trial;
  const population = audience.populationOf(check.feature);
  if (check.context) costOf(trial.flag).validateForContext(check.context);
  const failure = check.when && (yield* trial.failureAmong(population));
  const verdict = failure ? { ...PROVED, failure } : yield* trial.verdict(holdsLists(population));
  return { index, check, ...verdict };
}

/** Throws TooMuchWork. */
export function* checkResult(config: Config, check: Check, index: number, audience: Audience): Work<CheckResult> {
  yield;
  return yield* resultOf(new CheckTrial(config, check, { at: audience.at }), index, audience);
}

/** One check, on a config and on a change to it. */
export interface Risk {
  index: number;
  was: CheckTrial;
  will: CheckTrial;
}

/** The checks whose flags a change touches. One that is new, or asks for something else now, cannot be broken. */
export function* checksAtRisk(before: Config, after: Config, at: number): Work<Risk[]> {
  linkOnce(after, before);
  // A condition on a flag follows an edit of that flag's variants, which leaves it the same check.
  const hasFollowed = (condition: Condition) =>
    namesFlag(condition) &&
    own(before.features, condition.input)?.variants !== own(after.features, condition.input)?.variants;
  const steady = (condition: Condition) => (hasFollowed(condition) ? { ...condition, values: [] } : condition);
  const identify = (check: Check) => requirementOf({ ...check, ...(check.when && { when: check.when.map(steady) }) });
  const carried = checksCarriedOver(before, after).map(identify);
  const risks: Risk[] = [];
  for (const [position, check] of after.checks?.entries() ?? []) {
    yield;
    const identity = identify(check);
    const earlier = before.checks?.[carried[position] === identity ? position : carried.indexOf(identity)];
    if (!earlier) continue;
    const [was, will] = [new CheckTrial(before, earlier, { at }), new CheckTrial(after, check, { at })];
    if (!was.dependsOnTheSameAs(will)) risks.push({ index: position + 1, was, will });
  }
  return risks;
}

/** Has a failure only if the check passed before. Throws TooMuchWork. */
export function* breakOf({ index, was, will }: Risk, audience: Audience) {
  const { failure, isCutShort } = yield* resultOf(will, index, audience);
  if (!failure) return { failure, isCutShort };
  const hadFailed = (yield* resultOf(was, index, audience)).failure !== undefined;
  return { failure: hadFailed ? undefined : failure, isCutShort: false };
}
