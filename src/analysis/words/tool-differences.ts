// What is said once about a comparison of two tools, and not in each group.
import { groupBy, unionOf } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import type { Comparison } from "../compare/comparison.js";
import type { ToolDifference } from "../groups/group.js";

const WHERE: Record<ToolDifference["kind"], string> = {
  "letter case": "is in another case than the rule has it",
  "missing inputs": "is missing",
  "types and formats": 'has another type or format, as "10" for 10 or v2 for 2.0.0',
};

export function describeToolDifferences({ flags, users }: Comparison): string[] {
  const groups = flags.flatMap((flag) =>
    flag.groups.map((group) => ({ ...group, flag, count: flag.counts.get(group) ?? 0 })),
  );
  const odd = groups.filter(({ toolDifferences }) => toolDifferences.length > 0);
  const differences = [
    ...groupBy(
      odd.flatMap(({ toolDifferences }) => toolDifferences),
      ({ kind }) => kind,
    ),
  ];
  const inFlags = plural(new Set(odd.map(({ flag }) => flag.pair.feature)).size, "flag");
  const counted = users
    ? `, and ${plural(
        odd.reduce((sum, { count }) => sum + count, 0),
        "answer",
      )} among your users`
    : "";
  return [
    ...differences.map(([kind, some]) => {
      const inputs = unionOf(some.map(({ input }) => shorten(input)));
      return `The tools differ in ${kind}, so a user can also change where ${listWords(inputs, "or", 6)} ${WHERE[kind]}.`;
    }),
    ...(odd.length > 0 ? [`That touches ${inFlags}${counted}. diff --json-report lists those groups too.`] : []),
    ...(groups.some(({ picksOthers }) => picksOthers)
      ? ["The tools’ splits pick different users, so some go each way even at the same percentage."]
      : []),
  ];
}
