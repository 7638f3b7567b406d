// What was edited between two models of a flag or a segment. Rules have no ids, so they are known by what they say.
import { getOrAdd, keysOfEither, own, sameJson } from "../../support/records.js";
import type { Answer, Branch, Decision, FlagModel, Predicate, RuleList, VariantModel } from "../model/model.js";
import type { Model } from "../model/walk.js";

/** These concern a flag in all its environments. */
export type FlagEdit =
  | { kind: "created" | "deleted" | "variants-reordered" }
  | { kind: "setting"; name: string; before: unknown; after: unknown }
  | { kind: "variant-added" | "variant-removed"; variant: VariantModel }
  | { kind: "variant-changed" | "variant-renamed"; before: VariantModel; after: VariantModel };

/** `ruleIndex` counts from 1, in the later list unless the rule was removed. */
export type RuleEdit =
  | { kind: "rule-added" | "rule-removed"; ruleIndex: number; rule: Branch }
  | { kind: "rule-edited"; ruleIndex: number; before: Branch; after: Branch }
  | { kind: "note-edited"; ruleIndex: number }
  | { kind: "rules-reordered" }
  | { kind: "rules-cleared"; count: number }
  | { kind: "switched"; after: Model }
  | { kind: "default-edited"; before: Model; after: Model };

export type Edit = FlagEdit | RuleEdit;

export function predicateId(predicate: Predicate): string {
  if (predicate.kind === "test") return predicate.id;
  if (predicate.kind === "not") return `not(${predicateId(predicate.part)})`;
  if ("parts" in predicate) return `${predicate.kind}(${predicate.parts.map(predicateId)})`;
  const { input, operator, values } = predicate.like;
  return JSON.stringify([input, operator, values]);
}

/** Two versions of one flag, or of one segment, which has no variants. */
export class Versions {
  private readonly numbersByValue = new Map<string, number>();
  private readonly numbers = new Map<Answer, number>();
  /** What each earlier variant has become. */
  private readonly heirs = new Map<Answer, VariantModel>();

  constructor(
    private readonly before: readonly VariantModel[] = [],
    private readonly after: readonly VariantModel[] = [],
  ) {
    const left = new Set(after);
    const signs: ((was: VariantModel, now: VariantModel) => boolean)[] = [
      (was, now) => was.name === now.name && this.numberOf(was) === this.numberOf(now),
      (was, now) => was.name !== undefined && was.name === now.name,
      (was, now) => this.numberOf(was) === this.numberOf(now),
      (was, now) => was.variantIndex === now.variantIndex && before.length === after.length,
    ];
    for (const isHeir of signs) {
      for (const was of before) {
        const heir = this.heirs.has(was) ? undefined : [...left].find((now) => isHeir(was, now));
        if (heir && left.delete(heir)) this.heirs.set(was, heir);
      }
    }
  }

  /** Equal for equal values. A value can be a megabyte, so each is written out once. */
  private numberOf(answer: Answer): number {
    const { numbers, numbersByValue } = this;
    const textOf = ({ value, label }: Answer) => JSON.stringify(value) ?? label;
    return getOrAdd(numbers, answer, () => getOrAdd(numbersByValue, textOf(answer), () => numbersByValue.size));
  }

  private meaningOf(decision: Decision): unknown {
    switch (decision.kind) {
      case "serve":
        return this.numberOf(this.heirs.get(decision.answer) ?? decision.answer);
      case "unknown":
        return decision.id;
      case "split":
        return [
          decision.by.inputs,
          decision.by.text,
          decision.shares.map(({ end, gives }) => [end, this.meaningOf(gives)]),
        ];
      case "schedule":
        return decision.steps.map(({ written, gives }) => ({ written, gives: this.meaningOf(gives) }));
      case "rules":
        return {
          rules: decision.rules.map((rule) => this.ruleId(rule)),
          otherwise: this.meaningOf(decision.otherwise),
        };
    }
  }

  /** The same for two decisions that name the same variants, however those were moved or edited. */
  decisionId = (decision: Decision) => JSON.stringify(this.meaningOf(decision));

  private ruleId = ({ when, gives }: Branch) => `${predicateId(when)} ${this.decisionId(gives)}`;

