// Puts a real user through both engines, and finds the groups that they change in.
import type { Context } from "../../engine/types.js";
import type { Changes, Group } from "../groups/group.js";
import type { FlagPair } from "./flag-pair.js";

export interface CountedChanges extends Changes {
  pair: FlagPair;
  /** How many of the real users make each group's move in it. */
  counts: Map<Group, number>;
  /** How many of them change at some time. */
  count: number;
}

/** Whether the user changes, if that is known. The engines have the last word: where they and the groups disagree, the promise is dropped. */
export function countUser(
  flag: CountedChanges,
  context: Context,
  noteMember?: (group: Group) => void,
): boolean | undefined {
  const { pair, groups, counts } = flag;
  const differences = pair.differencesFor(context);
  if (differences.length > 0) flag.count++;
  if (pair.isUnknownFor(context))
    return (
      differences.length > 0 || (flag.doubt || groups.some((group) => group.mayInclude(context)) ? undefined : false)
    );
  let explained = 0;
  for (const group of groups) {
    const isMade = differences.some(
      ({ from, to, at }) => at === group.at && pair.areAlike(from, group.from) && pair.areAlike(to, group.to),
    );
    if ((!isMade && group.share < 1) || !group.includes(context)) continue;
    if (isMade) {
      counts.set(group, (counts.get(group) ?? 0) + 1);
      noteMember?.(group);
      explained++;
    } else flag.doubt = "contradiction";
  }
  if (explained !== differences.length) flag.doubt ??= "contradiction";
  return differences.length > 0;
}
