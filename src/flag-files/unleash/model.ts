// Unleash's features as models: off, dependencies, and then each strategy with its constraints, roll-out and variants.
import {
  AN_ERROR,
  type Answer,
  type Decision,
  EVERYONE,
  type Hash,
  type Predicate,
  type SegmentModel,
  serve,
  type VariantModel,
} from "../../analysis/model/model.js";
import { valueLabel } from "../../analysis/words/sentences.js";
import type { Context } from "../../engine/types.js";
import { getOrAdd, isRecord } from "../../support/records.js";
import { listWords, quote, shorten } from "../../support/words.js";
import type { Definition } from "../kit/definitions.js";
import type { EngineResult, InputsFor, ToolBranch, ToolModel } from "../kit/flag-set.js";
import {
  all,
  any,
  failsWith,
  fixedTest,
  flagServes,
  inSegments,
  requiring,
  segmentModel,
  unknownBecause,
  unknownTest,
  withinTest,
} from "../kit/parts.js";
import type { Written } from "../written.js";
import { Constraints, isBroken } from "./constraints.js";
import { isBuiltIn, loadFeatures, meetsStrategy, placeAmongVariants, placeInRollout } from "./engine.js";
import type { Constraint, Feature, Segment, Strategy, Variant } from "./schema.js";
import { answerFor, answersOf, DISABLED, ENABLED, pickAmong, random } from "./variants.js";

export interface Environment {
  name: string;
  features: Map<string, Definition<Feature>>;
  /** By their ids. */
  segments: Map<string, Definition<Segment>>;
  /** An export names its segments, and leaves out their constraints. */
  isExport: boolean;
  nameless: Written[];
}

const inYourProgram = (strategy: string) => unknownBecause(`the strategy ${shorten(strategy)} is up to your program`);
const NO_ID = random("the context has neither a userId nor a sessionId");
const split = (list = "") => (list ? list.split(/\s*,\s*/) : []);

export class UnleashFeatures extends Constraints {
  private readonly segments = new Map<string, SegmentModel>();
  private readonly evaluate = loadFeatures(
    (name) => this.flags.get(name)?.value,
    (id) => this.knownSegment(id),
  );

  constructor(
    private readonly environment: Environment,
    readsKey: boolean,
    inputsFor: InputsFor,
  ) {
    super(environment.features, readsKey, inputsFor);
  }

  /** A parent with dependencies of its own is never asked, so there are no chains. */
  protected parentsOf = ({ dependencies }: Feature) =>
    dependencies.map(({ feature }) => feature).filter((name) => !this.flags.get(name)?.value?.dependencies.length);

  protected partsOf({ strategies, dependencies }: Feature): unknown {
    const { segments, isExport } = this.environment;
    const named = strategies.flatMap((strategy) => strategy.segments).map((id) => segments.get(String(id)));
    return [
      isExport,
      [...named, ...dependencies.map(({ feature }) => this.flags.get(feature))].map((each) => each?.digest()),
    ];
  }

  protected variantsOf = answersOf;

  protected ask(key: string, context: Context, at: number): EngineResult {
    let given: ReturnType<UnleashFeatures["evaluate"]>;
    try {
      given = this.evaluate(key, this.contextAsGiven(context, at));
    } catch (error) {
      return {
        answer: AN_ERROR,
        reason: "ERROR",
        error: `It throws on a constraint with no values (${(error as Error).message})`,
      };
    }
    if (typeof given === "boolean") return { answer: given ? ENABLED : DISABLED };
    return { answer: answerFor(given, this.modelOf(key).variants) };
  }

  private knownSegment(id: string): Segment | undefined {
    const segment = this.environment.segments.get(id)?.value;
    return segment?.constraints || !this.environment.isExport ? segment : undefined;
  }

  private segmentWith(id: string): SegmentModel {
    return getOrAdd(this.segments, id, () => {
      const [definition, segment] = [this.environment.segments.get(id), this.knownSegment(id)];
      const name = definition?.value?.name ?? id;
      if (segment)
        return segmentModel(name, [
          { name: "the constraints", when: all(...(segment.constraints ?? []).map((each) => this.constraint(each))) },
        ]);
      if (!definition && !this.environment.isExport) return segmentModel(name, []);
      const cause = definition?.fault
        ? `the ${definition.what} cannot be read`
        : "an export leaves out the constraints of its segments";
      return segmentModel(name, [
        {
          name: "the constraints",
          when: unknownTest(`the context is in segment ${shorten(name)}`, unknownBecause(cause), [
            id,
            definition?.digest(),
          ]),
        },
      ]);
    });
  }

