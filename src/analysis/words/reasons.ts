// A user's path in plain words, for the pages and the command line.
import { BUCKETS } from "../../engine/buckets.js";
import { OPERATORS } from "../../engine/operators.js";
import { listWords, shorten } from "../../support/words.js";
import type { ConditionResult, Ending, Path, RuleResult, Tracer } from "../explain/path.js";
import type { Answer, FlagModel } from "../model/model.js";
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

/** How a condition came out for this user: "it is engineer". Empty where it looked at nothing of theirs. */
export function describeActual({ condition, values, problem, named }: ConditionResult): string {
  const [first] = named;
  if (condition.kind === "flag" && first) {
    const source = first.ruleIndex > 0 ? `its rule ${first.ruleIndex}` : "its default";
    return `it serves ${first.answer.label}, from ${first.scheduled ? `step ${first.scheduled.step} of ` : ""}${source}`;
  }
  if (condition.kind === "segment") {
    const member = named.find(({ ruleIndex }) => ruleIndex > 0);
    if (member) return `they are in ${member.model.key}, by its rule ${member.ruleIndex}`;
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
  if (bucket === undefined) return `distribution puts this user between ${percent(start)}% and ${percent(end)}%`;
  const range = `${positionOf(start * BUCKETS)} to ${positionOf(end * BUCKETS - 1)}`;
  return `distribution puts position ${positionOf(bucket)} in that variant’s range, ${range}`;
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
    return `rule ${ruleIndex} matches (${conditions})${placed && !inner ? ` and its ${describePlacing(placed)}` : within}`;
  }
  if (model.whileOff && model.whileOff !== model.otherwise) return "the flag is switched off";
  const why = rules.length === 0 ? "there are no rules" : model.whileOff ? "rules are switched off" : "no rule matches";
  return why + (placed && !inner ? ` and the default ${describePlacing(placed)}` : `, so the default applies${within}`);
}

/** Completes "… gets this because". Pass the engine's own answer, which may say more than the model's. */
export function describeReason(path: Path, { error, code }: Answer = path.answer): string {
  const step = path.scheduled ? `, at step ${path.scheduled.step} of its schedule` : "";
  const why = error ? `the engine reports: ${shorten(error, 300).replace(/\.$/, "")}` : describeRoute(path) + step;
  return code ? `${why} (${code})` : why;
}

/** The same in a few words, for a table. `trace` is called only if the engine has no word of its own. */
export function briefReason({ error, code }: Answer, trace: () => Path): string {
  if (code) return error ? `${code}: ${shorten(error, 300)}` : code;
  const { ruleIndex, scheduled, placed } = trace();
  const position = placed?.bucket === undefined ? "" : `, position ${positionOf(placed.bucket)}`;
  return `${ruleIndex > 0 ? `rule ${ruleIndex}` : "default"}${scheduled ? `, step ${scheduled.step}` : ""}${position}`;
}

/** One line of a path. A line that tests something says how it came out. */
export interface PathLine {
  depth: number;
  text: string;
  outcome?: "yes" | "no" | "error";
}

function* ruleLines({ model, rules, ruleIndex: taken, placed, inner }: Path, depth: number): Generator<PathLine> {
  for (const { ruleIndex, status, conditions } of rules) {
    yield { depth, text: `Rule ${ruleIndex}: ${RULE_STATUS[status].toLowerCase()}` };
    if (status === "skipped" || status === "not-reached") continue;
    for (const result of conditions)
      yield { depth: depth + 1, text: describeResult(result), outcome: result.holds ? "yes" : "no" };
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
  const { flags, segments } = tracer.dependencies(model);
  for (const path of flags) {
    yield { depth: 0, text: `Flag ${path.model.key} serves ${path.answer.label}, because ${describeReason(path)}.` };
    yield* ruleLines(path, 1);
  }
  for (const path of segments) {
    yield { depth: 0, text: `${path.ruleIndex > 0 ? "In" : "Not in"} segment ${path.model.key}.` };
    yield* ruleLines(path, 1);
  }
}
