// A user's path in plain words, for the pages and the command line.

import { BUCKETS } from "../../engine/buckets.js";
import { OPERATORS } from "../../engine/operators.js";
import { capitalised, listWords, shorten } from "../../support/words.js";
import type { ConditionResult, Ending, Path, RuleResult, Tracer } from "../explain/path.js";
import { Uncertainty, unknownsIn } from "../explain/uncertainty.js";
import type { Answer, FlagModel, RuleList } from "../model/model.js";
import { ruleNameIn } from "../model/walk.js";
import { describeDecision, describePredicate, percent } from "./model.js";
import { valueLabel } from "./sentences.js";

export const RULE_STATUS: Record<RuleResult["status"], string> = {
  matched: "Matched",
  failed: "No match",
  skipped: "Skipped: rules are off",
  "not-reached": "Not reached",
  error: "Error",
};

/** A bucket as the pages show it, from 0.00 to 99.99. */
export const positionOf = (bucket: number) => (bucket / 100).toFixed(2);

/** "its rule 2", or "its default". */
export const itsRule = (list: RuleList, ruleIndex: number) => `its ${ruleNameIn(list, ruleIndex).replace(/^the /, "")}`;

/** How a condition came out for this user: "it is engineer". Empty where it looked at nothing of theirs. */
export function describeActual({ condition, values, problem, named, unknown }: ConditionResult): string {
  if (unknown) return unknown.cause;
  const [first] = named;
  if (condition.kind === "flag" && first) {
    if (condition.own && condition.flag.whileOff) return "it is switched off";
    const source = itsRule(first.model, first.ruleIndex);
    return `it serves ${first.answer.label}, from ${first.scheduled ? `step ${first.scheduled.step} of ` : ""}${source}`;
  }
  if (condition.kind === "segment") {
    const member = named.find(({ ruleIndex }) => ruleIndex > 0);
    if (member) return `they are in ${member.model.key}, by ${itsRule(member.model, member.ruleIndex)}`;
    return named.length === 1 ? `they meet no rule of ${first?.model.key}` : "they are in none of these";
  }
  const [only, ...others] = values;
  if (!only || others.length > 0) {
    const seen = values.map(
      ([input, value]) => `${shorten(input)} is ${value === undefined ? "missing" : valueLabel(value)}`,
    );
    return listWords(seen, "and", 6);
  }
  const [input, actual] = only;
  if (condition.kind === "test" && condition.within && actual !== undefined) return `this user’s position is ${actual}`;
  if (problem === "absent") {
    const isNegated = condition.kind === "test" && condition.like && OPERATORS[condition.like.operator].negated;
    return `this user has no ${shorten(input)}, and a missing input never matches${isNegated ? ", not even a “not” test" : ""}`;
  }
  if (actual === undefined) return `this user has no ${shorten(input)}`;
  if (problem === "object") return "it is an object, which is never compared";
  return `it is ${valueLabel(actual)}${problem === "unreadable" ? ", which this operator cannot read" : ""}`;
}

/** "role is engineer (it is admin)" */
export function describeResult(result: ConditionResult): string {
  const actual = describeActual(result);
  return describePredicate(result.condition) + (actual && ` (${actual})`);
}

function describePlacing({ bucket, share: { start, end } }: NonNullable<Ending["placed"]>): string {
  if (bucket === undefined) return `split puts this user between ${percent(start)}% and ${percent(end)}%`;
  const range = `${positionOf(start * BUCKETS)} to ${positionOf(end * BUCKETS - 1)}`;
  return `split puts position ${positionOf(bucket)} in that variant’s range, ${range}`;
}

/** Another tool's rule goes by its own title too. */
function titleOf(list: RuleList, ruleIndex: number): string {
  const { name, note } = list.rules[ruleIndex - 1] ?? {};
  return ruleNameIn(list, ruleIndex) + (name && note ? ` “${shorten(note)}”` : "");
}

function describeRoute({ model, rules, ruleIndex, placed, inner }: Path): string {
  const rule = rules[ruleIndex - 1];
  const within = inner ? `, and within that ${describeRoute(inner)}` : "";
  if (rule) {
    const conditions = listWords(
      rule.conditions.map(({ condition }) => describePredicate(condition)),
      "and",
      3,
    );
    if (rule.rule.requires)
      return `${titleOf(model, ruleIndex)} is not met (${rule.conditions.map(describeResult).join("; ")})`;
    return `${titleOf(model, ruleIndex)} matches${conditions && ` (${conditions})`}${placed && !inner ? ` and its ${describePlacing(placed)}` : within}`;
  }
  if (model.whileOff && model.whileOff !== model.otherwise) return "the flag is switched off";
  const why = rules.length === 0 ? "there are no rules" : model.whileOff ? "rules are switched off" : "no rule matches";
  return why + (placed && !inner ? ` and the default ${describePlacing(placed)}` : `, so the default applies${within}`);
}

