import { conditionsOf, namesFlag, readsInput, resolutionsOf, stepsFrom } from "../../engine/parts.js";
import type { Config, PlainResolution, Resolution, Rule, SegmentRule, Variant } from "../../engine/types.js";
import { assertDefined, sameJson, unionOf } from "../../support/records.js";
import { listWords, nearName, plural, quote, shorten } from "../../support/words.js";
import type { Work } from "../../support/work.js";
import { Survey } from "../audience/assignment.js";
import { breakdownOf } from "../audience/breakdown.js";
import { everyoneIn } from "../audience/columns.js";
import { inputOf, type Population, TARGETING_KEY } from "../audience/population.js";
import { remembered } from "../audience/remembered.js";
import { fullCostOf, TooMuchWork } from "../config/cost.js";
import { usesOf } from "../config/dependencies.js";
import { type Flag, flagIn } from "../config/flags.js";
import { subjectsOf } from "../config/inputs-read.js";
import { describeResolution, nameOfRule, shownVariants, valueLabel, wantedLabel } from "../words/sentences.js";
import { type Claim, claimsOf, coverSearch } from "./unreachable.js";

export type FindingKind =
  | "unreachable-rule"
  | "rules-disabled"
  | "unknown-input"
  | "targeting-key"
  | "matches-nobody"
  | "ready-to-remove"
  | "finished-schedule"
  | "unused-segment"
  | "missing-variant";

export interface Finding {
  kind: FindingKind;
  /** A finding is about a flag or a segment. */
  feature?: string;
  segment?: string;
  environment?: string;
  ruleIndex?: number;
  message: string;
  /** For `ready-to-remove`: the one value is the default variant, as for a flag that has just been made. */
  isUnreleased?: true;
}

/** Stands in when no users are known; then only the findings that follow from the config alone are made. */
const NOBODY: Population = { users: [], byKey: new Map(), inputs: new Map() };

/** Example users come from the saved rules, so what they lack says nothing about real people. */
const standsForPeople = (population: Population) => population !== NOBODY && !population.examples;

const ONLY_OVER_OFREP = `Only OFREP supplies "${TARGETING_KEY}", so with the library or the client this input is missing. Use "key", which works everywhere.`;

function describeUnknownInput(name: string, population: Population): string {
  const known = [...population.inputs.keys()];
  const near = nearName(name, known);
  const listed = listWords(
    known.map((each) => shorten(each)),
    "and",
    8,
  );
  const hint = near ? `Did you mean ${quote(near)}?` : `Nothing is close. Users have ${listed}.`;
  return `No user has the input ${quote(name)}. ${hint}`;
}

function inputProblems(
  names: string[],
  resolution: Resolution | undefined,
  population: Population,
): [FindingKind, string][] {
  const by = resolution && subjectsOf(resolution);
  return unionOf(names, by).flatMap((name): [FindingKind, string][] => {
    // A split by a missing input falls back on the key, and so is the same everywhere.
    if (name === TARGETING_KEY) return names.includes(name) ? [["targeting-key", ONLY_OVER_OFREP]] : [];
    if (!standsForPeople(population) || inputOf(population, name)) return [];
    return [["unknown-input", describeUnknownInput(name, population)]];
  });
}

/** What users do have, which is usually enough to see the mistake. */
function examplesFor(inputs: string[], population: Population): string {
  const examples = [...new Set(inputs)].slice(0, 3).map((name) => {
    const samples =
      inputOf(population, name)
        ?.common.slice(0, 3)
        .map(([value]) => value) ?? [];
    return `${shorten(name)} has values such as ${listWords(samples.map(wantedLabel), "or")}`;
  });
  return examples.length > 0 ? `: ${examples.join("; ")}` : "";
}

const inputsTestedBy = (rule: SegmentRule) =>
  conditionsOf(rule)
    .filter(readsInput)
    .map(({ input }) => input);

function* matchesNobody(flag: Flag, rule: Rule, ruleIndex: number, population: Population): Work<boolean> {
  // What another flag serves is meant to change, so a rule that waits for it is no mistake.
  if (!standsForPeople(population) || conditionsOf(rule).some(namesFlag)) return false;
  const { caught } = yield* breakdownOf(flag, population);
  if (caught[ruleIndex]) return false;
  const wasTriedOnEveryone = flag.targeting.rulesEnabled && !caught.slice(1, ruleIndex).some(Boolean);
  if (wasTriedOnEveryone) return true;
  try {
    fullCostOf(flag.linked).validateForPopulation(population);
  } catch (error) {
    // A rule that is switched off may be too heavy to try, and must not cost the reader the page.
    if (error instanceof TooMuchWork) return false;
    throw error;
  }
  const { conditions } = assertDefined(flag.linked.prepared.rules[ruleIndex - 1]);
  return (yield* new Survey(population, flag.at).meeting(conditions, everyoneIn(population))).length === 0;
}

