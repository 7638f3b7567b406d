// Narrows an edited rule or default down to the parts that differ.

import type { Scalar } from "../../support/json.js";
import { originsOf } from "../../support/pairing.js";
import { assertDefined } from "../../support/records.js";
import type { Decision, Leaf, Predicate, Schedule } from "../model/model.js";
import { conjuncts } from "../model/walk.js";

type Step = Schedule["steps"][number];

/** Where a side is undefined, the part was added or removed. */
export type Difference =
  | { kind: "values"; leaf: Leaf; added: Scalar[]; removed: Scalar[] }
  | { kind: "condition"; before: Predicate | undefined; after: Predicate | undefined }
  | { kind: "conditions-reordered" }
  | { kind: "decision"; before: Decision; after: Decision }
  /** `step` counts from 1. */
  | { kind: "step"; step: number; before: Step | undefined; after: Step | undefined };

export function predicateId(predicate: Predicate): string {
  if (predicate.kind === "test") return predicate.id;
  if (predicate.kind === "not") return `not(${predicateId(predicate.part)})`;
  if ("parts" in predicate) return `${predicate.kind}(${predicate.parts.map(predicateId)})`;
  if (predicate.kind === "flag" && predicate.own) return predicate.own.id;
  const { input, operator, values } = predicate.like;
  return JSON.stringify([input, operator, values]);
}

const likeOf = (predicate: Predicate | undefined) => (predicate && "like" in predicate ? predicate.like : undefined);

/** Whether two conditions ask the same of one input, whatever their values. */
export function areAkin(a: Predicate | undefined, b: Predicate | undefined): boolean {
  const [first, second] = [likeOf(a), likeOf(b)];
  return first !== undefined && first.input === second?.input && first.operator === second.operator;
}

function listDifference(before: Predicate, after: Predicate): Difference | undefined {
  const [was = [], now = []] = [before, after].map((each) => likeOf(each)?.values);
  if (!areAkin(before, after) || was.length + now.length <= 2) return undefined;
  const onlyIn = (these: Scalar[], those: Scalar[]) => {
    const others = new Set(those.map((value) => JSON.stringify(value)));
    return these.filter((value) => !others.has(JSON.stringify(value)));
  };
  const [added, removed] = [onlyIn(now, was), onlyIn(was, now)];
  const isOwnWording = after.kind === "test" && after.text !== undefined;
  // Another tool's test can differ in more than its `like` shows.
  return isOwnWording && added.length + removed.length === 0
    ? undefined
    : { kind: "values", leaf: after as Leaf, added, removed };
}

export function conditionDifferences(before: Predicate, after: Predicate): Difference[] {
  if (before.kind === "not" && after.kind === "not") return conditionDifferences(before.part, after.part);
  const partsOf =
    before.kind === "any" && after.kind === "any"
      ? (each: Predicate) => ("parts" in each ? each.parts : [])
      : conjuncts;
  const [was, now] = [partsOf(before), partsOf(after)];
  if (was[0] === before && now[0] === after) {
    if (predicateId(before) === predicateId(after)) return [];
    return [listDifference(before, after) ?? { kind: "condition", before, after }];
  }
  const [wasIds, nowIds] = [was.map(predicateId), now.map(predicateId)];
  const { origins, removed, isReordered } = originsOf(was, now, [
    (from, to) => wasIds[from] === nowIds[to],
    (from, to) => areAkin(was[from], now[to]),
    (from, to) => from === to,
  ]);
  return [
    ...removed.map((from): Difference => ({ kind: "condition", before: was[from], after: undefined })),
    ...now.flatMap((part, to): Difference[] => {
      const origin = was[origins[to] ?? -1];
      return origin ? conditionDifferences(origin, part) : [{ kind: "condition", before: undefined, after: part }];
    }),
    ...(isReordered ? [{ kind: "conditions-reordered" } as const] : []),
  ];
}

export function stepDifferences(
  { steps: was }: Schedule,
  { steps: now }: Schedule,
  isSame: (before: Decision, after: Decision) => boolean,
): Difference[] {
  const hasSameTime = (from: number, to: number) => was[from]?.written === now[to]?.written;
  const givesTheSame = (from: number, to: number) =>
    isSame(assertDefined(was[from]).gives, assertDefined(now[to]).gives);
  const { origins, removed } = originsOf(was, now, [hasSameTime, givesTheSame, (from, to) => from === to]);
  return [
    ...removed.map((from): Difference => ({ kind: "step", step: from + 1, before: was[from], after: undefined })),
    ...now.flatMap((after, to): Difference[] => {
      const from = origins[to] ?? -1;
      return from >= 0 && hasSameTime(from, to) && givesTheSame(from, to)
        ? []
        : [{ kind: "step", step: to + 1, before: was[from], after }];
    }),
  ];
}
