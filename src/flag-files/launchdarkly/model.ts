// LaunchDarkly's flags and segments as models: off, prerequisites, targets, rules and then the default rule.
import {
  AN_ERROR,
  type Answer,
  type Decision,
  type Predicate,
  type SegmentModel,
  serve,
  type VariantModel,
} from "../../analysis/model/model.js";
import { decidersIn } from "../../analysis/model/walk.js";
import type { Context } from "../../engine/types.js";
import { assertDefined, getOrAdd } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import type { Definition } from "../kit/definitions.js";
import type { EngineResult, InputsFor, ToolBranch, ToolModel } from "../kit/flag-set.js";
import {
  all,
  any,
  FALLBACK,
  failsWith,
  fixedTest,
  flagServes,
  inSegments,
  not,
  requiring,
  segmentModel,
  sharesUpTo,
  unknownBecause,
  unknownTest,
  variantModel,
  withinTest,
} from "../kit/parts.js";
import { Clauses } from "./clauses.js";
import { type Contexts, USER } from "./contexts.js";
import { loadFlags } from "./engine.js";
import type { Clause, Flag, Keys, Segment, Serving } from "./schema.js";

const WHOLE = 100_000;
const MOST_INNER_SEGMENTS = 200;

export interface Environment {
  name: string;
  flags: Map<string, Definition<Flag>>;
  segments: Map<string, Definition<Segment>>;
  /** The SDK is given all flags and segments, with their salts. A reply of the REST API may lack any of them. */
  isWhole: boolean;
}

const segmentsNamedBy = (part: Flag | Segment | undefined) =>
  (part?.rules ?? [])
    .flatMap(({ clauses = [] }) => clauses)
    .flatMap(({ op, values }) => (op === "segmentMatch" ? values.map(String) : []));

export class LaunchDarklyFlags extends Clauses {
  private readonly segments = new Map<string, SegmentModel>();
  private readonly unknowns = new Map<string, string>();
  private readonly evaluate = loadFlags(
    (key) => this.flags.get(key)?.value,
    (key) => (this.unknownAbout(key) ? undefined : this.environment.segments.get(key)?.value),
  );

  constructor(
    private readonly environment: Environment,
    contexts: Contexts,
    inputsFor: InputsFor,
  ) {
    super(environment.flags, contexts, inputsFor);
  }

  protected parentsOf = ({ on, prerequisites }: Flag) => (on ? prerequisites.map(({ key }) => key) : []);
  protected variantsOf = ({ variations, variationNames }: Flag) =>
    variations.map((value, index) => variantModel(value, index, variationNames[index]));

  private segmentsUnder(part: Flag | Segment): Set<string> {
    const keys = new Set(segmentsNamedBy(part));
    for (const key of keys)
      for (const inner of segmentsNamedBy(this.environment.segments.get(key)?.value)) keys.add(inner);
    return keys;
  }

  /** What a REST reply lacks may differ from one environment to the next. */
  protected partsOf(flag: Flag): unknown {
    const { segments, name, isWhole } = this.environment;
    return [isWhole, name, [...this.segmentsUnder(flag)].map((key) => segments.get(key)?.digest())];
  }

  protected ask(key: string, context: Context): EngineResult {
    const given = this.contexts.of(context);
    if (!given.valid) return { answer: AN_ERROR, reason: "ERROR", error: "A context needs a key" };
    const { detail, message } = this.evaluate(assertDefined(this.flags.get(key)?.value), given);
    const { reason, variationIndex } = detail;
    if (reason.kind === "ERROR")
      return { answer: AN_ERROR, reason: reason.kind, error: `${reason.errorKind}: ${message}` };
    return { answer: this.modelOf(key).variants[variationIndex ?? -1] ?? FALLBACK, reason: reason.kind };
  }

  /** Why the file does not say who is in a segment. Empty if it does. */
  private unknownAbout(key: string): string {
    return getOrAdd(this.unknowns, key, () => {
      const definition = this.environment.segments.get(key);
      const name = shorten(key);
      if (!definition)
        return this.environment.isWhole ? "" : "the REST API gives segments apart from flags (--segments takes them)";
      if (!definition.value) return `the segment ${name} cannot be read`;
      if (definition.value.unbounded) return `the members of the big segment ${name} are not in the file`;
      const inner = this.segmentsUnder(definition.value);
      return inner.has(key) || inner.size > MOST_INNER_SEGMENTS
        ? `the segment ${name} names itself, or too many others`
        : "";
    });
  }

  override segmentCalled(key: string): SegmentModel {
    return getOrAdd(this.segments, key, () => {
      const { segments, name } = this.environment;
      const [segment, cause] = [segments.get(key)?.value, this.unknownAbout(key)];
      if (!cause) return segmentModel(key, segment ? this.segmentRules(segment) : []);
      const id = [
        key,
        name,
        segments.get(key)?.digest(),
        segment && [...this.segmentsUnder(segment)].map((each) => segments.get(each)?.digest()),
      ];
      const isIn = unknownTest(`the context is in segment ${shorten(key)}`, unknownBecause(cause), id);
      return segmentModel(key, [
        {
          name: "the membership",
          when: all(segment?.unbounded ? this.hasKind(segment.unboundedContextKind) : all(), isIn),
        },
      ]);
    });
  }

