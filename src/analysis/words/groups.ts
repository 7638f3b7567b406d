// A group in words: "everyone whose seats is at least 250 and less than 300", "unless plan is free".

import { OPERATORS, type OperatorName } from "../../engine/operators.js";
import type { Condition } from "../../engine/types.js";
import { groupBy, sameJson } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import type { FlagPair } from "../compare/flag-pair.js";
import type { Group, GroupCondition } from "../groups/group.js";
import { ruleNameIn } from "../model/walk.js";
import { inputNamed } from "../solver/logic.js";
import { ownTextOf, shownCondition } from "./model.js";
import { apartFromWords, valueLabel, wantedLabel } from "./sentences.js";

export interface GroupWording {
  /** Longer lists of values or exceptions are cut, with the number left out. */
  mostValues: number;
  /** Between two tools, every split picks other users, which the report says once. */
  isBetweenTools: boolean;
}

/** "whose" + "plan" + "is free". */
interface Clause {
  lead: "whose" | "who" | "for whom";
  subject: string;
  claim: string;
}

/** What a value on a scale is when it fails the operator. */
const OTHERWISE: Partial<Record<OperatorName, string>> = {
  GreaterThan: "is at most",
  GreaterThanOrEqual: "is less than",
  LessThan: "is at least",
  LessThanOrEqual: "is greater than",
  VersionAtLeast: "is below version",
  VersionAbove: "is at most version",
  VersionEquals: "is not version",
  VersionAtMost: "is above version",
  VersionBelow: "is at least version",
  Before: "is on or after",
  After: "is on or before",
  NotIsOneOf: "is",
  NotContains: "contains",
  NotStartsWith: "starts with",
  NotEndsWith: "ends with",
  NotMatchesPattern: "matches",
};
const POINTS = [
  {
    phrase: "is",
    sides: [
      ["GreaterThanOrEqual", "not LessThan"],
      ["LessThanOrEqual", "not GreaterThan"],
    ],
  },
  {
    phrase: "is version",
    sides: [
      ["VersionAtLeast", "not VersionBelow"],
      ["VersionAtMost", "not VersionAbove"],
    ],
  },
];
const UPPER_ENDS: OperatorName[] = ["LessThan", "LessThanOrEqual", "VersionAtMost", "VersionBelow", "Before"];
const ON_A_LIST: Partial<Record<OperatorName, string>> = { IsOneOf: "includes", NotIsOneOf: "does not include" };

const scaleOf = (like: Condition | undefined) => {
  const operator = like && OPERATORS[like.operator];
  return operator?.kind === "range" ? `${operator.scale.name} ${like?.input}` : undefined;
};

const isWorthSaying = ({ leaf, isDenied }: GroupCondition) =>
  isDenied || leaf.kind !== "test" || !leaf.goesWithoutSaying;

class GroupWords {
  constructor(
    private readonly group: Group,
    private readonly wording: GroupWording,
    /** Another tool's tests are given as it writes them, where ours would hide how they differ. */
    private readonly isAsWritten: boolean,
  ) {}

  /** Undefined where only the tool's own text will do. */
  private likeOf({ leaf }: GroupCondition): Condition | undefined {
    if (leaf.kind !== "test" || leaf.text === undefined) return shownCondition(leaf);
    return leaf.isUnlike || this.isAsWritten ? undefined : leaf.like;
  }

  private valuesOf({ leaf }: GroupCondition, { values }: Condition): string {
    const { mostValues } = this.wording;
    // Our operators take 3 and "3" for one value. A flag's values, and other tools', have types.
    const label =
      leaf.kind === "flag" ||
      (leaf.kind === "test" &&
        leaf.text !== undefined &&
        values.some((value) => /^(true|false|-?\d+)$/.test(String(value))))
        ? valueLabel
        : wantedLabel;
    if (values.length === 1 && values[0] === "") return "empty";
    return listWords(
      values.map((value, position) => (position <= mostValues ? apartFromWords(label(value)) : "")),
      "or",
      values.length === mostValues + 1 ? values.length : mostValues,
    );
  }