const environmentFindings = remembered<Finding[]>(function* (flag, population) {
  const { rules, rulesEnabled, resolution } = flag.targeting;
  const findings: Finding[] = [];
  const add = (kind: FindingKind, message: string, ruleIndex?: number) =>
    findings.push({
      kind,
      feature: flag.key,
      environment: flag.environmentKey,
      ...(ruleIndex && { ruleIndex }),
      message,
    });

  if (!rulesEnabled && rules.length > 0) {
    add(
      "rules-disabled",
      `Rules are switched off, so everyone skips ${plural(rules.length, "rule")} and gets the default.`,
    );
  }
  const earlier: Claim[][] = [];
  for (const [position, rule] of rules.entries()) {
    yield;
    const ruleIndex = position + 1;
    const inputs = inputsTestedBy(rule);
    for (const [kind, message] of inputProblems(inputs, rule.resolution, population)) add(kind, message, ruleIndex);
    const claims = claimsOf(rule);
    const coverWith = coverSearch(claims);
    let cover: number[] | undefined;
    for (const [before, other] of earlier.entries()) {
      yield;
      cover = coverWith(other, before + 1);
      if (cover) break;
    }
    earlier.push(claims);
    if (cover) {
      const catchers = cover.length === 1 ? `rule ${cover} catches` : `rules ${listWords(cover.map(String))} catch`;
      add(
        "unreachable-rule",
        `Rule ${ruleIndex} is never reached: ${catchers} everyone it could. Move it up or delete it.`,
        ruleIndex,
      );
    } else if (
      inputs.every((name) => inputOf(population, name)) &&
      (yield* matchesNobody(flag, rule, ruleIndex, population))
    ) {
      add(
        "matches-nobody",
        `Rule ${ruleIndex} matches none of the ${plural(population.total ?? population.users.length, "user")}. Check its operators and values${examplesFor(inputs, population)}.`,
        ruleIndex,
      );
    }
  }
  for (const [kind, message] of inputProblems([], resolution, population)) add(kind, message);
  return findings;
});

function servableBy(resolution: PlainResolution, variants: Variant[]): Variant[] {
  if (resolution.type === "variant") return [resolution.variant];
  if (resolution.type === "selection") return [assertDefined(variants[resolution.selection - 1])];
  return variants.filter((_, position) => resolution.distribution[position] !== 0);
}

function servable({ feature, targeting, at }: Flag, findings: Finding[]): Variant[] {
  const unreachable = findings.filter(({ kind }) => kind === "unreachable-rule").map(({ ruleIndex }) => ruleIndex);
  const rules = targeting.rulesEnabled
    ? targeting.rules.filter((_, position) => !unreachable.includes(position + 1))
    : [];
  return [targeting, ...rules]
    .flatMap(({ resolution }) => stepsFrom(resolution, at))
    .flatMap((step) => servableBy(step, feature.variants));
}

function finishedSchedules({ key, environmentKey, feature, targeting, at }: Flag): Finding[] {
  return resolutionsOf(targeting).flatMap((resolution, ruleIndex): Finding[] => {
    const [last, ...toCome] = stepsFrom(resolution, at);
    if (resolution.type !== "schedule" || !last || toCome.length > 0) return [];
    const message = `The schedule of ${nameOfRule(ruleIndex)} is at its last step. Serve ${describeResolution(last, shownVariants(feature))} in its place.`;
    return [
      {
        kind: "finished-schedule",
        feature: key,
        environment: environmentKey,
        ...(ruleIndex && { ruleIndex }),
        message,
      },
    ];
  });
}

export function segmentFindings(config: Config, segment: string, population = NOBODY): Finding[] {
  const findings = (config.segments?.[segment]?.rules ?? []).flatMap((rule, position) =>
    inputProblems(inputsTestedBy(rule), undefined, population).map(
      ([kind, message]): Finding => ({ kind, segment, ruleIndex: position + 1, message }),
    ),
  );
  if (usesOf(config, "segments", segment).length > 0) return findings;
  return [
    ...findings,
    { kind: "unused-segment", segment, message: "No rule names this segment. Use it in a flag, or delete it." },
  ];
}

export function* findingsFor(
  config: Config,
  featureKey: string,
  population = NOBODY,
  at = Date.now(),
): Work<Finding[]> {
  const findings: Finding[] = [];
  const values = new Set<Variant>();
  for (const environment of Object.keys(config.environments)) {
    const flag = assertDefined(flagIn(config, featureKey, environment, at));
    const found = yield* environmentFindings(flag, population);
    findings.push(...found, ...finishedSchedules(flag));
    for (const value of servable(flag, found)) values.add(value);
  }
  const [only, ...others] = values;
  // A flag that others need cannot be removed.
  if (
    only !== undefined &&
    others.every((value) => sameJson(value, only)) &&
    usesOf(config, "flags", featureKey).length === 0
  ) {
    const { variants, defaultSelection } = assertDefined(config.features[featureKey]);
    const isUnreleased = sameJson(only, variants[defaultSelection - 1]);
    const advice = isUnreleased
      ? "To release it, add a rule or edit a default. If it is no longer needed, take it out of the code and delete it."
      : "If its work is done, take it out of the code and delete it.";
    const message = `This flag can only serve ${valueLabel(only)}, in every environment. ${advice}`;
    findings.push({ kind: "ready-to-remove", feature: featureKey, message, ...(isUnreleased && { isUnreleased }) });
  }
  return findings;
}
