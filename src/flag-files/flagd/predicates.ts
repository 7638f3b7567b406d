// A flagd flag's conditions as predicates.
//
// `and`, `or`, `!` and `if` are taken apart, and every other rule stays whole, as a test that asks the engine.
// JsonLogic can also throw, as when it compares text with a number, and flagd then gives an error. So each condition
// has two predicates: for whom it holds, and for whom it fails.

import {
  type Branch,
  type Decision,
  type Form,
  NOBODY,
  type Predicate,
  type Reader,
  type Test,
} from "../../analysis/model/model.js";
import type { Condition } from "../../engine/types.js";
import { getOrAdd, isScalar, unionOf } from "../../support/records.js";
import { BY_TYPE } from "../kit/comparisons.js";
import { not } from "../kit/parts.js";
import { flagdContext, valuesRead } from "./context.js";
import { loadCondition } from "./engine.js";
import {
  branchesOf,
  COMPARISONS,
  describeRule,
  inputsOf,
  literalsOf,
  loopsOverInput,
  mayHashKey,
  nameRead,
  type Operation,
  operationOf,
  readsOthers,
  timeReadBy,
} from "./expressions.js";
import { byNumber, comparisonIn, likenessOf } from "./likeness.js";

const TRUE_OR_FALSE = [...COMPARISONS, "in", "!", "!!", "some", "all", "none"];
/** These give null, and never throw, where they cannot compare. */
const TRUE_FALSE_OR_NULL = ["starts_with", "ends_with", "sem_ver"];

/** These turn their operands into numbers, and throw where they cannot. */
const LOOSE_COMPARISONS = COMPARISONS.filter((name) => name !== "===" && name !== "!==");

/** As they are written, these read as statements. */
const STATEMENTS = [...COMPARISONS, ...TRUE_FALSE_OR_NULL, "in"];

export const all = (...parts: Predicate[]): Predicate => (parts.includes(NOBODY) ? NOBODY : { kind: "all", parts });
function any(...given: Predicate[]): Predicate {
  const parts = given.filter((part) => part !== NOBODY);
  return parts.length > 1 ? { kind: "any", parts } : (parts[0] ?? NOBODY);
}

/** An `and`, `or` or `if` that the engine will run. It throws on any other form of them. */
export function compound(rule: unknown): Operation | undefined {
  const operation = operationOf(rule);
  const isListed =
    operation && Object.values(rule as object).every(Array.isArray) && Object.keys(rule as object).length === 1;
  return isListed && operation.args.length > (operation.name === "if" ? 1 : 0) ? operation : undefined;
}

export function isBoolean(rule: unknown): boolean {
  const { name = "", args = [] } = compound(rule) ?? operationOf(rule) ?? {};
  if (name === "and" || name === "or") return compound(rule) !== undefined && args.every(isBoolean);
  return typeof rule === "boolean" || TRUE_OR_FALSE.includes(name) || TRUE_FALSE_OR_NULL.includes(name);
}

export const isPlainRead = (rule: unknown) => nameRead(rule) !== undefined && operationOf(rule)?.args.length === 1;
export const isPlain = (rule: unknown) => isScalar(rule) || isPlainRead(rule);

/** What a rule works out in order to compare it with a number that is written out. */
function comparedWithNumber(rule: unknown): unknown {
  const { name = "", args = [] } = compound(rule) ?? {};
  const isWithNumber = args.length === 2 && args.some((arg) => typeof arg === "number");
  return LOOSE_COMPARISONS.includes(name) && isWithNumber ? args.find(operationOf) : undefined;
}

export class Predicates {
  private readonly predicates = new Map<unknown, Predicate>();

  constructor(private readonly key: string) {}

  reader(id: string, rule: unknown): Reader & { text: string } {
    return {
      id: `flagd ${this.key} ${id} ${JSON.stringify(rule)}`,
      inputs: unionOf(inputsOf(rule), mayHashKey(rule) ? ["targetingKey"] : []),
      readsOthers: readsOthers(rule),
      readsTime: timeReadBy(rule),
      text: describeRule(rule),
    };
  }

  /** `outcome` is what the engine has to make of the rule: true, or undefined for an error. */
  private asking(rule: unknown, outcome: true | undefined): Test {
    const ask = loadCondition(this.key, rule);
    return {
      kind: "test",
      ...this.reader(String(outcome), rule),
      holds: (context, at) => ask(flagdContext(context), at) === outcome,
      look: (context, at) => ({ values: valuesRead(rule, context, at) }),
    };
  }

  /** One of the file's own conditions. */
  private test(rule: unknown): Test {
    const likeness = likenessOf(rule);
    const restated = ({ operator, values }: Condition) =>
      operator === "IsOneOf" ? this.test({ in: [comparisonIn(rule)?.read, values] }) : undefined;
    return {
      ...this.asking(rule, true),
      ...likeness,
      ...(likeness.like ? { restated } : { literals: literalsOf(rule) }),
      isExpression: !STATEMENTS.includes(operationOf(rule)?.name ?? ""),
      readsList: loopsOverInput(rule),
    };
  }

  /** A condition that the file does not spell out. */
  statement(rule: unknown, text: string, form?: Form): Test {
    return { ...this.asking(rule, true), text, form: inputsOf(rule).includes("key") ? undefined : form };
  }

