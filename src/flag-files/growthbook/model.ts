// GrowthBook's features as models. A rule passes over users who fail its prerequisites, filters or condition, or who
// fall outside its coverage.
import {
  type Answer,
  type Decision,
  EVERYONE,
  type Hash,
  type Predicate,
  serve,
  type VariantModel,
} from "../../analysis/model/model.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import type { Context } from "../../engine/types.js";
import { once } from "../../support/memoize.js";
import { assertDefined, isScalar, sameJson } from "../../support/records.js";
import { quote, shorten } from "../../support/words.js";
import { BY_TYPE } from "../kit/comparisons.js";
import { type Definition, digestOf } from "../kit/definitions.js";
import type { EngineResult, InputsFor, ToolBranch, ToolModel } from "../kit/flag-set.js";
import {
  all,
  FALLBACK,
  fixedTest,
  flagServes,
  not,
  requiring,
  unknownAnswer,
  unknownBecause,
  unknownTest,
  variantModel,
  withinTest,
} from "../kit/parts.js";
import { Conditions } from "./conditions.js";
import { loadFeatures, meets, placeOf, type SavedGroups } from "./engine.js";
import { bucketRanges, joinedOnGrid, onGrid } from "./ranges.js";
import type { Feature, Range, Rule } from "./schema.js";

export interface Environment {
  name: string;
  features: Map<string, Definition<Feature>>;
  /** Undefined where the file cannot hold them. */
  savedGroups: SavedGroups | undefined;
  /** A feature that is not in a payload is off. One that is not in a reply of the REST API may be anything. */
  hasEveryFeature: boolean;
}

const BUCKETS = new Map([
  [1, 1000],
  [2, 10_000],
]);

const variationsOf = (rule: Rule) => ("force" in rule ? undefined : (rule.contextualVariations ?? rule.variations));
const answerAmong = (variants: readonly VariantModel[], given: unknown): Answer =>
  variants.find(({ value }) => value === given) ?? variants.find(({ value }) => sameJson(value, given)) ?? FALLBACK;

function inputsAsWritten({ features, savedGroups }: Environment): Set<string> {
  const rules = [...features.values()].flatMap(({ value }) => value?.rules ?? []);
  const hashed = rules.flatMap(({ hashAttribute, filters = [] }) => [
    hashAttribute,
    ...filters.map(({ attribute }) => attribute),
  ]);
  const readsKey = JSON.stringify([rules.map(({ condition }) => condition), savedGroups]).includes('"key"');
  return new Set([...hashed.flatMap((name) => name ?? []), ...(readsKey ? ["key"] : [])]);
}

export class GrowthBookFeatures extends Conditions {
  protected readonly asWritten: ReadonlySet<string>;
  private readonly evaluate = once(() => {
    const served = [...this.flags].flatMap(([key, { value }]): [string, Feature][] =>
      value && !value.isOff ? [[key, value]] : [],
    );
    return loadFeatures(served, this.savedGroups ?? {});
  });

  constructor(
    private readonly environment: Environment,
    private readonly bandits: unknown,
    inputsFor: InputsFor,
  ) {
    super(environment.features, environment.savedGroups, inputsFor);
    this.asWritten = inputsAsWritten(environment);
  }

  protected parentsOf = ({ rules }: Feature) =>
    rules.flatMap(({ parentConditions }) => parentConditions.map(({ id }) => id));

  protected partsOf({ rules }: Feature): unknown {
    const text = JSON.stringify(rules);
    return [
      this.environment.hasEveryFeature,
      this.environment.name,
      /Group"/.test(text) && this.groupsDigest(),
      text.includes("contextualBanditRef") && this.bandits,
    ];
  }

