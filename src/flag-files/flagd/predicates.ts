// A flagd flag's conditions as predicates.
//
// `and`, `or`, `!` and `if` are taken apart, and every other rule stays whole, as a test that asks the engine.
// JsonLogic can also throw, as when it compares text with a number, and flagd then gives an error. So each condition
// has two predicates: for whom it holds, and for whom it fails.

import {
  type Branch,
  type Decision,
  NOBODY,
  type Predicate,
  type Reader,
  type Test,
} from "../../analysis/model/model.js";
import { getOrAdd, isScalar } from "../../support/records.js";
import { flagdContext, valuesRead } from "./context.js";
import { loadCondition } from "./engine.js";
import {
  branchesOf,
  COMPARISONS,
  describeRule,
  inputsOf,
  literalsOf,
  nameRead,
  type Operation,
  operationOf,
  readsOthers,
  readsTime,
} from "./expressions.js";
import { conditionLike } from "./likeness.js";

const TRUE_OR_FALSE = [...COMPARISONS, "in", "!", "!!", "some", "all", "none"];
/** These give null, and never throw, where they cannot compare. */
const TRUE_FALSE_OR_NULL = ["starts_with", "ends_with", "sem_ver"];

const not = (part: Predicate): Predicate => ({ kind: "not", part });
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

export class Predicates {
  private readonly predicates = new Map<unknown, Predicate>();

  constructor(private readonly key: string) {}

  reader(id: string, rule: unknown): Reader & { text: string } {
    return {
      id: `flagd ${this.key} ${id} ${JSON.stringify(rule)}`,
      inputs: inputsOf(rule),
      readsOthers: readsOthers(rule),
      readsTime: readsTime(rule),
      text: describeRule(rule),
    };
  }

  /** `outcome` is what the engine has to make of the rule: true, or undefined for an error. */
  test(rule: unknown, outcome: true | undefined, text?: string): Test {
    const reader = this.reader(String(outcome), rule);
    const ask = loadCondition(this.key, rule);
    const like = outcome && conditionLike(rule);
    return {
      kind: "test",
      ...reader,
      ...(text && { text }),
      ...(like ? { like } : outcome && !text && { literals: literalsOf(rule) }),
      holds: (context, at) => ask(flagdContext(context), at) === outcome,
      look: (context, at) => ({ values: valuesRead(rule, context, at) }),
    };
  }

  /** The one operand of a `!` or `!!`. A bare operand that gives a list would be taken for the list of operands. */
  private negated(rule: unknown): { operand: unknown; isNegated: boolean } | undefined {
    const { name, args = [] } = operationOf(rule) ?? {};
    const isSafe =
      args.length === 1 && (compound(rule) || (isBoolean(args[0]) && Object.keys(rule as object).length === 1));
    return (name === "!" || name === "!!") && isSafe ? { operand: args[0], isNegated: name === "!" } : undefined;
  }

  private holds(rule: unknown): Predicate {
    return getOrAdd(this.predicates, rule, () => this.translate(rule));
  }

  private translate(rule: unknown): Predicate {
    const [operation, negated] = [compound(rule), this.negated(rule)];
    if (negated) return negated.isNegated ? not(this.holds(negated.operand)) : this.holds(negated.operand);
    if (operation?.name === "and" || operation?.name === "or")
      return { kind: operation.name === "and" ? "all" : "any", parts: operation.args.map((arg) => this.holds(arg)) };
    if (operation?.name !== "if") return this.test(rule, true);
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
    const isSafe = [...TRUE_FALSE_OR_NULL, "===", "!=="].includes(name) && args.length > 1 && args.every(isPlain);
    const isLookUp = name === "in" && isPlain(args[0]) && Array.isArray(args[1]) && args[1].every(isScalar);
    if (isPlain(rule) || rule === null || isSafe || isLookUp) return NOBODY;
    return this.test(rule, undefined, `${describeRule(rule)} cannot be worked out`);
  }

  /** For a rule that gives true, false or null. An `and` gives its first falsy operand, and an `or` its last. */
  givesNull(rule: unknown): Predicate {
    const { name = "", args = [] } = operationOf(rule) ?? {};
    if (name === "or") return all(not(this.holds(rule)), this.givesNull(args.at(-1)));
    if (name === "and")
      return args.reduceRight<Predicate>((rest, arg) => any(this.givesNull(arg), all(this.holds(arg), rest)), NOBODY);
    if (!TRUE_FALSE_OR_NULL.includes(name)) return NOBODY;
    return this.test({ "===": [rule, null] }, true, `${describeRule(rule)} has nothing to compare`);
  }

  branch(condition: unknown, gives: Decision): Branch {
    const failsWhen = this.fails(condition);
    return { when: this.holds(condition), gives, ...(failsWhen !== NOBODY && { failsWhen }) };
  }

  isList(read: unknown): Test {
    const test = this.test(read, true, `${describeRule(read)} is a list`);
    return {
      ...test,
      id: `${test.id} is a list`,
      holds: (context, at) => Array.isArray(test.look(context, at).values[0]?.[1]),
    };
  }
}
