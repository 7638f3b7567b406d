// The parts of a rule that differ, in words. Whatever is cut to fit, the two sides never read alike.

import { listWords, shorten } from "../../support/words.js";
import { type Difference, predicateId } from "../compare/differences.js";
import type { Decision, Predicate, Schedule, Split } from "../model/model.js";
import { childrenOf } from "../model/walk.js";
import { labelsApart } from "./labels.js";
import {
  describeDecision,
  describePredicate,
  describeShares,
  describeStep,
  percent,
  shareLabels,
  shownCondition,
} from "./model.js";
import { apartFromWords } from "./sentences.js";

const MOST_VALUES = 12;
const MOST_SHARES = 5;
const CONTEXT = 20;
const LONGEST_SIDE = 80;

/** Two texts that differ, each cut down to the part where they first do. */
function aroundDifference(a: string, b: string): string[] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = Math.max(0, same - CONTEXT);
  return [a, b].map((text) => shorten((start > 0 ? "…" : "") + text.slice(start).toWellFormed(), LONGEST_SIDE));
}

/** Two things as `describe` has them, or where those read alike, as they are written in full. */
export function sidesOf<Item>(
  items: [Item, Item],
  describe: (item: Item) => string,
  inFull: (item: Item) => unknown = (item) => item,
) {
  const [before, after] = items.map(describe);
  if (before !== after) return [before, after];
  const [a = "", b = ""] = items.map((item) => JSON.stringify(inFull(item)));
  return aroundDifference(a, b);
}

function decisionInFull(decision: Decision): unknown {
  if (decision.kind === "serve") return [decision.answer.value ?? decision.answer.label, decision.answer.variantIndex];
  if (decision.kind === "unknown") return decision.id;
  const own =
    decision.kind === "split"
      ? [decision.shares.map(({ end }) => end), decision.by.id]
      : decision.kind === "rules"
        ? decision.rules.map(({ when }) => predicateId(when))
        : decision.steps.map(({ written }) => written);
  return [childrenOf(decision).map(decisionInFull), own];
}

/** Of a split with many shares, only those that the other one lacks. */
function describeOwnShares(split: Split, other: Split): string | undefined {
  const others = shareLabels(other);
  const own = shareLabels(split).filter((part) => !others.includes(part));
  return own.length > 0 && split.by.id === other.by.id ? listWords(own, "and", MOST_VALUES) : undefined;
}

export function decisionSides(before: Decision, after: Decision) {
  if (before.kind !== "split" || after.kind !== "split")
    return sidesOf([before, after], describeDecision, decisionInFull);
  const isLong = Math.max(before.shares.length, after.shares.length) > MOST_SHARES;
  // Another tool's hash can take a line to describe, so one that stays is left out.
  const describe = before.by.id === after.by.id && after.by.text !== undefined ? describeShares : describeDecision;
  const describeSide = (side: Split) =>
    (isLong && describeOwnShares(side, side === before ? after : before)) || describe(side);
  return sidesOf([before, after], describeSide, decisionInFull);
}

function describeValues({ leaf, added, removed }: Extract<Difference, { kind: "values" }>): string {
  const subject = `the list for ${leaf.kind === "segment" ? "segments" : shorten(leaf.like?.input ?? "")}`;
  const shown = [added, removed].map((values) => {
    const some = values.slice(0, MOST_VALUES);
    return (leaf.kind === "flag" && shownCondition({ ...leaf, like: { ...leaf.like, values: some } })?.values) || some;
  });
  const labels = labelsApart(shown.flat(), 60).map(apartFromWords);
  const parts = [added, removed].flatMap((values, side) => {
    const own = labels.splice(0, Math.min(MOST_VALUES, values.length));
    const list = listWords(
      values.map((_, position) => own[position] ?? ""),
      "and",
      MOST_VALUES,
    );
    return values.length > 0 ? `${side === 0 ? "gained" : "lost"} ${list}` : [];
  });
  return `${subject} ${parts.join(", and ") || "was rearranged"}`;
}

/** "a became b", "a was added" or "a was removed". */
function describePair<Item>(
  before: Item | undefined,
  after: Item | undefined,
  describe: (item: Item) => string,
  inFull: (item: Item) => unknown,
) {
  if (before && after) return sidesOf([before, after], describe, inFull).join(" became ");
  return `${describe((before ?? after) as Item)} was ${after ? "added" : "removed"}`;
}

/** For two tests of where one hash places the user, whose ranges start at the same places. */
function describeResizing(...sides: (Predicate | undefined)[]): string | undefined {
  const [was, now] = sides.map((side) => (side?.kind === "test" ? side.within : undefined));
  if (!was || was.by.id !== now?.by.id) return undefined;
  const [starts, laterStarts] = [was, now].map(({ ranges }) => ranges.map(([start]) => start).join());
  const [from, to] = [was, now].map(({ ranges }) =>
    percent(ranges.reduce((sum, [start, end]) => sum + end - start, 0)),
  );
  return starts === laterStarts && from !== to ? `its share of users went from ${from}% to ${to}%` : undefined;
}

export function describeDifference(difference: Difference): string {
  switch (difference.kind) {
    case "values":
      return describeValues(difference);
    case "conditions-reordered":
      return "its conditions were reordered";
    case "condition": {
      const { before, after } = difference;
      return describeResizing(before, after) ?? describePair(before, after, describePredicate, predicateId);
    }
    case "decision":
      return `what it serves went from ${decisionSides(difference.before, difference.after).join(" to ")}`;
    case "step": {
      const inFull = ({ written, gives }: Schedule["steps"][number]) => [written, decisionInFull(gives)];
      return `step ${difference.step}: ${describePair(difference.before, difference.after, describeStep, inFull)}`;
    }
  }
}