  protected variantsOf({ defaultValue, rules }: Feature): VariantModel[] {
    const values = [defaultValue, ...rules.flatMap((rule) => variationsOf(rule) ?? [rule.force])].filter(
      (value) => value !== undefined && value !== null,
    );
    return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()].map((value, position) =>
      variantModel(value, position),
    );
  }

  protected ask(key: string, context: Context): EngineResult {
    const { value, source } = this.evaluate()(key, this.contextAsGiven(context));
    return { answer: answerAmong(this.modelOf(key).variants, value), reason: source };
  }

  /** Undefined for a version that the engine does not have, which places nobody. */
  private hashOf(flag: string, seed: string, given: string | undefined, version: number): Hash | undefined {
    const attribute = given || "id";
    const place = (context: Context) => placeOf(this.contextAsGiven(context)[attribute], seed, version);
    const details = {
      text: `${shorten(attribute)} is text or a number other than 0`,
      form: BY_TYPE,
      usually: true,
      goesWithoutSaying: attribute === "id",
    };
    const like = { input: attribute, operator: "Exists" as const, values: [true] };
    const usable = this.test(
      attribute,
      "GrowthBook can hash it",
      (context) => placeOf(this.contextAsGiven(context)[attribute], "any", 1) !== undefined,
      { ...details, like, isUnlike: true },
    );
    const text = `${shorten(attribute)}${seed === flag ? "" : ` with the seed ${quote(seed)}`}${version === 2 ? ", hash version 2" : ""}`;
    return BUCKETS.has(version)
      ? this.hash(attribute, ["GrowthBook", version, seed], usable, (context) => place(context) ?? 0, text)
      : undefined;
  }

  private within(by: Hash | undefined, version: number, ranges: Range[]): Predicate {
    if (!by) return fixedTest(`the engine has the hash version ${version}`, false);
    const joined = joinedOnGrid(ranges, assertDefined(BUCKETS.get(version)));
    return String(joined) === "0,1" ? by.usable : withinTest(by, joined);
  }

  private parentCondition({ id, condition = {} }: Rule["parentConditions"][number]): Predicate {
    const isMet = ({ value }: Pick<Answer, "value">) => meets({ value: value ?? null }, condition, this.savedGroups);
    const { value: wanted, ...others } = condition;
    const claim =
      Object.keys(others).length > 0
        ? `meets ${valueLabel(condition)}`
        : isScalar(wanted)
          ? `is ${valueLabel(wanted)}`
          : sameJson(wanted, { $exists: true })
            ? "is live"
            : `meets ${valueLabel(wanted ?? {})}`;
    const text = `${shorten(id)} ${claim}`;
    if (this.flags.get(id)?.value) return flagServes(this.modelOf(id), text, isMet, condition);
    const isElsewhere =
      !this.environment.hasEveryFeature &&
      unknownTest(text, unknownBecause(`${shorten(id)} is not in the file`), [this.environment.name, id, condition]);
    return (
      this.unreadableParent(id, text, condition) ??
      (isElsewhere || fixedTest(`${text} (there is no such feature)`, isMet({ value: undefined })))
    );
  }

  private experiment(
    key: string,
    rule: Rule,
    variations: unknown[],
    variants: VariantModel[],
  ): { when: Predicate; gives: Decision } {
    const { filters, namespace, hashAttribute, meta, contextualBanditRef } = rule;
    const version = rule.hashVersion || 1;
    const by = this.hashOf(key, rule.seed || rule.key || key, hashAttribute, version);
    const answers = variations.map((value) => answerAmong(variants, value));
    const inNamespace =
      namespace && !filters
        ? this.within(this.hashOf(key, `__${namespace[0]}`, hashAttribute, 1), 1, [[namespace[1], namespace[2]]])
        : EVERYONE;
    if (variations.length < 2)
      return { when: fixedTest("the experiment has two variations", false), gives: serve(answers[0] ?? FALLBACK) };
    if (contextualBanditRef) {
      const [unknown, id] = [
        unknownBecause("we do not follow a contextual bandit’s weights"),
        digestOf([key, rule, this.bandits]),
      ];
      const gives: Decision = {
        kind: "unknown",
        id,
        text: "the bandit’s pick",
        inputs: [],
        readsOthers: true,
        literals: [],
        unknown,
        answers: [...new Set(answers)],
        answer: () => unknownAnswer(unknown),
      };
      return { when: all(inNamespace, unknownTest("the bandit takes the user", unknown, id)), gives };
    }
    const pieces = onGrid(
      rule.ranges ?? bucketRanges(variations.length, rule.coverage, rule.weights),
      BUCKETS.get(version) ?? 1,
    );
    const served = pieces.filter(({ owner }) => owner < variations.length && !meta?.[owner]?.passthrough);
    const shares = served.map(({ start, end, owner }) => ({ start, end, gives: serve(assertDefined(answers[owner])) }));
    const otherwise = shares[0]?.gives ?? serve(FALLBACK);
    const when = all(
      inNamespace,
      this.within(
        by,
        version,
        served.map(({ start, end }) => [start, end]),
      ),
    );
    return { when, gives: by && shares.length > 0 ? { kind: "split", by, shares, otherwise } : otherwise };
  }

  private forced(key: string, rule: Rule, variants: VariantModel[]): { when: Predicate; gives: Decision } {
    const range: Range | undefined = rule.range ?? (rule.coverage === undefined ? undefined : [0, rule.coverage]);
    const version = rule.hashVersion || 1;
    return {
      when: range
        ? this.within(this.hashOf(key, rule.seed || key, rule.hashAttribute, version), version, [range])
        : EVERYONE,
      gives: serve(answerAmong(variants, rule.force)),
    };
  }

  private branchesOf(key: string, rule: Rule, index: number, variants: VariantModel[]): ToolBranch[] {
    const parents = rule.parentConditions.map((each) => this.parentCondition(each));
    // A gate blocks the whole feature, but is not looked at once an earlier prerequisite has skipped the rule.
    const gates = rule.parentConditions.flatMap(({ id, gate }, position) => {
      const skippers = parents.filter((_, earlier) => earlier < position && !rule.parentConditions[earlier]?.gate);
      const met = assertDefined(parents[position]);
      return gate
        ? requiring(
            skippers.length > 0 ? not(all(...skippers, not(met))) : met,
            `the prerequisite ${shorten(id)}`,
            serve(FALLBACK),
          )
        : [];
    });
    const variations = variationsOf(rule);
    if (!variations && !("force" in rule)) return gates;
    const { when, gives } = variations
      ? this.experiment(key, rule, variations, variants)
      : this.forced(key, rule, variants);
    const filters = (rule.filters ?? []).map(({ seed, attribute, hashVersion, ranges }) =>
      this.within(this.hashOf(key, seed, attribute, hashVersion || 2), hashVersion || 2, ranges),
    );
    const named = {
      name: `rule ${index + 1}`,
      number: index + 1,
      note: rule.name || (variations && rule.key) || rule.id,
      path: ["rules", index],
      isNeeded: gates.length > 0,
    };
    return [...gates, { ...named, when: all(...parents, ...filters, this.condition(rule.condition), when), gives }];
  }

  protected build(key: string, feature: Feature): ToolModel {
    const variants = this.variantsOf(feature);
    const rules = feature.rules.flatMap((rule, index) => this.branchesOf(key, rule, index, variants));
    const otherwise = serve(answerAmong(variants, feature.defaultValue));
    return {
      kind: "rules",
      key,
      variants,
      hasUnlistedVariants: true,
      settings: {},
      rules,
      otherwise,
      whileOff: feature.isOff ? serve(FALLBACK) : undefined,
    };
  }
}
