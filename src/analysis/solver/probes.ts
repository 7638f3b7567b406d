// Whom to look for, so that a flag's rules can be told apart.
import { BUCKETS, bucketRanges } from "../../engine/buckets.js";
import type { LinkedFlag, LinkedSegment } from "../../engine/link.js";
import { OPERATORS } from "../../engine/operators.js";
import { FlagCondition, type PreparedCondition, SegmentCondition } from "../../engine/rules.js";
import type { Condition } from "../../engine/types.js";
import { shorten } from "../../support/words.js";
import { positionOf } from "../words/reasons.js";
import { nameOfRule, wantedLabel } from "../words/sentences.js";
import type { FlagLogic, Stop } from "./flag-logic.js";
import { ALWAYS, type Formula, type Logic } from "./logic.js";
import { NEIGHBOURS } from "./neighbours.js";
import type { Probe } from "./search.js";

export const shortName = (input: string) => shorten(input.slice(input.lastIndexOf(".") + 1) || input, 30);

const SIDES = {
  number: { below: "just under", on: "exactly", above: "just over" },
  version: { below: "just below", on: "exactly", above: "just above" },
  date: { below: "just before", on: "exactly", above: "just after" },
};

/** On and either side of a bound, and the input missing. `matters` is when the condition decides something. */
export function* valueProbes(
  logic: Logic,
  { input, operator: name, values }: Condition,
  matters: Formula,
): Generator<Probe> {
  const operator = OPERATORS[name];
  const [bound] = values;
  if (operator.kind === "range" && bound !== undefined) {
    const scale = operator.scale.name;
    const neighbours = NEIGHBOURS[scale](bound, []);
    for (const side of ["below", "on", "above"] as const) {
      const where = `${SIDES[scale][side]} ${wantedLabel(bound)}`;
      const otherwise = logic.is(input, neighbours[side]);
      const name = scale === "number" ? `${where} ${shortName(input)}` : `${shortName(input)} ${where}`;
      yield { goal: logic.all([matters, otherwise]), otherwise, name };
    }
  }
  yield { goal: logic.all([matters, logic.isMissing(input)]), name: `no ${shortName(input)}` };
}

/** Goes through a flag, and once through each segment and flag that it names. */
export class FlagProbes {
  private readonly visited = new Set<LinkedFlag | LinkedSegment>();
  private readonly logic: Logic;

  constructor(private readonly flags: FlagLogic) {
    this.logic = flags.logic;
  }

  /** `matters` is when this flag decides something for the flag that the search began at. */
  *of(flag: LinkedFlag, matters = ALWAYS): Generator<Probe> {
    if (this.visited.has(flag)) return;
    const whose = this.visited.size > 0 ? ` of ${flag.key}` : "";
    this.visited.add(flag);
    for (const stop of this.flags.stops(flag)) {
      const name = nameOfRule(stop.ruleIndex) + whose;
      const reached = this.logic.all([matters, stop.reached]);
      const caught = this.logic.all([reached, stop.holds]);
      if (stop.ruleIndex > 0) yield { goal: caught, name: `caught by ${name}`, isCatch: true };
      yield* this.edges(flag, stop, caught, name);
      yield* this.conditions(stop.conditions, reached, name);
      if (stop.ruleIndex === 0) yield { goal: caught, name: `gets ${name}` };
    }
  }

  private *edges(flag: LinkedFlag, { resolution: { source } }: Stop, caught: Formula, name: string): Generator<Probe> {
    if (source.type !== "distribution") return;
    const edges = new Set(bucketRanges(source.distribution).map(({ end }) => end));
    for (const edge of edges) {
      if (edge === 0 || edge === BUCKETS) continue;
      for (const bucket of [edge - 1, edge]) {
        yield {
          goal: this.logic.all([caught, this.flags.inBuckets(flag, source, bucket, bucket + 1)]),
          name: `just ${bucket < edge ? "before" : "past"} the ${edge / 100}% edge of ${name}, at ${positionOf(bucket)}`,
        };
      }
    }
  }

  private *conditions(conditions: readonly PreparedCondition[], reached: Formula, rule: string): Generator<Probe> {
    for (const condition of conditions) {
      const matters = this.logic.all([reached, this.flags.allHold(conditions.filter((other) => other !== condition))]);
      const { input, values } = condition.source;
      if (condition instanceof FlagCondition) yield* this.of(condition.flag, matters);
      else if (condition instanceof SegmentCondition)
        for (const each of condition.segments) yield* this.segment(each, matters);
      else yield* valueProbes(this.logic, condition.source, matters);
      const name = `misses ${rule} only on ${shortName(input || String(values[0]))}`;
      yield { goal: this.logic.all([matters, -this.flags.holds(condition)]), name };
    }
  }

  private *segment(segment: LinkedSegment, matters: Formula): Generator<Probe> {
    if (this.visited.has(segment)) return;
    this.visited.add(segment);
    let reached = matters;
    for (const [position, conditions] of segment.prepared.rules.entries()) {
      const holds = this.flags.allHold(conditions);
      yield {
        goal: this.logic.all([reached, holds]),
        name: `in ${segment.key} by its rule ${position + 1}`,
        isCatch: true,
      };
      yield* this.conditions(conditions, reached, `rule ${position + 1} of ${segment.key}`);
      reached = this.logic.all([reached, -holds]);
    }
  }
}
