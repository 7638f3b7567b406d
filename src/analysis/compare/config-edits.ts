// What differs between two configs, as sentences.

import { conditionsOf } from "../../engine/parts.js";
import type { Config, Feature, Resolution, Rule, Segment, Targeting, Variant } from "../../engine/types.js";
import { sameContent } from "../../format/config-parts.js";
import { assertDefined, keysOfEither, own, sameJson, writtenAlike } from "../../support/records.js";
import { listWords, plural, shorten } from "../../support/words.js";
import { checkChanges } from "../checks/identity.js";
import { flagRenames, segmentRenames } from "../config/renames.js";
import {
  describeConditions,
  describeResolution,
  describeRule,
  environmentName,
  shownVariants,
  valueLabel,
} from "../words/sentences.js";

export interface Change {
  feature?: string;
  sentence: string;
}

/** `ids` has a number for each variant, equal for equal values on both sides, since a value can be a megabyte. */
type Side = Targeting & { variants: readonly Variant[]; ids: number[] };

function numberVariants(...lists: Variant[][]): number[][] {
  const known = new Map<string, number>();
  const idOf = (text: string) => known.get(text) ?? known.set(text, known.size).size - 1;
  return lists.map((variants) => variants.map((variant) => idOf(JSON.stringify(variant))));
}

/** The same for two resolutions that name the same values, however their positions moved. */
function meaningOf(resolution: Resolution, ids: number[]): unknown {
  if (resolution.type === "schedule")
    return resolution.steps.map(({ at, resolution: step }) => ({ at, step: meaningOf(step, ids) }));
  if (resolution.type === "variant") return [resolution.type, resolution.variant];
  if (resolution.type === "selection") return ids[resolution.selection - 1];
  return [
    resolution.by,
    resolution.distribution.flatMap((weight, position) => (weight ? [ids[position], weight] : [])),
  ];
}

function ruleChanges(key: string, before: Side, after: Side): string[] {
  const meanings = ({ rules, ids }: Side) =>
    rules.map((rule) => JSON.stringify({ ...rule, resolution: meaningOf(rule.resolution, ids) }));
  const was = meanings(before);
  const now = meanings(after);
  if (sameJson(was, now)) return [];
  const unmatched = (texts: string[], others: string[]) => {
    const left = [...others];
    return texts.flatMap((text, position) => {
      const found = left.indexOf(text);
      if (found >= 0) left.splice(found, 1);
      return found >= 0 ? [] : [position];
    });
  };
  const removed = unmatched(was, now);
  const added = unmatched(now, was);
  const describe = ({ rules, variants }: Side, position: number) =>
    describeRule(assertDefined<Rule>(rules[position]), variants);
  const describeEdit = (position: number) => {
    const withoutNote = ({ rules }: Side) => ({ ...rules[position], description: "" });
    const isNoteOnly = sameJson(withoutNote(before), withoutNote(after)) && sameJson(before.ids, after.ids);
    return `rule ${position + 1} of ${key} ${isNoteOnly ? "has a new note" : `was edited (${describe(after, position)})`}`;
  };
  if (removed.length + added.length === 0) return [`the rules of ${key} were reordered`];
  if (now.length === 0 && was.length > 1)
    return [`${was.length === 2 ? "both" : `all ${was.length}`} rules of ${key} were removed`];
  return [
    ...removed
      .filter((position) => !added.includes(position))
      .map((position) => `${key} lost rule ${position + 1} (${describe(before, position)})`),
    ...added.map((position) =>
      removed.includes(position)
        ? describeEdit(position)
        : `${key} gained rule ${position + 1} (${describe(after, position)})`,
    ),
  ];
}

function targetingChanges(key: string, before: Side, after: Side): string[] {
  const sentences = ruleChanges(key, before, after);
  if (before.rulesEnabled !== after.rulesEnabled) {
    sentences.push(`the rules of ${key} were switched ${after.rulesEnabled ? "on" : "off"}`);
  }
  if (!sameJson(meaningOf(before.resolution, before.ids), meaningOf(after.resolution, after.ids))) {
    const describe = ({ resolution, variants, rules, rulesEnabled }: Side) => {
      const whom = rulesEnabled && rules.length > 0 ? " by default" : " for all";
      return (
        describeResolution(resolution, variants) +
        (resolution.type === "distribution" || resolution.type === "schedule" ? "" : whom)
      );
    };
    sentences.push(`${key} went from ${describe(before)} to ${describe(after)}`);
  }
  return sentences;
}

