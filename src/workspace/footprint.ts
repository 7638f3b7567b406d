// What a config takes in memory once all of its flags are prepared and analysed. The rates are upper bounds, and a test
// holds them above what is measured.

import { OPERATORS } from "../engine/operators.js";
import { conditionsOf, stepsOf } from "../engine/parts.js";
import type { Check, Condition, Config, Feature, PlainResolution, Resolution, Segment } from "../engine/types.js";
import { MB } from "../format/limits.js";
import { patternSize } from "../format/patterns.js";
import type { Json } from "../support/json.js";

/** In bytes. */
export const CONFIG_CACHE_SIZE = 128 * MB;

const BYTES = {
  character: 4,
  listItem: 16,
  property: 100,
  container: 64,
  targeting: 3000,
  share: 200,
  step: 600,
  condition: 2400,
  value: 60,
  pattern: 4000,
  patternStep: 250,
};

function sum<Item>(items: readonly Item[], bytesOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + bytesOf(item), 0);
}

function jsonBytes(value: Json): number {
  if (typeof value !== "object" || value === null) return 0;
  const items = Array.isArray(value) ? value : Object.values(value);
  return BYTES.container + items.length * (items === value ? BYTES.listItem : BYTES.property) + sum(items, jsonBytes);
}

function stepBytes(resolution: PlainResolution): number {
  // An override is held twice: as written, and frozen.
  if (resolution.type === "variant") return BYTES.share + 2 * jsonBytes(resolution.variant);
  return BYTES.share * (resolution.type === "distribution" ? resolution.distribution.filter(Boolean).length : 1);
}

function resolutionBytes(resolution: Resolution): number {
  if (resolution.type !== "schedule") return stepBytes(resolution);
  return sum(stepsOf(resolution), (step) => BYTES.step + stepBytes(step));
}

function conditionBytes({ operator, values }: Condition): number {
  if (OPERATORS[operator].kind !== "pattern")
    return BYTES.condition + sum(values, (value) => BYTES.value + jsonBytes(value));
  return BYTES.condition + sum(values, (value) => BYTES.pattern + patternSize(String(value)) * BYTES.patternStep);
}

function featureBytes({ variants, targeting }: Feature): number {
  const inEnvironments = sum(
    Object.values(targeting),
    ({ resolution, rules }) =>
      BYTES.targeting +
      resolutionBytes(resolution) +
      sum(rules, (rule) => resolutionBytes(rule.resolution) + sum(conditionsOf(rule), conditionBytes)),
  );
  return jsonBytes(variants) + inEnvironments;
}

const segmentBytes = ({ rules }: Segment) => BYTES.targeting + sum(rules.flatMap(conditionsOf), conditionBytes);

const checkBytes = ({ when = [], context = {}, serves }: Check) =>
  BYTES.targeting + sum(when, conditionBytes) + jsonBytes(context) + jsonBytes(serves);

/** A config that would fill the cache is still kept, alone, or it would be read again for every request. */
export function footprintOf({ features, segments = {}, checks = [] }: Config, characters: number): number {
  const parts =
    sum(Object.values(features), featureBytes) + sum(Object.values(segments), segmentBytes) + sum(checks, checkBytes);
  return Math.min(CONFIG_CACHE_SIZE, characters * BYTES.character + parts);
}