  override segmentCalled(name: string): SegmentModel | undefined {
    const [id] = [...this.environment.segments].find(([each, { value }]) => (value?.name ?? each) === name) ?? [];
    return id === undefined ? undefined : this.segmentWith(id);
  }

  /** `total` is given for a pick among variants, which hashes with another seed. */
  private hashOf(stickiness: string, group: string, flag: string, total?: number): Hash {
    const field = stickiness === "default" ? "userId" : stickiness;
    const fallbacks = stickiness !== "default" ? [] : total ? ["sessionId", "remoteAddress"] : ["sessionId"];
    const idOf = (context: Context) =>
      [field, ...fallbacks].map((each) => this.attributeOf(each, context)).find(Boolean);
    const place = (context: Context) =>
      total ? placeAmongVariants(idOf(context) ?? "", group, total) : placeInRollout(idOf(context) ?? "", group);
    const text = group === flag ? undefined : `${shorten(field)} in the group ${quote(group)}`;
    const hash = this.hash(
      field,
      ["Unleash", group, total],
      stickiness === "default" ? EVERYONE : this.isGiven(field),
      place,
      text,
    );
    return stickiness === "default"
      ? { ...hash, unknownFor: (context) => (context.key === undefined && !idOf(context) ? NO_ID : undefined) }
      : hash;
  }

  /** `seen` counts equal random tests in one flag, since each is drawn anew. */
  private rollout(
    flag: string,
    given: unknown,
    stickiness: string,
    group: unknown,
    seen: Map<string, number>,
  ): Predicate {
    const percent = Math.min(100, Math.floor(Number(given)));
    if (!(percent > 0)) return fixedTest("the roll-out is above 0%", false);
    if (stickiness !== "random") {
      const by = this.hashOf(stickiness, String(group || ""), flag);
      return percent === 100 ? by.usable : withinTest(by, [[0, percent / 100]]);
    }
    const text = `a random draw is in the first ${percent}%`;
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return percent === 100
      ? EVERYONE
      : unknownTest(text, random("the roll-out’s stickiness is random"), [flag, seen.get(text)]);
  }

  private activation(flag: string, { name, parameters }: Strategy, seen: Map<string, number>): Predicate {
    const { rollout, percentage, stickiness, groupId, userIds, IPs, hostNames } = parameters;
    switch (name) {
      case "default":
        return EVERYONE;
      case "flexibleRollout":
        return this.rollout(flag, rollout, stickiness || "default", groupId, seen);
      case "gradualRolloutUserId":
      case "gradualRolloutSessionId":
      case "gradualRolloutRandom":
        return this.rollout(
          flag,
          percentage,
          name.endsWith("Random") ? "random" : name.endsWith("UserId") ? "userId" : "sessionId",
          groupId,
          seen,
        );
      case "userWithId":
        return this.isAmong("userId", split(userIds));
      case "remoteAddress":
        return this.inRanges(
          "remoteAddress",
          split(IPs),
          (range, given) => meetsStrategy(name, { IPs: `${range},${range}` }, given),
          name,
        );
      case "applicationHostname":
        return hostNames
          ? unknownTest(
              `the host is ${shorten(hostNames)}`,
              unknownBecause("it depends on the host that asks"),
              hostNames,
            )
          : any();
      default:
        return unknownTest(
          `the custom strategy ${shorten(name)} with ${valueLabel(parameters)} accepts the context`,
          inYourProgram(name),
          [name, parameters],
        );
    }
  }

  /** For lists whose values the engine takes as they are, where it trims those of a constraint. */
  private isAmong(field: string, values: string[]): Predicate {
    if (values.every((value) => value && value === value.trim()))
      return this.listTest({ contextName: field, operator: "IN", values } as Constraint);
    const like = {
      input: field,
      operator: "IsOneOf" as const,
      values: values.filter((value) => value || field !== "userId"),
    };
    return this.fieldTest(like, ["is among", values], (given) =>
      values.some((value) => value === (given[field] ?? given.properties?.[field])),
    );
  }

  private pick(flag: string, variants: Variant[], stickiness: string, group: string, answers: VariantModel[]) {
    return pickAmong(variants, {
      flag,
      stickiness,
      answers,
      hashOver: (total) => this.hashOf(stickiness, group, flag, total),
      isAmong: (field, values) => this.isAmong(field, values),
    });
  }