function featureChanges(config: Config, key: string, before?: Feature, after?: Feature): string[] {
  if (!before) return [`Created ${key}`];
  if (!after) return [`Deleted ${key}`];
  const sentences: string[] = [];
  if (before.type !== after.type) sentences.push(`The type of ${key} went from ${before.type} to ${after.type}`);
  if (!sameJson(before.variants, after.variants)) {
    sentences.push(`The variants of ${key} are now ${listWords(after.variants.map(valueLabel), "and", 6)}`);
  }
  if (!sameJson(before.variantNames, after.variantNames)) {
    const names = after.variantNames?.map((name) => shorten(name));
    sentences.push(
      `The variants of ${key} ${names ? `are now named ${listWords(names, "and", 6)}` : "lost their names"}`,
    );
  }
  if ((before.seed ?? key) !== (after.seed ?? key)) sentences.push(`The seed of ${key} is now ${after.seed ?? key}`);
  if (before.description !== after.description) sentences.push(`The description of ${key} changed`);
  const defaultOf = ({ variants, defaultSelection }: Feature) => variants[defaultSelection - 1];
  if (!sameJson(defaultOf(before), defaultOf(after))) {
    sentences.push(`The default variant of ${key} is now ${valueLabel(defaultOf(after))}`);
  }
  const [beforeIds = [], afterIds = []] = numberVariants(before.variants, after.variants);
  let sharesAllEnvironments = Object.keys(before.targeting).length === Object.keys(after.targeting).length;
  for (const [environment, now] of Object.entries(after.targeting)) {
    const was = own(before.targeting, environment);
    if (!was) sharesAllEnvironments = false;
    if (!was || (was === now && before.variants === after.variants)) continue;
    const changes = targetingChanges(
      key,
      { ...was, variants: shownVariants(before), ids: beforeIds },
      { ...now, variants: shownVariants(after), ids: afterIds },
    );
    sentences.push(...changes.map((change) => `${environmentName(config, environment)}: ${change}`));
  }
  if (sentences.length === 0 && sharesAllEnvironments && !writtenAlike(before, after)) return [`Edited ${key}`];
  return sentences;
}

function environmentChange(before: Config, after: Config, key: string): string | undefined {
  const was = own(before.environments, key);
  const now = own(after.environments, key);
  const name = environmentName(now ? after : before, key);
  if (!was) return `Added the environment ${name}`;
  if (!now) return `Deleted the environment ${name}`;
  if (was.name !== now.name) return `Renamed the environment ${environmentName(before, key)} to ${name}`;
  return was.description === now.description ? undefined : `The description of ${name} changed`;
}

function segmentChanges(key: string, before?: Segment, after?: Segment): string[] {
  const name = `the segment ${key}`;
  if (!before || !after) return [`${after ? "Created" : "Deleted"} ${name}`];
  const onlyIn = (these: Segment, those: Segment) => {
    const others = new Set(those.rules.map((rule) => JSON.stringify(conditionsOf(rule))));
    return these.rules.filter((rule) => !others.has(JSON.stringify(conditionsOf(rule)))).map(describeConditions);
  };
  const sentences = [
    ...onlyIn(after, before).map((rule) => `The segment ${key} gained a rule (${rule})`),
    ...onlyIn(before, after).map((rule) => `The segment ${key} lost a rule (${rule})`),
    ...(before.description === after.description ? [] : [`The description of ${name} changed`]),
  ];
  return sentences.length > 0 || writtenAlike(before, after) ? sentences : [`Edited ${name}`];
}

/** Has a sentence for any two configs that differ, if only a general one. */
export function changesBetween(before: Config, after: Config): Change[] {
  const changes: Change[] = [];
  for (const key of keysOfEither(after.environments, before.environments)) {
    const sentence = environmentChange(before, after, key);
    if (sentence) changes.push({ sentence });
  }
  const [segmentsBefore, segmentsAfter] = [before.segments ?? {}, after.segments ?? {}];
  const renamedSegments = segmentRenames(before, after);
  const renamedFlags = flagRenames(before, after);
  for (const [from, to] of renamedSegments) changes.push({ sentence: `Renamed the segment ${from} to ${to}` });
  for (const [from, to] of renamedFlags) changes.push({ feature: to, sentence: `Renamed ${from} to ${to}` });
  const otherKeys = (keys: string[], renamed: Map<string, string>) => {
    const paired = new Set([...renamed].flat());
    return keys.filter((key) => !paired.has(key));
  };
  for (const key of otherKeys(keysOfEither(segmentsAfter, segmentsBefore), renamedSegments)) {
    const [was, now] = [own(segmentsBefore, key), own(segmentsAfter, key)];
    if (was !== now) changes.push(...segmentChanges(key, was, now).map((sentence) => ({ sentence })));
  }
  for (const feature of otherKeys(keysOfEither(after.features, before.features), renamedFlags)) {
    const was = own(before.features, feature);
    const now = own(after.features, feature);
    if (was === now) continue;
    for (const sentence of featureChanges(after, feature, was, now)) changes.push({ feature, sentence });
  }
  changes.push(...checkChanges(before, after));
  if (changes.length > 0 || sameContent(before, after)) return changes;
  const order = ({ environments, features }: Config) => [Object.keys(environments), Object.keys(features)];
  const isInOrder = sameJson(order(before), order(after));
  return [{ sentence: isInOrder ? "Edited the config" : "Changed the order of flags or environments" }];
}

export function summarise(changes: Change[]): string {
  const shown = changes.slice(0, 2).map(({ sentence }, position) => {
    // The environment is named once.
    const place = /^.+?: /.exec(sentence)?.[0];
    if (position === 0) return sentence;
    if (place && changes[0]?.sentence.startsWith(place)) return sentence.slice(place.length);
    return sentence.replace(/^(Created|Deleted|Added|Removed|Renamed|Edited|The) /, (word) => word.toLowerCase());
  });
  const rest = changes.length - shown.length;
  return shown.join("; ") + (rest > 0 ? `; and ${plural(rest, "more change")}` : "");
}
