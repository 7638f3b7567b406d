// Whom to look for, so that a flag's rules can be told apart. Each probe is named for the example user that it gives.
import { OPERATORS } from "../../engine/operators.js";
import type { Condition } from "../../engine/types.js";
import { groupBy, unionOf } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import type { Decision, FlagModel, Predicate, RuleList, SegmentModel, Split } from "../model/model.js";
import { inForce, readersOf, ruleNameIn } from "../model/walk.js";
import { percent } from "../words/model.js";
import { itsRule, positionOf } from "../words/reasons.js";
import { nameOfRule, wantedLabel } from "../words/sentences.js";
import type { Formulas } from "./formulas.js";
import { ALWAYS, type Formula, type Logic } from "./logic.js";
import { NEIGHBOURS } from "./neighbours.js";
import type { Probe } from "./search.js";

const tailOf = (input: string) => input.slice(input.lastIndexOf(".") + 1) || input;

const SIDES = {
  number: { below: "just under", on: "exactly", above: "just over" },
  version: { below: "just below", on: "exactly", above: "just above" },
  date: { below: "just before", on: "exactly", above: "just after" },
};

/** The narrowest part of a split's ruler that is looked for. */
const SLIVER = 0.0001;

/** Goes through a flag, and once through each segment and flag that it names. `matters` is when a part decides something. */
export class FlagProbes {
  private readonly visited = new Set<FlagModel | SegmentModel>();
  private readonly logic: Logic;
  private inputsByTail = new Map<string, string[]>();

  constructor(private readonly formulas: Formulas) {
    this.logic = formulas.logic;
  }

  *of(flag: FlagModel, matters = ALWAYS): Generator<Probe> {
    if (this.visited.has(flag)) return;
    const whose = this.visited.size > 0 ? ` of ${flag.key}` : "";
    if (!whose)
      this.inputsByTail = groupBy(
        unionOf(
          ["key"],
          readersOf(flag).flatMap(({ inputs }) => inputs),
        ),
        tailOf,
      );
    this.visited.add(flag);
    yield* this.rules(flag.whileOff ? { kind: "rules", rules: [], otherwise: inForce(flag) } : flag, matters, whose);
  }

  /** "seats" for `company.seats`, unless that could be another input too. */
  private nameOf(input: string): string {
    const isShared = (this.inputsByTail.get(tailOf(input))?.length ?? 0) > 1;
    return isShared ? shorten(input) : shorten(tailOf(input), 30);
  }

  private *rules(list: RuleList, matters: Formula, whose: string): Generator<Probe> {
    const { rules, otherwise } = list;
    let reached = matters;
    for (const [position, { when, gives, failsWhen }] of rules.entries()) {
      const name = ruleNameIn(list, position + 1) + whose;
      if (failsWhen) reached = this.logic.all([reached, -this.formulas.holds(failsWhen)]);
      const caught = this.logic.all([reached, this.formulas.holds(when)]);
      yield { goal: caught, name: `caught by ${name}`, isCatch: true };
      yield* this.decision(gives, caught, name);
      yield* this.predicate(when, reached, name);
      reached = this.logic.all([reached, -this.formulas.holds(when)]);
    }
    yield* this.decision(otherwise, reached, nameOfRule(0) + whose);
    yield { goal: reached, name: `gets ${nameOfRule(0)}${whose}` };
  }

  private *decision(decision: Decision, matters: Formula, rule: string): Generator<Probe> {
    if (decision.kind === "serve") return;
    if (decision.kind === "rules") return yield* this.rules(decision, matters, ` within ${rule}`);
    if (decision.kind === "split") yield* this.edges(decision, matters, rule);
    for (const { when: taken, gives } of this.formulas.takenForks(decision, matters)) {
      if (decision.kind === "unknown" && gives.kind === "serve")
        yield { goal: taken, name: `gets ${gives.answer.label} from ${rule}` };
      // The edges of a split are already covered by its first choice of subject.
      else if (decision.kind !== "split" || gives !== decision.otherwise) yield* this.decision(gives, taken, rule);
    }
  }

  private *edges({ by, shares }: Split, matters: Formula, rule: string): Generator<Probe> {
    for (const { end: edge } of shares.slice(0, -1)) {
      for (const [side, start, end] of [
        ["before", edge - SLIVER, edge],
        ["past", edge, edge + SLIVER],
      ] as const) {
        const position = by.bucketOf ? `, at ${positionOf(Math.round(start / SLIVER))}` : "";
        yield {
          goal: this.logic.all([matters, this.formulas.within(by, start, end)]),
          name: `just ${side} the ${percent(edge)}% edge of ${rule}${position}`,
        };
      }
    }
  }

  /** A near miss for each condition, where all the others leave the outcome to it. */
  private *predicate(predicate: Predicate, matters: Formula, rule: string): Generator<Probe> {
    if (predicate.kind === "not") return yield* this.predicate(predicate.part, matters, rule);
    if ("parts" in predicate) {
      const sign = predicate.kind === "all" ? 1 : -1;
      for (const part of predicate.parts) {
        const others = predicate.parts
          .filter((other) => other !== part)
          .map((other) => sign * this.formulas.holds(other));
        const decides = this.logic.all([matters, ...others]);
        if (predicate.kind === "any")
          yield { goal: this.logic.all([decides, this.formulas.holds(part)]), name: `meets one part of ${rule}` };
        yield* this.predicate(part, decides, rule);
      }
      return;
    }
    if (predicate.kind === "flag") yield* this.of(predicate.flag, matters);
    else if (predicate.kind === "segment")
      for (const segment of predicate.segments) yield* this.segment(segment, matters);
    else {
      if (predicate.like) yield* this.bounds(predicate.like, matters);
      for (const input of predicate.inputs)
        yield { goal: this.logic.all([matters, this.logic.isMissing(input)]), name: `no ${this.nameOf(input)}` };
    }
    const subject =
      predicate.kind === "test"
        ? (predicate.inputs[0] ?? "the time")
        : predicate.like.input || String(predicate.like.values[0]);
    yield {
      goal: this.logic.all([matters, -this.formulas.holds(predicate)]),
      name: `misses ${rule} only on ${this.nameOf(subject)}`,
    };
  }

  /** On and either side of each bound. */
  private *bounds({ input, operator: name, values }: Condition, matters: Formula): Generator<Probe> {
    const operator = OPERATORS[name];
    if (operator.kind !== "range") return;
    const scale = operator.scale.name;
    for (const bound of values) {
      const neighbours = NEIGHBOURS[scale](bound, []);
      for (const side of ["below", "on", "above"] as const) {
        const where = `${SIDES[scale][side]} ${wantedLabel(bound)}`;
        const otherwise = this.logic.is(input, neighbours[side]);
        const name = scale === "number" ? `${where} ${this.nameOf(input)}` : `${this.nameOf(input)} ${where}`;
        yield { goal: this.logic.all([matters, otherwise]), otherwise, name };
      }
    }
  }

  private *segment(segment: SegmentModel, matters: Formula): Generator<Probe> {
    if (this.visited.has(segment)) return;
    this.visited.add(segment);
    let reached = matters;
    for (const [position, { when }] of segment.rules.entries()) {
      const holds = this.formulas.holds(when);
      yield {
        goal: this.logic.all([reached, holds]),
        name: `in ${segment.key} by ${itsRule(segment, position + 1)}`,
        isCatch: true,
      };
      yield* this.predicate(when, reached, `${ruleNameIn(segment, position + 1)} of ${segment.key}`);
      reached = this.logic.all([reached, -holds]);
    }
  }
}
