import { isRecord, isScalar, own } from "../support/records.js";
import type { Test, ValueOperator } from "./operators.js";
import type { Readings } from "./scales.js";
import type { Condition, ConditionTrace, Context } from "./types.js";

/** Finds a named input: the context's own property, or else a dotted path through nested objects. */
export class Input {
  private readonly steps: string[] | undefined;

  constructor(readonly name: string) {
    this.steps = name.includes(".") ? name.split(".") : undefined;
  }

  /** An input whose getter throws is absent, since evaluating never throws. */
  read(context: Context): unknown {
    const value = this.peek(context);
    return this.confirms(context) ? value : undefined;
  }

  /**
   * Like `read`, except that the value counts only if `confirms` agrees. Asking whether a property is the context's
   * own costs as much as testing it, so a condition asks only once the value has passed.
   */
  peek(context: Context): unknown {
    try {
      const direct = context[this.name];
      if (this.steps === undefined || (direct !== undefined && Object.hasOwn(context, this.name))) return direct;
      return this.steps.reduce<unknown>((value, step) => (isRecord(value) ? own(value, step) : undefined), context);
    } catch {
      return undefined;
    }
  }

  confirms(context: Context): boolean {
    return this.steps !== undefined || Object.hasOwn(context, this.name);
  }
}

export class ValueCondition {
  readonly input: Input;
  private readonly test: Test;
  private readonly negated: boolean;

  constructor(
    readonly source: Condition,
    private readonly operator: ValueOperator,
  ) {
    this.input = new Input(source.input);
    this.test = operator.prepare(source.values);
    this.negated = operator.negated;
  }

  holds(context: Context): boolean {
    return this.accepts(this.input.peek(context)) && this.input.confirms(context);
  }

  /** Whether the condition holds for an input with this value. */
  accepts(value: unknown, readings?: Readings): boolean {
    if (isScalar(value)) return this.test(value, readings) !== this.negated;
    // An absent input fails the Not operators too, so that a misspelt name cannot match everyone.
    return Array.isArray(value) && this.anyPasses(value, readings) !== this.negated;
  }

  private anyPasses(list: unknown[], readings?: Readings): boolean {
    return list.some((item) => isScalar(item) && this.test(item, readings));
  }

  trace(context: Context): ConditionTrace {
    const actual = this.input.read(context);
    const problem = this.problemWith(actual);
    return { ...this.source, holds: this.holds(context), actual, ...(problem && { problem }) };
  }

  private problemWith(actual: unknown): ConditionTrace["problem"] {
    if (actual === undefined || actual === null) return "absent";
    if (Array.isArray(actual)) return undefined;
    if (!isScalar(actual)) return "object";
    const { operator } = this;
    return operator.kind === "range" && !operator.scale.canRead(actual) ? "unreadable" : undefined;
  }
}

export class PresenceCondition {
  readonly input: Input;

  constructor(readonly source: Condition) {
    this.input = new Input(source.input);
  }

  holds(context: Context): boolean {
    return this.accepts(this.input.read(context));
  }

  accepts(value: unknown): boolean {
    return (value !== undefined && value !== null) === this.source.values[0];
  }

  trace(context: Context): ConditionTrace {
    const actual = this.input.read(context);
    return { ...this.source, holds: this.accepts(actual), actual };
  }
}

export type InputCondition = ValueCondition | PresenceCondition;