  /** The condition as it stands, or for `isDenied` its opposite where that has words of its own. */
  private clauseOf(condition: GroupCondition, isDenied: boolean): Clause {
    const { leaf, isOnList } = condition;
    const like = this.likeOf(condition);
    if (!like) {
      const [text = "", isExpression] = [ownTextOf(leaf), leaf.kind === "test" && leaf.isExpression];
      const claim = isExpression
        ? `${text} ${isDenied ? "does not hold" : "holds"}`
        : isDenied
          ? `it is not so that ${text}`
          : text;
      return { lead: "for whom", subject: "", claim: condition.isEarlier ? `${claim} until then` : claim };
    }
    const values = this.valuesOf(condition, like);
    if (leaf.kind === "segment")
      return {
        lead: "who",
        subject: "",
        claim: `${this.group.share < 1 ? "are" : "is"} ${isDenied ? "not " : ""}in segment ${values}`,
      };
    const subject = shorten(like.input, 100);
    if (leaf.kind === "flag")
      return { lead: "for whom", subject, claim: `${isDenied ? "does not serve" : "serves"} ${values}` };
    if (like.operator === "Exists")
      return { lead: "whose", subject, claim: like.values[0] !== isDenied ? "exists" : "is missing" };
    const phrase =
      (isOnList && leaf.form?.onList === "any-item" && ON_A_LIST[like.operator]) ||
      OPERATORS[like.operator].phrase.replace(" one of", "");
    const opposite = OTHERWISE[like.operator];
    return {
      lead: "whose",
      subject,
      claim: `${isDenied ? (opposite ?? `is not such that it ${phrase}`) : phrase} ${values}`,
    };
  }

  private inputOf = ({ leaf }: GroupCondition) =>
    leaf.kind === "test" && leaf.inputs.length === 1 ? inputNamed(leaf.inputs[0] ?? "") : undefined;

  /** Whether a denied condition reads well as its opposite, and not after "unless". */
  private hasOpposite(condition: GroupCondition): boolean {
    const like = this.likeOf(condition);
    if (!like || condition.leaf.kind !== "test" || like.operator === "Exists") return like !== undefined;
    const isOnScale = (other: GroupCondition) => !other.isDenied && scaleOf(this.likeOf(other)) === scaleOf(like);
    return (
      !condition.isOnList &&
      (OPERATORS[like.operator].negated || (scaleOf(like) !== undefined && this.group.when.some(isOnScale)))
    );
  }

  /** The upper end of a range, or else what a value is not. */
  private comesLast(condition: GroupCondition): boolean {
    const like = this.likeOf(condition);
    return condition.isDenied !== (like !== undefined && UPPER_ENDS.includes(like.operator));
  }

  /** "At least 5 and at most 5" is said as "5". */
  private pointOf(told: GroupCondition[]): Clause[] | undefined {
    const [first, second] = told.map((each) => ({ ...each, like: this.likeOf(each) }));
    if (told.length !== 2 || !first?.like || !second?.like || first.isOnList) return undefined;
    const operators = [first, second].map(({ like, isDenied }) => `${isDenied ? "not " : ""}${like?.operator}`);
    const point = POINTS.find(({ sides }) => sides.every((side) => side.some((name) => operators.includes(name))));
    if (!point || !sameJson(first.like.values, second.like.values)) return undefined;
    return [{ ...this.clauseOf(first, false), claim: `${point.phrase} ${this.valuesOf(first, first.like)}` }];
  }

  /** The conditions on one input as one clause, and those of them that are left for "unless". */
  private onOneInput(input: string, conditions: GroupCondition[]): { clauses: Clause[]; left: GroupCondition[] } {
    const subject = shorten(conditions[0]?.leaf.kind === "test" ? (conditions[0].leaf.inputs[0] ?? input) : input, 100);
    const only = (claim: string) => ({ clauses: [{ lead: "whose", subject, claim } as const], left: [] });
    const { values = [], isAll } = this.group.samples.get(input) ?? {};
    if (this.group.missing.includes(input)) return only("is missing");
    if (isAll && values.length > 0)
      return only(`is exactly ${listWords(values.map(wantedLabel).map(apartFromWords), "or")}`);
    const told = conditions
      .filter((each) => !each.isDenied || this.hasOpposite(each))
      .sort((a, b) => Number(this.comesLast(a)) - Number(this.comesLast(b)));
    const clauses = this.pointOf(told) ?? told.map((each) => this.clauseOf(each, each.isDenied));
    const mayBeMissing = conditions.every(
      ({ holdsIfMissing, isDenied, isAlwaysGiven }) => holdsIfMissing !== isDenied && !isAlwaysGiven,
    );
    const last = clauses.at(-1);
    if (last?.subject && mayBeMissing && told.every((each) => this.likeOf(each)?.operator !== "Exists"))
      last.claim += " (or is missing)";
    return { clauses, left: conditions.filter((each) => !told.includes(each)) };
  }