/** Completes "… gets this because". Pass the engine's own answer, which may say more than the model's. */
export function describeReason(path: Path, { error, code, unknown }: Answer = path.answer): string {
  if (unknown) return unknown.cause;
  const step = path.scheduled ? `, at step ${path.scheduled.step} of its schedule` : "";
  const why = error ? `the engine reports: ${shorten(error, 300).replace(/\.$/, "")}` : describeRoute(path) + step;
  return code ? `${why} (${code})` : why;
}

/** The same in a few words, for a table. `trace` is called only if the engine has no word of its own. */
export function briefReason({ error, code, unknown }: Answer, trace: () => Path): string {
  if (unknown) return unknown.cause;
  if (code) return error ? `${code}: ${shorten(error, 300)}` : code;
  const { model, ruleIndex, scheduled, placed } = trace();
  if (model.whileOff && model.whileOff !== model.otherwise) return "switched off";
  const position = placed?.bucket === undefined ? "" : `, position ${positionOf(placed.bucket)}`;
  return `${ruleIndex > 0 ? ruleNameIn(model, ruleIndex) : "default"}${scheduled ? `, step ${scheduled.step}` : ""}${position}`;
}

/** One line of a path. A line that tests something says how it came out. */
export interface PathLine {
  depth: number;
  text: string;
  outcome?: "yes" | "no" | "error" | "?";
}

function describeStatus({ rule, status, conditions }: RuleResult): string {
  if (status !== "matched" && status !== "failed") return RULE_STATUS[status].toLowerCase();
  const isOpen =
    conditions.some(({ unknown }) => unknown) && conditions.every(({ holds, unknown }) => holds || unknown);
  if (rule.requires) return isOpen ? "may be met" : status === "matched" ? "not met" : "met";
  return isOpen ? "may match" : RULE_STATUS[status].toLowerCase();
}

function* ruleLines({ model, rules, ruleIndex: taken, placed, inner }: Path, depth: number): Generator<PathLine> {
  for (const result of rules) {
    const { ruleIndex, status, conditions } = result;
    yield { depth, text: `${capitalised(titleOf(model, ruleIndex))}: ${describeStatus(result)}` };
    if (status === "skipped" || status === "not-reached") continue;
    for (const result of conditions)
      yield {
        depth: depth + 1,
        text: describeResult(result),
        outcome: result.unknown ? "?" : result.holds ? "yes" : "no",
      };
    if (inner && ruleIndex === taken) yield* ruleLines(inner, depth + 1);
  }
  if (inner && taken === 0) yield* [{ depth, text: "Default" }, ...ruleLines(inner, depth + 1)];
  const decision = rules[taken - 1]?.rule.gives ?? model.whileOff ?? model.otherwise;
  if (placed || decision.kind === "unknown")
    yield { depth, text: `Serves ${describeDecision(placed?.split ?? decision)}` };
}

/** The way through a flag, and then through each flag and segment that it names. */
export function* pathLines(tracer: Tracer, model: FlagModel): Generator<PathLine> {
  yield* ruleLines(tracer.path(model), 0);
  const unknownIn = (named: RuleList) =>
    unknownsIn(named).length > 0 && new Uncertainty(tracer.context, tracer.at).about(named);
  const { flags, segments } = tracer.dependencies(model);
  for (const path of flags) {
    const unknown = unknownIn(path.model);
    const serving = unknown
      ? `is ${unknown.word}, because ${unknown.cause}`
      : `serves ${path.answer.label}, because ${describeReason(path)}`;
    yield { depth: 0, text: `Flag ${path.model.key} ${serving}.` };
    yield* ruleLines(path, 1);
  }
  for (const path of segments) {
    const unknown = unknownIn(path.model);
    yield {
      depth: 0,
      text: `${unknown ? "Perhaps in" : path.ruleIndex > 0 ? "In" : "Not in"} segment ${path.model.key}.`,
    };
    yield* ruleLines(path, 1);
  }
}