  private dependency({ feature: key, enabled, variants }: Feature["dependencies"][number]): ToolBranch {
    const [name, parent] = [`the dependency on ${shorten(key)}`, this.flags.get(key)?.value];
    const state =
      enabled === false
        ? "is disabled"
        : `is enabled${variants.length > 0 ? ` with the variant ${listWords(variants.map(quote), "or", 5)}` : ""}`;
    const text = `${shorten(key)} ${state}`;
    if (!parent || parent.dependencies.length > 0) {
      const isElsewhere =
        !parent &&
        this.environment.isExport &&
        unknownTest(text, unknownBecause(`${shorten(key)} is not in the export`), [key, variants]);
      const fixed = fixedTest(
        parent ? `${shorten(key)} has no dependencies of its own` : `there is a flag ${shorten(key)}`,
        false,
      );
      return requiring(this.unreadableParent(key, text, variants) ?? (isElsewhere || fixed), name, serve(DISABLED));
    }
    const nameOf = ({ value }: Answer) => (value === true ? "disabled" : isRecord(value) ? value.name : value);
    const isMet = (answer: Answer) =>
      enabled === false
        ? answer.value === false
        : answer.value !== false && (variants.length === 0 || variants.some((each) => each === nameOf(answer)));
    const model = this.modelOf(key);
    return {
      ...requiring(flagServes(model, text, isMet, [enabled, variants]), name, serve(DISABLED)),
      ...failsWith(model),
    };
  }

  /** The engine goes through the constraints in order, and throws at the first that has no values. */
  private failure({ name, constraints, segments }: Strategy): Pick<ToolBranch, "failsWhen"> {
    const constraintsOf = (id: string): (Constraint | string)[] =>
      this.knownSegment(id) ? (this.knownSegment(id)?.constraints ?? []) : [id];
    const inOrder = [...constraints, ...segments.map(String).flatMap(constraintsOf)];
    const position = inOrder.findIndex((each) => typeof each !== "string" && isBroken(each));
    if (position < 0) return {};
    const passed = inOrder
      .slice(0, position)
      .map((each) => (typeof each === "string" ? inSegments([this.segmentWith(each)]) : this.constraint(each)));
    // A program that lacks the strategy skips its constraints too.
    const isThere = isBuiltIn(name)
      ? EVERYONE
      : unknownTest(`the program has the strategy ${shorten(name)}`, inYourProgram(name), name);
    return { failsWhen: all(isThere, ...passed) };
  }

  protected build(key: string, feature: Feature): ToolModel {
    const variants = this.variantsOf(feature);
    const enabled =
      this.pick(key, feature.variants, feature.variants[0]?.stickiness ?? "default", key, variants) ?? serve(ENABLED);
    const seen = new Map<string, number>();
    const strategies = feature.strategies.flatMap((strategy, index): ToolBranch[] => {
      if (strategy.disabled) return [];
      const { stickiness, groupId } = strategy.parameters;
      const when = all(
        ...strategy.constraints.map((each) => this.constraint(each)),
        ...strategy.segments.map((id) => inSegments([this.segmentWith(String(id))])),
        this.activation(key, strategy, seen),
      );
      const gives =
        this.pick(
          key,
          strategy.variants,
          (strategy.variants[0]?.stickiness || stickiness) ?? "default",
          String(groupId),
          variants,
        ) ?? enabled;
      return [
        {
          name: `strategy ${index + 1}`,
          number: index + 1,
          note: strategy.title || strategy.name,
          path: ["strategies", index],
          when,
          gives,
          ...this.failure(strategy),
        },
      ];
    });
    const dependencies = feature.dependencies.map((each) => this.dependency(each));
    // The engine looks at dependencies first, so they can throw even while the flag is disabled.
    const off: Decision = dependencies.some(({ failsWhen }) => failsWhen)
      ? { kind: "rules", rules: dependencies, otherwise: serve(DISABLED) }
      : serve(DISABLED);
    const otherwise = strategies.length > 0 ? serve(DISABLED) : enabled;
    return {
      kind: "rules",
      key,
      variants,
      hasNoVariantOrder: true,
      // With no strategy left, a flag is enabled for everyone.
      needsOneRule: true,
      settings: {},
      rules: [...dependencies, ...strategies],
      otherwise,
      whileOff: feature.enabled ? undefined : off,
    };
  }
}
