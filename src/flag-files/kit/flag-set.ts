// The flags of one environment in another tool's file. An adapter extends this with its engine and its models.

import type {
  Answer,
  Branch,
  FlagModel,
  Hash,
  Predicate,
  SegmentModel,
  Test,
  VariantModel,
} from "../../analysis/model/model.js";
import { AN_ERROR, serve } from "../../analysis/model/model.js";
import type { Condition, Context } from "../../engine/types.js";
import type { Path } from "../../format/errors.js";
import { once } from "../../support/memoize.js";
import { assertDefined, getOrAdd } from "../../support/records.js";
import { describeComparison, formOf, isSayable, type Reading, type TestDetails } from "./comparisons.js";
import { type Definition, digestOf } from "./definitions.js";
import { unknownAnswer, unknownBecause, unknownTest } from "./parts.js";

const LONGEST_CHAIN = 20;
const MOST_FOLLOWED = 100;
const TOO_DEEP = unknownAnswer(unknownBecause("its prerequisites are too many for the engine"));

/** A rule as its tool has it. Only those with a number get findings. */
export interface ToolBranch extends Branch {
  number?: number;
  /** From where the flag's rules are written. */
  path?: Path;
  /** Deleting it would change others, even if it matches nobody. */
  isNeeded?: boolean;
}

export interface ToolModel extends FlagModel {
  rules: readonly ToolBranch[];
  /** Deleting every rule would change users, even if none of them matches. */
  needsOneRule?: boolean;
}

/** What the engine gave. `answer` is one of the model's own. */
export interface EngineResult {
  answer: Answer;
  reason?: string;
  error?: string;
}

/** The inputs that an attribute comes from, as the solver is to know them. */
export type InputsFor = (attribute: string) => string[];

export abstract class FlagSet<Flag> {
  private readonly models = new Map<string, ToolModel>();

  constructor(
    readonly flags: ReadonlyMap<string, Definition<Flag>>,
    private readonly inputsFor: InputsFor,
  ) {}

  protected abstract build(key: string, flag: Flag): ToolModel;
  protected abstract variantsOf(flag: Flag): VariantModel[];
  /** The attribute that a user's key is given as, unless the user has it. */
  protected readonly keyAttribute?: string;
  /** The keys of the flags that it names. */
  protected abstract parentsOf(flag: Flag): string[];
  /** Whatever else its answers depend on, such as the digests of its segments. */
  protected abstract partsOf(flag: Flag): unknown;
  /** The value of an attribute, as the engine is given it. */
  protected abstract attributeOf(attribute: string, context: Context): unknown;
  protected abstract ask(key: string, context: Context, at: number): EngineResult;
  abstract contextAsGiven(context: Context, at: number): object;
  segmentCalled?(key: string): SegmentModel | undefined;

  private parentsCalled(key: string): string[] {
    const flag = this.flags.get(key)?.value;
    return flag === undefined ? [] : this.parentsOf(flag);
  }

  /** The flags whose prerequisites go round in a circle, or deeper than the limit. */
  private readonly tangled = once(() => {
    let left = new Set(this.flags.keys());
    for (let round = 0; round <= LONGEST_CHAIN && left.size > 0; round++) {
      const unsettled = left;
      left = new Set([...left].filter((key) => this.parentsCalled(key).some((parent) => unsettled.has(parent))));
    }
    return left;
  });

  /** Its rules cannot be taken apart, although the engine may still answer. */
  isTangled = (key: string) => this.tangled().has(key);

  /** The engine's answer, unless it runs out of stack. */
  resultFor(key: string, context: Context, at: number): EngineResult {
    try {
      return this.ask(key, context, at);
    } catch (error) {
      if (error instanceof RangeError) return { answer: TOO_DEEP };
      throw error;
    }
  }

  private digestOfAll(keys: Iterable<string>): string {
    return digestOf(
      [...keys].map((each) => {
        const definition = this.flags.get(each);
        return [each, definition?.digest(), definition?.value && this.partsOf(definition.value)];
      }),
    );
  }

  private readonly wholeDigest = once(() => this.digestOfAll(this.flags.keys()));

  /** Equal for two flags whose definitions are equal, with all that they need. */
  identityOf(key: string): string {
    const keys = new Set([key]);
    // A set's iterator also visits what is added meanwhile.
    for (const each of keys) {
      for (const parent of this.parentsCalled(each)) keys.add(parent);
      if (keys.size > MOST_FOLLOWED) return key + this.wholeDigest();
    }
    return this.digestOfAll(keys);
  }

  /** For a tangled flag it has the flag's variants, and one unknown decision that asks the engine. */
  modelOf(key: string): ToolModel {
    return getOrAdd(this.models, key, () => {
      const { value: flag, what } = assertDefined(this.flags.get(key));
      const bare = { kind: "rules", key, rules: [], settings: {} } as const;
      if (flag === undefined)
        return { ...bare, variants: [], otherwise: serve(unknownAnswer(unknownBecause(`the ${what} cannot be read`))) };
      if (!this.isTangled(key)) return this.build(key, flag);
      const variants = this.variantsOf(flag);
      const whole = {
        id: this.identityOf(key),
        text: "its tangled prerequisites",
        inputs: [],
        readsOthers: true,
        literals: [],
      };
      const answer = (context: Context, at: number) => this.resultFor(key, context, at).answer;
      return { ...bare, variants, otherwise: { kind: "unknown", ...whole, answers: [...variants, AN_ERROR], answer } };
    });
  }

  /** Stands for a condition on a flag that is in the file and cannot be read. `wanted` is all that it asks of that flag. */
  protected unreadableParent(key: string, text: string, wanted: unknown): Test | undefined {
    const definition = this.flags.get(key);
    return (
      definition?.fault &&
      unknownTest(text, unknownBecause(`the ${definition.what} cannot be read`), [key, wanted, definition.digest()])
    );
  }

  protected test(attribute: string, id: unknown, holds: Test["holds"], details: TestDetails): Test {
    const inputs = this.inputsFor(attribute);
    const look = (context: Context) => ({
      values: [[attribute, this.attributeOf(attribute, context)]] as [string, unknown][],
    });
    return {
      kind: "test",
      id: JSON.stringify([inputs, id]),
      inputs,
      holds,
      look,
      hasFallback: attribute === this.keyAttribute,
      ...details,
    };
  }

  /** A test that does what `like` says. `like.input` is the attribute. */
  protected comparison(
    like: Condition,
    reading: Reading,
    id: unknown,
    holds: Test["holds"],
    details: TestDetails = {},
  ): Test {
    const [input = "key"] = this.inputsFor(like.input);
    return this.test(like.input, [reading.dialect, id], holds, {
      like: { ...like, input: input === "key" ? like.input : input },
      isUnlike: !isSayable(like),
      form: formOf(like, reading),
      text: describeComparison(like, reading.ignoresCase),
      ...details,
    });
  }

  protected hash(
    attribute: string,
    id: unknown,
    usable: Predicate,
    placeOf: (context: Context) => number,
    text?: string,
  ): Hash {
    const inputs = this.inputsFor(attribute);
    let last: { context?: Context; place: number } = { place: 0 };
    const placed = (context: Context) => {
      if (last.context !== context) last = { context, place: placeOf(context) };
      return last.place;
    };
    return {
      id: JSON.stringify([id, inputs]),
      inputs,
      usable,
      hasFallback: attribute === this.keyAttribute,
      ...(text !== undefined && { text }),
      isBelow: (context, edge) => placed(context) < edge,
      bucketOf: (context) => Math.floor(placed(context) * 10_000 + 1e-7),
    };
  }
}
