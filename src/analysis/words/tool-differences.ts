// What is said once about a comparison of two tools, and not in each group.
import { groupBy, unionOf } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import type { Comparison } from "../compare/comparison.js";
import type { ToolDifference } from "../groups/group.js";

const WHOSE: Record<ToolDifference, string> = {
  "letter case": "is in another case than the rule’s",
  "missing inputs": "is missing",
  "types and formats": "is of another type or format than the rule’s",
};

export function describeToolDifferences({ flags, users }: Comparison): string[] {
  const groups = flags.flatMap((flag) => flag.groups.map((group) => ({ group, flag })));
  const notes = [...groupBy(groups, ({ group }) => group.toolsDifferIn)].flatMap(([difference, some]) => {
    if (!difference) return [];
    const conditions = some.flatMap(({ group }) => [...group.when, ...group.unless.flat()]);
    const inputs = unionOf(conditions.flatMap(({ leaf }) => (leaf.kind === "test" ? leaf.inputs : []))).map((name) =>
      shorten(name),
    );
    const keys = new Set(some.map(({ flag }) => flag.pair.feature));
    const count = some.reduce((sum, { group, flag }) => sum + (flag.counts.get(group) ?? 0), 0);
    const counted = users ? ` That changes ${plural(count, "answer")} among your users.` : "";
    return `The tools differ in ${difference}: in ${plural(keys.size, "flag")}, users can also change where ${listWords(inputs, "or", 6)} ${WHOSE[difference]}.${counted}`;
  });
  return [
    ...notes,
    ...(notes.length > 0 ? ["diff --json-report lists those groups too."] : []),
    ...(groups.some(({ group }) => group.picksOthers)
      ? ["The tools’ splits pick different users, so some go each way even at the same percentage."]
      : []),
  ];
}
