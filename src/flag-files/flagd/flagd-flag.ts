import { LRUCache } from "lru-cache";
import type { Answer, FileFlag, PathLine } from "../../analysis/model/flag-file.js";
import type { Logic } from "../../analysis/solver/logic.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import { Input } from "../../engine/conditions.js";
import type { Context, Variant } from "../../engine/types.js";
import type { Scalar } from "../../support/json.js";
import { isRecord, mapRecord, own, sameJson } from "../../support/records.js";
import { listWords, shorten } from "../../support/words.js";
import { flagdContext } from "./context.js";
import type { FlagdEntry } from "./document.js";
import { type FlagdResult, loadCondition, loadFlag } from "./engine.js";
import { expand, UnreadableFlag } from "./evaluators.js";
import { everyPart, inputsOf, instantsIn, nameRead, TIMESTAMP, withTime } from "./expressions.js";
import { Guide } from "./guide.js";
import { branchLines } from "./path.js";

const CODE_DEFAULT = "your code’s default";

const REASONS: Record<string, string> = {
  STATIC: "it has no targeting",
  DISABLED: "the flag is disabled",
  DEFAULT: "no variant was picked for this user",
  TARGETING_MATCH: "the targeting picked this variant",
};

/** The parts of a definition that decide answers, with its evaluators written out. */
export interface FlagdRules {
  state: unknown;
  variants: Record<string, unknown>;
  defaultVariant: unknown;
  /** Null where there is none. */
  targeting: unknown;
}

function rulesOf(definition: unknown): FlagdRules {
  const { state, variants, defaultVariant = null, targeting } = isRecord(definition) ? definition : {};
  const hasTargeting = Object.keys(targeting ?? {}).length > 0;
  return {
    state,
    variants: isRecord(variants) ? variants : {},
    defaultVariant,
    targeting: hasTargeting ? targeting : null,
  };
}

export class FlagdFlag implements FileFlag {
  readonly key: string;
  readonly rules = rulesOf({});
  readonly instants: number[] = [];
  readonly inputs: string[] = [];
  /** Why the flag cannot be read. Every answer is then this error. */
  readonly fault: string | undefined;
  /** With its evaluators written out. */
  readonly definition: unknown;
  private readonly evaluators: Record<string, unknown> = {};
  private readonly readsTime: boolean = false;
  private readonly engines = new LRUCache<number, (context: Context) => FlagdResult>({ max: 100 });
  private readonly conditions = new Map<unknown, ReturnType<typeof loadCondition>>();
  /** Bounded, since an error can quote a user's value. */
  private readonly answers = new LRUCache<string, Answer>({ max: 1000 });

  constructor(private readonly entry: FlagdEntry) {
    this.key = entry.key;
    try {
      const { definition, evaluators, unresolved } = expand(entry.definition, entry.evaluators);
      this.definition = definition;
      this.evaluators = evaluators;
      this.rules = rulesOf(definition);
      const { targeting } = this.rules;
      this.instants = instantsIn(targeting);
      this.inputs = inputsOf(targeting);
      this.readsTime = [...everyPart(targeting)].some((part) => nameRead(part) === TIMESTAMP);
      const { error } = this.engineAt(0)({});
      if (error?.startsWith("Invalid targeting"))
        this.fault = `${error}. ${unresolved ?? "It uses an operator that flagd does not have."}`;
    } catch (error) {
      if (!(error instanceof UnreadableFlag)) throw error;
      this.fault = error.message;
    }
  }

  private engineAt(at: number) {
    const instant = this.readsTime ? at : 0;
    const { definition } = this.entry;
    const timed = (rule: unknown) => (this.readsTime ? withTime(rule, instant) : rule);
    let engine = this.engines.get(instant);
    if (!engine) {
      const flag = isRecord(definition) ? { ...definition, targeting: timed(definition.targeting) } : definition;
      engine = loadFlag(this.key, flag, mapRecord(this.evaluators, timed));
      this.engines.set(instant, engine);
    }
    return engine;
  }

  private result(context: Context, at: number): FlagdResult {
    if (this.fault) return { value: undefined, variantName: undefined, reason: "ERROR", error: this.fault };
    return this.engineAt(at)(flagdContext(context));
  }

