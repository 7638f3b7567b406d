// Parts of a model that more than one adapter needs.

import { Tracer } from "../../analysis/explain/path.js";
import {
  AN_ERROR,
  type Answer,
  type Branch,
  type Decision,
  type FlagModel,
  type Hash,
  NOBODY,
  type Predicate,
  type SegmentModel,
  type Share,
  serve,
  type Test,
  type Unknown,
  type VariantModel,
} from "../../analysis/model/model.js";
import { decisionsIn, inForce } from "../../analysis/model/walk.js";
import { percent } from "../../analysis/words/model.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import type { Condition, Context, Variant } from "../../engine/types.js";
import { listWords, shorten } from "../../support/words.js";

export const FALLBACK: Answer = { value: undefined, label: "your code’s default", variantIndex: -1 };
export const unknownAnswer = (unknown: Unknown): Answer => ({
  value: undefined,
  label: unknown.word,
  variantIndex: -1,
  unknown,
});
export const unknownBecause = (cause: string): Unknown => ({ word: "unknown", cause });

export const all = (...parts: Predicate[]): Predicate => ({
  kind: "all",
  parts: parts.flatMap((part) => (part.kind === "all" ? part.parts : part)),
});
export const any = (...parts: Predicate[]): Predicate =>
  parts.length === 1 ? (parts[0] ?? NOBODY) : { kind: "any", parts };
export const not = (part: Predicate): Predicate => ({ kind: "not", part });

export function variantModel(value: unknown, position: number, name?: string): VariantModel {
  const shown = valueLabel(value);
  return {
    value: value as Variant,
    variantIndex: position + 1,
    name,
    label: name && name !== shown ? `${shown} (${shorten(name)})` : shown,
  };
}

const [OUTSIDE, INSIDE] = [false, true].map((value) => serve(variantModel(value, -1))) as [Decision, Decision];

export function segmentModel(key: string, rules: Omit<Branch, "gives">[]): SegmentModel {
  return { kind: "rules", key, rules: rules.map((rule) => ({ ...rule, gives: INSIDE })), otherwise: OUTSIDE };
}

export const inSegments = (segments: SegmentModel[], isNegated = false): Predicate => ({
  kind: "segment",
  like: { input: "", operator: isNegated ? "NotInSegment" : "InSegment", values: segments.map(({ key }) => key) },
  segments,
});

/** Another flag gives an answer that `accepts` takes. `text` has to say all that decides that. */
export function flagServes(
  flag: FlagModel,
  text: string,
  accepts: (answer: Answer) => boolean,
  id: unknown = text,
): Predicate {
  const like: Condition = { input: flag.key, operator: "FlagServes", values: [] };
  return { kind: "flag", flag, like, own: { id: JSON.stringify([flag.key, id]), text, accepts } };
}

/** A statement about no input, which comes out the same for everyone. */
export function fixedTest(text: string, result: boolean): Test {
  return { kind: "test", id: `${text} ${result}`, inputs: [], text, holds: () => result, look: () => ({ values: [] }) };
}

/** `id` is its source, and all that it depends on. It must have in full whatever `text` shortens. */
export function unknownTest(text: string, unknown: Unknown, id: unknown): Test {
  return { ...fixedTest(text, false), id: JSON.stringify([text, id]), readsOthers: true, unknown };
}

/** Shares that follow one another, from the ends that they reach. */
export function sharesUpTo(ends: { end: number; gives: Decision }[]): Share[] {
  let start = 0;
  return ends.flatMap(({ end, gives }) => {
    const share = { start, end: Math.min(1, end), gives };
    start = Math.max(start, share.end);
    return share.start < share.end ? share : [];
  });
}

export function withinTest(by: Hash, ranges: [start: number, end: number][]): Test {
  const spans = ranges.map(([start, end]) =>
    start === 0 ? `the first ${percent(end)}%` : `${percent(start)}% to ${percent(end)}%`,
  );
  const isPlaced = (context: Context, at: number) => new Tracer(context, at).holds(by.usable);
  return {
    kind: "test",
    id: `${JSON.stringify(ranges)} of ${by.id}`,
    inputs: by.inputs,
    text: `the user is in ${listWords(spans, "or", 4) || "0%"} by ${by.text ?? by.inputs[0]}`,
    within: { by, ranges },
    unknownFor: by.unknownFor,
    holds: (context, at) =>
      isPlaced(context, at) && ranges.some(([start, end]) => !by.isBelow(context, start) && by.isBelow(context, end)),
    look: (context, at) => ({
      values: [
        [by.inputs[0] ?? "", isPlaced(context, at) ? ((by.bucketOf?.(context) ?? 0) / 100).toFixed(2) : undefined],
      ],
    }),
  };
}

export const requiring = (requires: Predicate, name: string, otherwise: Decision): Branch => ({
  name,
  requires,
  when: not(requires),
  gives: otherwise,
});

/** An error in a prerequisite is an error of the flag that needs it. */
export function failsWith(parent: FlagModel): Pick<Branch, "failsWhen"> {
  const mayFail = decisionsIn(inForce(parent)).some((each) =>
    each.kind === "serve"
      ? each.answer === AN_ERROR
      : each.kind === "rules" && each.rules.some(({ failsWhen }) => failsWhen),
  );
  return mayFail
    ? { failsWhen: flagServes(parent, `${shorten(parent.key)} gives an error`, (answer) => answer === AN_ERROR) }
    : {};
}
