// Going through a model.

import { OPERATORS } from "../../engine/operators.js";
import { wantedVariants } from "../../engine/parts.js";
import { sameJson } from "../../support/records.js";
import type {
  Answer,
  Decision,
  FlagModel,
  FlagServes,
  InSegment,
  Leaf,
  Predicate,
  Reader,
  RuleList,
  Schedule,
  SegmentModel,
  Test,
} from "./model.js";

export type Model = RuleList & Pick<FlagModel, "whileOff">;

/** What decides for a flag as it stands. */
export const inForce = (model: Model): Decision => model.whileOff ?? model;

/** The position of the step that applies at an instant. */
export const stepAt = ({ steps }: Schedule, at: number) => steps.findLastIndex(({ from }) => from <= at);

export const isNegated = ({ like }: InSegment | FlagServes) => OPERATORS[like.operator].negated;

/** Whether a condition on a flag holds when that flag gives this answer. */
export function acceptsAnswer(condition: FlagServes, answer: Answer): boolean {
  if (condition.own) return condition.own.accepts(answer);
  return wantedVariants(condition.like).some((wanted) => sameJson(wanted, answer.value)) !== isNegated(condition);
}

/** The parts that must all hold. */
export const conjuncts = (predicate: Predicate): readonly Predicate[] =>
  predicate.kind === "all" ? predicate.parts : [predicate];

export function leavesOf(predicate: Predicate): Leaf[] {
  if (predicate.kind === "not") return leavesOf(predicate.part);
  return "parts" in predicate ? predicate.parts.flatMap(leavesOf) : [predicate];
}

/** The flag or the segments that a condition names. */
export const modelsNamedBy = (leaf: Leaf): readonly (FlagModel | SegmentModel)[] =>
  leaf.kind === "flag" ? [leaf.flag] : leaf.kind === "segment" ? leaf.segments : [];

/** The decisions that one leads straight to. With `from`, steps that are over by then are left out. */
export function childrenOf(decision: Decision, from?: number): readonly Decision[] {
  if (decision.kind === "rules") return [...decision.rules.map(({ gives }) => gives), decision.otherwise];
  if (decision.kind === "split") return [...decision.shares.map(({ gives }) => gives), decision.otherwise];
  if (decision.kind !== "schedule") return [];
  return decision.steps.slice(from === undefined ? 0 : stepAt(decision, from)).map(({ gives }) => gives);
}

/** A decision and all those below it, each once. */
export function decisionsIn(top: Decision): Decision[] {
  const found = new Set([top]);
  // A set's iterator also visits what is added meanwhile.
  for (const decision of found) for (const child of childrenOf(decision)) found.add(child);
  return [...found];
}

export const leavesIn = (top: Decision): Leaf[] =>
  decisionsIn(top).flatMap((each) => (each.kind === "rules" ? each.rules.flatMap(({ when }) => leavesOf(when)) : []));

export const isTest = (reader: Reader): reader is Test => "holds" in reader;

/** The hashes and unknown decisions. */
export const decidersIn = (top: Decision): Reader[] => [
  ...decisionsIn(top).flatMap((each): Reader[] =>
    each.kind === "split" ? [each.by] : each.kind === "unknown" ? [each] : [],
  ),
  ...leavesIn(top).flatMap((leaf) => (leaf.kind === "test" && leaf.within?.by) || []),
];

/** Every segment and flag that a model names at any depth, switched off or not, each once and the nearest first. */
export function dependenciesOf(model: Model): { segments: Set<SegmentModel>; flags: Set<FlagModel> } {
  const [segments, flags, all] = [new Set<SegmentModel>(), new Set<FlagModel>(), new Set<Model>([model])];
  for (const each of all) {
    for (const leaf of leavesIn(each)) {
      if (leaf.kind === "flag") flags.add(leaf.flag);
      if (leaf.kind === "segment") for (const segment of leaf.segments) segments.add(segment);
      for (const named of modelsNamedBy(leaf)) all.add(named);
    }
  }
  return { segments, flags };
}

/** All that looks at the user, in a model and in what it names. */
export function readersOf(model: Model): Reader[] {
  const { segments, flags } = dependenciesOf(model);
  const failures = (each: Model) => each.rules.flatMap(({ failsWhen }) => (failsWhen ? leavesOf(failsWhen) : []));
  return [model, ...segments, ...flags].flatMap((each) => [
    ...[...leavesIn(each), ...failures(each)].filter((leaf) => leaf.kind === "test"),
    ...decidersIn(each),
  ]);
}

/** "rule 2", or its tool's name for it. 0 is the default. */
export const ruleNameIn = ({ rules }: RuleList, ruleIndex: number) =>
  ruleIndex > 0 ? (rules[ruleIndex - 1]?.name ?? `rule ${ruleIndex}`) : "the default";