  isSameAs(other: FileFlag): boolean {
    return other instanceof FlagdFlag && other.fault === this.fault && sameJson(other.rules, this.rules);
  }

  answer(context: Context, at: number): Answer {
    const { value, variantName, error } = this.result(context, at);
    const id = JSON.stringify([variantName, error]);
    let answer = this.answers.get(id);
    if (answer) return answer;
    if (value === undefined)
      answer = { value, variantIndex: -1, label: error ? "an error" : CODE_DEFAULT, ...(error && { error }) };
    else {
      const [name, shown] = [shorten(String(variantName)), valueLabel(value)];
      const variantIndex = Object.keys(this.rules.variants).indexOf(String(variantName)) + 1;
      answer = { value, variantIndex, label: name === shown ? name : `${shown} (${name})` };
    }
    this.answers.set(id, answer);
    return answer;
  }

  private branches(context: Context, at: number): PathLine[] {
    if (this.fault || this.rules.state !== "ENABLED") return [];
    const given = flagdContext(context);
    const ask = (condition: unknown) => {
      if (this.readsTime) return loadCondition(this.key, withTime(condition, at))(given);
      const test = this.conditions.get(condition) ?? loadCondition(this.key, condition);
      this.conditions.set(condition, test);
      return test(given);
    };
    return [...branchLines(this.rules.targeting, 0, ask)];
  }

  private inputValues(context: Context, at: number): [name: string, value: unknown][] {
    const given = flagdContext(context);
    const values = this.inputs.map((name): [string, unknown] => [name, new Input(name).read(given)]);
    return this.readsTime ? [...values, [TIMESTAMP, Math.floor(at / 1000)]] : values;
  }

  reason(context: Context, at: number): string {
    const { reason, error } = this.result(context, at);
    if (error) return `flagd reports: ${shorten(error, 300).replace(/\.$/, "")} (ERROR)`;
    const lines = this.branches(context, at);
    const tests = lines.filter(({ outcome }) => outcome);
    const split = /^(then|else) fractional\(/.test(lines.at(-1)?.text ?? "") ? ", and a split decides" : "";
    const held = tests.filter(({ outcome }) => outcome === "yes").map(({ text }) => text.replace(/^(else )?if /, ""));
    const way =
      held.length > 0
        ? `${listWords(held, "and", 3)} ${held.length > 1 ? "hold" : "holds"}`
        : tests.length > 0 && "no condition holds";
    return `${way || own(REASONS, reason) || "flagd says so"}${split} (${reason})`;
  }

  briefReason(context: Context, at: number): string {
    const { reason, error } = this.result(context, at);
    return error ? `${reason}: ${shorten(error, 300)}` : reason;
  }

  path(context: Context, at: number): PathLine[] {
    const inputs = this.inputValues(context, at).map(([name, value]) => ({
      depth: 0,
      text: `${shorten(name)} is ${value === undefined ? "missing" : valueLabel(value)}`,
    }));
    return [...inputs, ...this.branches(context, at)];
  }

  record(context: Context, at: number, withTrace: boolean): object {
    const { value, variantName, reason, error } = this.result(context, at);
    if (!withTrace) return { variant: value, variantName, reason, error };
    const inputs = Object.fromEntries(this.inputValues(context, at).map(([name, read]) => [name, read ?? null]));
    return { variant: value, variantName, reason, error, inputs, branches: this.branches(context, at) };
  }

  private guide(logic: Logic, at: number): Guide {
    const { state, variants, defaultVariant, targeting } = this.rules;
    const isServed = !this.fault && state === "ENABLED";
    const valueFor = (variant: Scalar | null) =>
      isServed ? (own(variants, String(variant ?? defaultVariant)) as Variant | undefined) : undefined;
    return new Guide(logic, this.key, isServed ? withTime(targeting, at) : null, Object.keys(variants), valueFor);
  }

  routes(logic: Logic, at: number) {
    return this.guide(logic, at).routes;
  }

  probes(logic: Logic, at: number) {
    return this.guide(logic, at).probes;
  }
}