  variantEdits(): FlagEdit[] {
    const kept = this.before.flatMap((was) => this.heirs.get(was) ?? []);
    const edits = this.before.flatMap((before): FlagEdit[] => {
      const after = this.heirs.get(before);
      if (!after) return [{ kind: "variant-removed", variant: before }];
      const kinds = [
        ...(this.numberOf(before) === this.numberOf(after) ? [] : (["variant-changed"] as const)),
        ...(before.name === after.name ? [] : (["variant-renamed"] as const)),
      ];
      return kinds.map((kind) => ({ kind, before, after }));
    });
    for (const variant of this.after) if (!kept.includes(variant)) edits.push({ kind: "variant-added", variant });
    return isAscending(kept.map(({ variantIndex }) => variantIndex))
      ? edits
      : [...edits, { kind: "variants-reordered" }];
  }

  ruleEdits({ rules: was }: RuleList, { rules: now }: RuleList): RuleEdit[] {
    if (now.length === 0 && was.length > 1) return [{ kind: "rules-cleared", count: was.length }];
    const unmatched = new Map(was.entries());
    const wasIds = was.map(this.ruleId);
    const nowIds = now.map(this.ruleId);
    const origins = new Map<number, number>();
    const signs = [
      (from: number, to: number) => from === to && wasIds[from] === nowIds[to],
      (from: number, to: number) => wasIds[from] === nowIds[to],
      (from: number, to: number) => from === to,
    ];
    for (const isOrigin of signs) {
      for (const to of now.keys()) {
        const from = origins.has(to) ? undefined : [...unmatched.keys()].find((each) => isOrigin(each, to));
        if (from !== undefined && unmatched.delete(from)) origins.set(to, from);
      }
    }
    const edits: RuleEdit[] = [...unmatched].map(([from, rule]) => ({
      kind: "rule-removed",
      ruleIndex: from + 1,
      rule,
    }));
    for (const [to, after] of now.entries()) {
      const [from = -1, ruleIndex] = [origins.get(to), to + 1];
      const before = was[from];
      if (!before) edits.push({ kind: "rule-added", ruleIndex, rule: after });
      else if (wasIds[from] !== nowIds[to]) edits.push({ kind: "rule-edited", ruleIndex, before, after });
      else if ((before.note ?? "") !== (after.note ?? "")) edits.push({ kind: "note-edited", ruleIndex });
    }
    const isInOrder = isAscending([...now.keys()].flatMap((to) => origins.get(to) ?? []));
    return edits.length > 0 || isInOrder ? edits : [{ kind: "rules-reordered" }];
  }

  targetingEdits(before: Model, after: Model): RuleEdit[] {
    const edits = this.ruleEdits(before, after);
    if (!before.whileOff !== !after.whileOff) edits.push({ kind: "switched", after });
    if (this.decisionId(before.otherwise) !== this.decisionId(after.otherwise))
      edits.push({ kind: "default-edited", before, after });
    return edits;
  }
}

const isAscending = (numbers: number[]) => numbers.every((number, position) => number > (numbers[position - 1] ?? -1));

export function settingEdits(before: FlagModel["settings"], after: FlagModel["settings"]): FlagEdit[] {
  return keysOfEither(after, before).flatMap((name) => {
    const [was, now] = [own(before, name), own(after, name)];
    return sameJson(was, now) ? [] : [{ kind: "setting", name, before: was, after: now }];
  });
}

/** An edit, and where it was made. */
export interface PlacedEdit<Kind = Edit> {
  edit: Kind;
  flag?: string;
  segment?: string;
  /** The environment's name, for an edit of a flag's rules. */
  environment?: string | undefined;
}

/** The edits of one flag. Each entry has its two models in one environment, and that environment's name. */
export function flagEdits(
  flag: string,
  environments: { before: FlagModel; after: FlagModel; name?: string | undefined }[],
): PlacedEdit[] {
  return environments.flatMap(({ before, after, name: environment }, position) => {
    const versions = new Versions(before.variants, after.variants);
    const flagWide = position > 0 ? [] : [...versions.variantEdits(), ...settingEdits(before.settings, after.settings)];
    return [
      ...flagWide.map((edit) => ({ edit, flag })),
      ...versions.targetingEdits(before, after).map((edit) => ({ edit, flag, environment })),
    ];
  });
}

export const segmentEdits = (segment: string, before: RuleList, after: RuleList): PlacedEdit[] =>
  new Versions().ruleEdits(before, after).map((edit) => ({ edit, segment }));