  private statementOf(condition: GroupCondition, isDenied: boolean): string {
    const like = this.likeOf(condition);
    if (like && isDenied && condition.leaf.kind === "test") return `not (${this.statementOf(condition, false)})`;
    const { lead, subject, claim } = this.clauseOf(condition, isDenied);
    const orMissing =
      like && like.operator !== "Exists" && condition.holdsIfMissing && !condition.isAlwaysGiven
        ? " (or is missing)"
        : "";
    return lead === "who" ? `they ${claim.replace(/^is/, "are")}` : `${subject} ${claim}${orMissing}`.trim();
  }

  /** One value that shows what the conditions on an input come to. */
  private suchAs(): string {
    for (const [input, { values, isAll }] of this.group.samples)
      if (!isAll && values[0] !== undefined) return ` (such as ${input} ${valueLabel(values[0])})`;
    return "";
  }

  describe(): { who: string; unless: string } {
    const { share, isRest } = this.group;
    const when = this.group.when.filter(isWorthSaying);
    const unless = this.group.unless.map((entry) => (entry.some(isWorthSaying) ? entry.filter(isWorthSaying) : entry));
    const some = `${Number((share * 100).toPrecision(4))}% of`;
    if (isRest) return { who: `${share < 1 ? `${some} those` : "everyone"} whom no rule catches`, unless: "" };
    const parts = [...groupBy(when, (condition) => this.inputOf(condition) ?? condition)].map(([input, conditions]) => {
      if (typeof input === "string") return this.onOneInput(input, conditions);
      return input.isDenied && !this.hasOpposite(input)
        ? { clauses: [], left: conditions }
        : { clauses: [this.clauseOf(input, input.isDenied)], left: [] };
    });
    const clauses = parts.flatMap((part) => part.clauses);
    const said = clauses.map(({ lead, subject, claim }, position) => {
      const earlier = clauses[position - 1];
      if (subject && earlier?.subject === subject)
        return earlier.claim.startsWith("is ") ? claim.replace(/^is /, "") : claim;
      return [earlier?.lead === lead ? "" : lead, subject, claim].filter(Boolean).join(" ");
    });
    const exceptions = [
      ...parts.flatMap(({ left }) => left.map((each) => this.statementOf(each, false))),
      ...unless.map((entry) => entry.map((each) => this.statementOf(each, each.isDenied)).join(" and ")),
    ];
    const suchAs = this.suchAs();
    const subject = share === 1 ? "everyone" : `${some} ${clauses.length > 0 ? "those" : "everyone"}`;
    const who = [subject, said.join(" and ")].filter(Boolean).join(" ");
    if (exceptions.length === 0) return { who: who + suchAs, unless: "" };
    const { mostValues } = this.wording;
    const more =
      exceptions.length > mostValues
        ? [plural(exceptions.length - mostValues, "more exception applies", "more exceptions apply")]
        : [];
    const but = `unless ${[...exceptions.slice(0, mostValues), ...more].join(", or ")}${suchAs}`;
    return clauses.length > 0 ? { who, unless: but } : { who: `${who}, ${but}`, unless: "" };
  }
}

/** Two of another tool's tests can be like one condition of ours, as `==` and `===` are, or differ only in minding case. */
function hasLookAlikes({ when, unless }: Group): boolean {
  const tests = [...when, ...unless.flat()].map(({ leaf }) => leaf).filter((leaf) => leaf.kind === "test");
  const byLike = groupBy(
    tests.filter(({ like }) => like),
    ({ like }) => JSON.stringify(like),
  );
  const cases = tests.flatMap(({ form, text }) => (form?.kind === "text" && text !== undefined ? form.mindsCase : []));
  return new Set(cases).size > 1 || [...byLike.values()].some((some) => some.some(({ id }) => id !== some[0]?.id));
}

export function describeGroup(group: Group, wording: GroupWording) {
  const { who, unless } = new GroupWords(
    group,
    wording,
    group.toolDifferences.length > 0 || hasLookAlikes(group),
  ).describe();
  const cause = group.picksOthers && !wording.isBetweenTools ? "since the split picks other users" : "";
  return [who, unless, cause].filter(Boolean);
}

/** "rule 2 → rule 1", or nothing where one rule decides on both sides. A flag on one side has only its own rule. */
export function describeRules({ rules }: Group, { before, after }: FlagPair): string {
  const [from, to] = [before, after].map((flag, side) =>
    flag && rules?.[side] ? ruleNameIn(flag.model, rules[side]) : "default",
  );
  if (!before || !after) return [from, to].find((name) => name !== "default") ?? "";
  return from === to ? "" : `${from} → ${to}`;
}