  private segmentRules(segment: Segment): Parameters<typeof segmentModel>[1] {
    const listed = (values: string[], others: Keys[]) =>
      [{ contextKind: undefined, values }, ...others].filter(({ values }) => values.length > 0);
    const included = listed(segment.included, segment.includedContexts).map((keys) => this.hasKey(keys));
    const notExcluded = listed(segment.excluded, segment.excludedContexts).map((keys) => this.lacksKey(keys));
    return [
      ...included.map((when) => ({ name: "the included list", when })),
      ...segment.rules.flatMap((rule, index) =>
        rule.clauses
          ? {
              name: `rule ${index + 1}`,
              note: rule.description,
              when: all(...notExcluded, this.clauses(rule.clauses), this.weighted(segment, rule)),
            }
          : [],
      ),
    ];
  }

  private weighted(
    { key, salt }: Segment,
    { weight, bucketBy, rolloutContextKind: kind }: Segment["rules"][number],
  ): Predicate {
    if (weight === undefined || weight >= WHOLE) return all();
    const text = `the context is in the first ${weight / 1000}% of segment ${shorten(key)}`;
    if (weight === 0) return fixedTest(text, false);
    if (salt === undefined && !this.environment.isWhole)
      return unknownTest(text, unknownBecause(`the REST API gives no salt for the segment ${shorten(key)}`), [
        this.environment.name,
        key,
        bucketBy,
        kind,
      ]);
    const by = this.hashOf({ name: bucketBy || "key", kind }, { key, salt: salt ?? "" });
    const isPlaced = withinTest(by, [[0, weight / WHOLE]]);
    return by.inputs[0] === "key" ? isPlaced : any(isPlaced, not(by.usable));
  }

  private clauses(clauses: Clause[]): Predicate {
    const inAny = ({ values, negate }: Clause) =>
      inSegments(
        [...new Set(values.map(String))].map((key) => this.segmentCalled(key)),
        negate,
      );
    return all(...clauses.map((clause) => (clause.op === "segmentMatch" ? inAny(clause) : this.clause(clause))));
  }

  private serving(
    { key, salt = "" }: Flag,
    variants: VariantModel[],
    { variation, rollout }: Partial<Serving> = {},
  ): Decision {
    const served = (index: number | undefined) => serve(variants[index ?? -1] ?? AN_ERROR);
    if (variation !== undefined || !rollout?.variations.length) return served(variation);
    let sum = 0;
    const ends = rollout.variations.map(({ variation, weight }, index, { length }) => {
      sum += weight;
      return { end: index === length - 1 ? 1 : sum / WHOLE, gives: served(variation) };
    });
    const shares = sharesUpTo(ends);
    const name = (rollout.kind !== "experiment" && rollout.bucketBy) || "key";
    const by = this.hashOf({ name, kind: rollout.contextKind }, { key, salt, seed: rollout.seed });
    return { kind: "split", by, shares, otherwise: assertDefined(shares[0]).gives };
  }

  private prerequisite({ key, variation }: Flag["prerequisites"][number], off: Decision): ToolBranch {
    const [name, parent] = [`the prerequisite ${shorten(key)}`, this.flags.get(key)?.value];
    const model = parent && this.modelOf(key);
    const text = `${shorten(key)} is on and serves ${model?.variants[variation]?.label ?? `variation ${variation}`}`;
    if (!model) {
      const cause = unknownBecause(`${name} is not in the file`);
      const missing = this.environment.isWhole
        ? fixedTest(`there is a flag ${shorten(key)}`, false)
        : unknownTest(text, cause, [this.environment.name, key]);
      return requiring(this.unreadableParent(key, text, variation) ?? missing, name, off);
    }
    const isMet = ({ variantIndex }: Answer) => !model.whileOff && variantIndex > 0 && variantIndex === variation + 1;
    return { ...requiring(flagServes(model, text, isMet, variation), name, off), ...failsWith(model) };
  }

  /** With other kinds, the lists of users keep their place in the order through empty entries. */
  private targets({ targets, contextTargets }: Flag): Flag["targets"] {
    if (contextTargets.length === 0) return targets;
    return contextTargets.flatMap((target) =>
      (target.contextKind || USER) === USER
        ? (targets.find(({ variation }) => variation === target.variation) ?? [])
        : target,
    );
  }

  protected build(key: string, flag: Flag): ToolModel {
    const variants = this.variantsOf(flag);
    const serving = (what: Partial<Serving> | undefined) => this.serving(flag, variants, what);
    const off = flag.offVariation === undefined ? serve(FALLBACK) : serving({ variation: flag.offVariation });
    const targets = this.targets(flag).filter(({ values }) => values.length > 0);
    const rules: ToolBranch[] = [
      // A flag that is off never looks at its prerequisites, which may then go round in a circle.
      ...(flag.on ? flag.prerequisites : []).map((each) => this.prerequisite(each, off)),
      ...targets.map(({ variation, ...keys }) => ({
        name: `the list of targets for ${variants[variation]?.label ?? variation}`,
        when: this.hasKey(keys),
        gives: serving({ variation }),
      })),
      ...flag.rules.flatMap((rule, index) => {
        const named = { name: `rule ${index + 1}`, number: index + 1, note: rule.description, path: ["rules", index] };
        return rule.clauses && !rule.disabled
          ? { ...named, when: this.clauses(rule.clauses), gives: serving(rule) }
          : [];
      }),
    ];
    const list = { kind: "rules", rules, otherwise: serving(flag.fallthrough) } as const;
    const settings = {
      ...(decidersIn(list).length > 0 && { salt: flag.salt }),
      "off variation": variants[flag.offVariation ?? -1]?.value,
    };
    return { ...list, key, variants, hasNoVariantOrder: true, settings, whileOff: flag.on ? undefined : off };
  }
}
