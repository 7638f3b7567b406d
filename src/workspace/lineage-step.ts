// What became of each flag, segment and variant from one config to the next.
import { flagFates, type KeyFates, segmentFates } from "../analysis/config/renames.js";
import { conditionsOf, namesFlag } from "../engine/parts.js";
import type { Config, Feature } from "../engine/types.js";
import { memoize } from "../support/memoize.js";
import { groupBy, own, sameJson } from "../support/records.js";
import { inferSuccession } from "./edits/variant-successors.js";

export interface LineageStep {
  features: KeyFates;
  segments: KeyFates;
  /** The `origins` of a `Succession`, by the earlier key of each flag whose variants changed. */
  origins: Map<string, number[]>;
}

const conditionsByFlag = memoize(({ features, checks = [] }: Config) => {
  const rules = Object.values(features).flatMap(({ targeting }) => Object.values(targeting).flatMap((of) => of.rules));
  const conditions = [...rules.flatMap(conditionsOf), ...checks.flatMap(({ when = [] }) => when)];
  return groupBy(conditions.filter(namesFlag), ({ input }) => input);
});

/** Whether the conditions on a flag are as many as before, and have changed. */
function conditionsFollowed(before: Config, after: Config, key: string): boolean {
  const [was, now] = [before, after].map((config) => conditionsByFlag(config).get(key));
  return was?.length === now?.length && !sameJson(was, now);
}

export function stepBetween(before: Config, after: Config): LineageStep {
  // Values typed over each other look like a reordering, except that the targeting stays and conditions follow.
  const wasEditedInPlace = (key: string, from: Feature, to: Feature) =>
    from.variants.length === to.variants.length &&
    sameJson([from.type, from.targeting], [to.type, to.targeting]) &&
    conditionsFollowed(before, after, key);
  const features = flagFates(before, after);
  const origins = new Map<string, number[]>();
  for (const [key, from] of Object.entries(before.features)) {
    const to = features.deleted.has(key) ? undefined : own(after.features, features.renamed.get(key) ?? key);
    if (!to || sameJson(from.variants, to.variants)) continue;
    const inPlace = to.variants.map((_, position) => position + 1);
    origins.set(key, wasEditedInPlace(key, from, to) ? inPlace : inferSuccession(from, to).origins);
  }
  return { features, segments: segmentFates(before, after), origins };
}

/** A flag or a segment, some versions on. */
export interface Descendant {
  /** The last key that it had. */
  key: string;
  /** If so, whatever has that key now is something else. */
  isDeleted: boolean;
  /** The `origins` of a `Succession`, if the variants changed and could be followed all the way. */
  origins: number[] | undefined;
}

/** Something created under a key that a deleted one has had counts as that one, since that is what a restore looks like. */
export function descendantOf(startKey: string, kind: "features" | "segments", steps: LineageStep[]): Descendant {
  let [key, isDeleted, wasEverDeleted] = [startKey, false, false];
  let origins: number[] | undefined;
  const keysHad = new Set([key]);
  for (const step of steps) {
    const { renamed, deleted, created } = step[kind];
    if (!isDeleted) {
      const earlier = origins;
      origins = step.origins.get(key)?.map((was) => (earlier ? (earlier[was - 1] ?? 0) : was)) ?? earlier;
      isDeleted = deleted.has(key);
      wasEverDeleted ||= isDeleted;
      key = renamed.get(key) ?? key;
      keysHad.add(key);
    }
    const returnedAs = isDeleted ? [key, ...keysHad].find((each) => created.has(each)) : undefined;
    if (returnedAs !== undefined) [key, isDeleted] = [returnedAs, false];
  }
  return { key, isDeleted, origins: kind === "features" && !wasEverDeleted ? origins : undefined };
}
