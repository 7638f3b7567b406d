// Where one user's path through a draft parts from their path through the saved flag.
import { predicateId } from "../../../analysis/compare/differences.js";
import { resolutionAt } from "../../../engine/parts.js";
import { sameJson } from "../../../support/records.js";
import type { TracedFlag } from "./path.js";

/** A step on each side: a rule's index, 0 for the default, or undefined where that side has no such rule. */
export interface Steps {
  saved: number | undefined;
  draft: number | undefined;
}

/** Rules have no ids, so they are known by their conditions. */
const signaturesOf = ({ path }: TracedFlag) => path.model.rules.map(({ when }) => predicateId(when));

/** Which step decided, how, and with what result. */
function wayOf({ flag: { targeting, at }, path: { ruleIndex, scheduled, answer } }: TracedFlag) {
  const { resolution } = targeting.rules[ruleIndex - 1] ?? targeting;
  return [ruleIndex, scheduled?.step, resolutionAt(resolution, at), answer.value];
}

/** The same rule on the other side: one with its conditions, else an edited one in its place. */
function counterpart(ruleIndex: number, here: string[], there: string[]): number | undefined {
  const [signature = "", inItsPlace] = [here[ruleIndex - 1], there[ruleIndex - 1]];
  if (signature === inItsPlace) return ruleIndex;
  if (there.includes(signature)) return there.indexOf(signature) + 1;
  return inItsPlace !== undefined && !here.includes(inItsPlace) ? ruleIndex : undefined;
}

/** Undefined when the same step decides on both sides, and in the same way. */
export function differingStep(saved: TracedFlag, draft: TracedFlag): Steps | undefined {
  const [was, will] = [saved.path, draft.path];
  const [before, after] = [signaturesOf(saved), signaturesOf(draft)];
  if (before[was.ruleIndex - 1] === after[will.ruleIndex - 1]) {
    const isSame = sameJson(wayOf(saved), wayOf(draft));
    return isSame ? undefined : { saved: was.ruleIndex, draft: will.ruleIndex };
  }
  const kept = was.ruleIndex === 0 ? 0 : counterpart(was.ruleIndex, before, after);
  // Either another rule now catches the user first, or the one that caught them no longer does.
  const isOvertaken = kept !== undefined && will.ruleIndex > 0 && (kept === 0 || will.ruleIndex < kept);
  return isOvertaken
    ? { saved: counterpart(will.ruleIndex, after, before), draft: will.ruleIndex }
    : { saved: was.ruleIndex, draft: kept };
}
