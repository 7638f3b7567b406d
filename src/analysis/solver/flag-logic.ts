// One of our flags, at one instant, as formulas.
import { BUCKETS, Buckets, bucketRanges } from "../../engine/buckets.js";
import type { LinkedFlag, LinkedSegment } from "../../engine/link.js";
import type { PreparedResolution } from "../../engine/resolutions.js";
import { FlagCondition, type PreparedCondition, SegmentCondition } from "../../engine/rules.js";
import type { Distribution, Outcome, Variant } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { assertDefined } from "../../support/records.js";
import { nameOfRule } from "../words/sentences.js";
import { ALWAYS, type Formula, type Logic } from "./logic.js";

/** One way to get an answer. Each user takes exactly one of a flag's routes. */
export interface Route {
  when: Formula;
  /** Undefined where the caller's fallback is served. */
  value: Variant | undefined;
  /** "rule 2", or "the default". */
  name: string;
}

/** A rule, or the default, which has no conditions and the index 0. */
export interface Stop {
  ruleIndex: number;
  conditions: readonly PreparedCondition[];
  /** No earlier rule holds. */
  reached: Formula;
  holds: Formula;
  resolution: PreparedResolution;
}

const STEPS_TO_HASH = 15;

export class FlagLogic {
  private readonly conditions = new Map<PreparedCondition, Formula>();
  private readonly memberships = new Map<LinkedSegment, Formula>();
  private readonly stopsByFlag = new Map<LinkedFlag, Stop[]>();

  constructor(
    readonly logic: Logic,
    readonly time: number,
  ) {}

  holds(condition: PreparedCondition): Formula {
    const formula = this.conditions.get(condition) ?? this.translate(condition);
    this.conditions.set(condition, formula);
    return formula;
  }

  allHold(conditions: readonly PreparedCondition[]): Formula {
    return this.logic.all(conditions.map((condition) => this.holds(condition)));
  }

  private translate(condition: PreparedCondition): Formula {
    if (condition instanceof FlagCondition) return this.serves(condition.flag, (outcome) => condition.accepts(outcome));
    if (condition instanceof SegmentCondition) {
      const isInAny = this.logic.any(condition.segments.map((segment) => this.isIn(segment)));
      return condition.negated ? -isInAny : isInAny;
    }
    return this.logic.test({ like: condition.source, accepts: (value) => condition.accepts(value) });
  }

  private isIn(segment: LinkedSegment): Formula {
    const formula =
      this.memberships.get(segment) ?? this.logic.any(segment.prepared.rules.map((rule) => this.allHold(rule)));
    this.memberships.set(segment, formula);
    return formula;
  }

  /** The rules that are switched on, then the default. */
  stops(flag: LinkedFlag): Stop[] {
    let stops = this.stopsByFlag.get(flag);
    if (stops) return stops;
    const { activeRules, defaultResolution } = flag.prepared;
    let reached = ALWAYS;
    stops = [...activeRules, { conditions: [], resolution: defaultResolution }].map((rule, position) => {
      const stop = {
        ruleIndex: position < activeRules.length ? position + 1 : 0,
        conditions: rule.conditions,
        reached,
        holds: this.allHold(rule.conditions),
        resolution: rule.resolution.inForce(this),
      };
      reached = this.logic.all([reached, -stop.holds]);
      return stop;
    });
    this.stopsByFlag.set(flag, stops);
    return stops;
  }

  /** The buckets from `start` up to `end`, for the `by` input where it is usable and otherwise for the key. */
  inBuckets({ seed }: LinkedFlag, { by = "key" }: Distribution, start: number, end: number): Formula {
    const buckets = new Buckets(seed);
    const isWithin = (subject: Scalar, from: number, to: number) => {
      const bucket = buckets.of(subject);
      return bucket >= from && bucket < to;
    };
    const within = (input: string) =>
      this.logic.within({ id: seed, input, positions: BUCKETS, steps: STEPS_TO_HASH, isWithin }, start, end);
    return this.logic.any([within(by), this.logic.all([-this.logic.isUsable(by), within("key")])]);
  }

  private shares(flag: LinkedFlag, { source, outcomes }: PreparedResolution): { outcome: Outcome; when: Formula }[] {
    if (source.type !== "distribution" || outcomes.length === 1)
      return [{ outcome: assertDefined(outcomes[0]), when: ALWAYS }];
    const ranges = bucketRanges(source.distribution);
    return outcomes.map((outcome) => {
      const { start, end } = assertDefined(ranges[outcome.variantIndex - 1]);
      return { outcome, when: this.inBuckets(flag, source, start, end) };
    });
  }

  routes(flag: LinkedFlag): Route[] {
    return this.stops(flag).flatMap(({ ruleIndex, reached, holds, resolution }) =>
      this.shares(flag, resolution).map(({ outcome, when }) => ({
        when: this.logic.all([reached, holds, when]),
        value: outcome.variant,
        name: nameOfRule(ruleIndex),
      })),
    );
  }

  serves(flag: LinkedFlag, isWanted: (outcome: Outcome) => boolean): Formula {
    return this.stops(flag).reduceRight((otherwise, { holds, resolution }) => {
      const shares = this.shares(flag, resolution);
      const wanted = shares.filter(({ outcome }) => isWanted(outcome)).map(({ when }) => when);
      return this.logic.choice(holds, wanted.length === shares.length ? ALWAYS : this.logic.any(wanted), otherwise);
    }, ALWAYS);
  }
}
