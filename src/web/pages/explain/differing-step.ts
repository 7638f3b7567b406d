// Where one user's path through a draft parts from their path through the saved flag.
import type { Flag } from "../../../analysis/config/flags.js";
import { conditionsOf } from "../../../engine/parts.js";
import type { Explanation } from "../../../engine/types.js";
import { sameJson } from "../../../support/records.js";

export interface Path {
  flag: Flag;
  explanation: Explanation;
}

/** A step on each side: a rule's index, 0 for the default, or undefined where that side has no such rule. */
export interface Steps {
  saved: number | undefined;
  draft: number | undefined;
}

/** Rules have no ids, so they are known by their conditions. */
const signaturesOf = ({ flag }: Path) => flag.targeting.rules.map((rule) => JSON.stringify(conditionsOf(rule)));

/** The same rule on the other side: one with its conditions, else an edited one in its place. */
function counterpart(ruleIndex: number, here: string[], there: string[]): number | undefined {
  const [signature = "", inItsPlace] = [here[ruleIndex - 1], there[ruleIndex - 1]];
  if (signature === inItsPlace) return ruleIndex;
  if (there.includes(signature)) return there.indexOf(signature) + 1;
  return inItsPlace !== undefined && !here.includes(inItsPlace) ? ruleIndex : undefined;
}

/** Undefined when the same step decides on both sides, and in the same way. */
export function differingStep(saved: Path, draft: Path): Steps | undefined {
  const [was, will] = [saved.explanation, draft.explanation];
  const [before, after] = [signaturesOf(saved), signaturesOf(draft)];
  if (before[was.ruleIndex - 1] === after[will.ruleIndex - 1]) {
    const isSame =
      was.ruleIndex === will.ruleIndex &&
      was.step === will.step &&
      sameJson(was.resolution, will.resolution) &&
      sameJson(was.variant, will.variant);
    return isSame ? undefined : { saved: was.ruleIndex, draft: will.ruleIndex };
  }
  const kept = was.ruleIndex === 0 ? 0 : counterpart(was.ruleIndex, before, after);
  // Either another rule now catches the user first, or the one that caught them no longer does.
  const isOvertaken = kept !== undefined && will.ruleIndex > 0 && (kept === 0 || will.ruleIndex < kept);
  return isOvertaken
    ? { saved: counterpart(will.ruleIndex, after, before), draft: will.ruleIndex }
    : { saved: was.ruleIndex, draft: kept };
}