  /** Whether a comparison fails depends on the type of what is written in it, so equal failures share one test. */
  private failure(rule: unknown): Test {
    const { name = "", input = "", read, values = [], isListed, isFirst } = comparisonIn(rule) ?? {};
    const [value, ...more] = values;
    const failing = (like: unknown, problem: string, form: Form) => ({
      ...this.asking(like, undefined),
      text: `${input} ${problem}`,
      usually: false,
      form,
    });
    if (value !== undefined && !isListed && more.length === 0) {
      if (name === "in" && !isFirst) return failing({ in: ["", read] }, "is neither text nor a list", BY_TYPE);
      if (LOOSE_COMPARISONS.includes(name) && typeof value !== "string")
        return failing({ "<": [read, 0] }, "is not a number", byNumber([]));
      if (LOOSE_COMPARISONS.includes(name) && Number.isNaN(Number(value)))
        return failing({ "==": [read, "text"] }, "is not text", BY_TYPE);
    }
    const operand = input ? undefined : comparedWithNumber(rule);
    if (operand) {
      const text = `${describeRule(operand)} is not a number`;
      return { ...this.asking({ "<": [operand, 0] }, undefined), text, usually: false };
    }
    const form = COMPARISONS.includes(name) && likenessOf(rule).form ? byNumber([]) : undefined;
    return { ...this.asking(rule, undefined), text: `${describeRule(rule)} cannot be worked out`, form };
  }

  /** The one operand of a `!` or `!!`. A bare operand that gives a list would be taken for the list of operands. */
  private negated(rule: unknown): { operand: unknown; isNegated: boolean } | undefined {
    const { name, args = [] } = operationOf(rule) ?? {};
    const isSafe =
      args.length === 1 && (compound(rule) || (isBoolean(args[0]) && Object.keys(rule as object).length === 1));
    return (name === "!" || name === "!!") && isSafe ? { operand: args[0], isNegated: name === "!" } : undefined;
  }

  /** `!` and `!!` judge a list by its first item, so `[false]` fails `!!tags` although it passes `tags`. */
  private asOperand(rule: unknown): Predicate {
    const { name = "", args = [] } = operationOf(rule) ?? {};
    const givesNames = name === "missing" && args.every((arg) => arg && typeof arg === "string");
    if (isScalar(rule) || isBoolean(rule) || givesNames) return this.holds(rule);
    const { form, ...test } = this.test(rule);
    const { id, holds } = this.asking({ "!!": [rule] }, true);
    return { ...test, id, holds, ...(form === BY_TYPE && { form: { kind: "type", numberBounds: [0] } }) };
  }

  private holds(rule: unknown): Predicate {
    return getOrAdd(this.predicates, rule, () => this.translate(rule));
  }

  private translate(rule: unknown): Predicate {
    const [operation, negated] = [compound(rule), this.negated(rule)];
    if (negated) return negated.isNegated ? not(this.asOperand(negated.operand)) : this.asOperand(negated.operand);
    if (operation?.name === "and" || operation?.name === "or")
      return { kind: operation.name === "and" ? "all" : "any", parts: operation.args.map((arg) => this.holds(arg)) };
    if (operation?.name !== "if") return this.test(rule);
    const { tests, otherwise } = branchesOf(operation);
    return tests.reduceRight(
      (rest, { condition, result }) =>
        any(all(this.holds(condition), this.holds(result)), all(not(this.holds(condition)), rest)),
      this.holds(otherwise),
    );
  }

  private fails(rule: unknown): Predicate {
    const [operation, negated] = [compound(rule), this.negated(rule)];
    if (negated) return this.fails(negated.operand);
    if (operation?.name === "and" || operation?.name === "or") {
      const goesOn = (arg: unknown) => (operation.name === "and" ? this.holds(arg) : not(this.holds(arg)));
      return operation.args.reduceRight<Predicate>((rest, arg) => any(this.fails(arg), all(goesOn(arg), rest)), NOBODY);
    }
    const { name = "", args = [] } = operation ?? {};
    const isSafe =
      [...TRUE_FALSE_OR_NULL, "===", "!=="].includes(name) &&
      args.length > 1 &&
      (args.every(isPlain) || likenessOf(rule).form !== undefined);
    const isLookUp = name === "in" && isPlain(args[0]) && Array.isArray(args[1]) && args[1].every(isScalar);
    const isPresence = name === "missing" && args.every((arg) => typeof arg === "string");
    if (isPlain(rule) || rule === null || isSafe || isLookUp || isPresence) return NOBODY;
    return this.failure(rule);
  }

  /** For a rule that gives true, false or null. An `and` gives its first falsy operand, and an `or` its last. */
  givesNull(rule: unknown): Predicate {
    const { name = "", args = [] } = operationOf(rule) ?? {};
    if (name === "or") return all(not(this.holds(rule)), this.givesNull(args.at(-1)));
    if (name === "and")
      return args.reduceRight<Predicate>((rest, arg) => any(this.givesNull(arg), all(this.holds(arg), rest)), NOBODY);
    if (!TRUE_FALSE_OR_NULL.includes(name)) return NOBODY;
    return this.statement(
      { "===": [rule, null] },
      `${describeRule(rule)} has nothing to compare`,
      name === "sem_ver" ? likenessOf(rule).form : likenessOf(rule).form && BY_TYPE,
    );
  }

  branch(condition: unknown, gives: Decision): Branch {
    const failsWhen = this.fails(condition);
    return { when: this.holds(condition), gives, ...(failsWhen !== NOBODY && { failsWhen }) };
  }

  isList(read: unknown): Test {
    const test = this.statement(read, `${describeRule(read)} is a list`, BY_TYPE);
    return {
      ...test,
      id: `${test.id} is a list`,
      holds: (context, at) => Array.isArray(test.look(context, at).values[0]?.[1]),
    };
  }
}
