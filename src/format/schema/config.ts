import { conditionsOf } from "../../engine/conditions.js";
import { OPERATORS } from "../../engine/operators.js";
import type { Config, Environment, Feature } from "../../engine/types.js";
import { isRecord, mapRecord, orderedRecord, own, reuse, sameJson } from "../../support/records.js";
import { CONFIG_TOO_LARGE, ConfigError, configProblem, type Path } from "../errors.js";
import { CONFIG_LIMITS, exceedsBytes } from "../limits.js";
import { patternSize } from "../patterns.js";
import { Checker } from "./checker.js";
import { readFeature } from "./feature.js";
import * as fields from "./fields.js";
import * as shapes from "./shapes.js";

const CONFIG_PROPERTIES = shapes.propertiesOf(shapes.config);

function readEntries(check: Checker, raw: unknown, name: "environments" | "features") {
  if (!isRecord(raw)) {
    const example = name === "environments" ? '{"production": {}}' : "{}";
    return check.report(
      [name],
      `${raw === undefined ? "This is missing. " : ""}Write "${name}" as an object by key, such as ${example}.`,
    );
  }
  const entries = Object.entries(raw);
  if (!check.withinLimit(entries.length, [name], name, CONFIG_LIMITS[name])) return undefined;
  for (const [key] of entries) check.field(fields.key, key, [name, key]);
  return entries;
}

function readEnvironment(check: Checker, raw: unknown, key: string): Environment {
  const path: Path = ["environments", key];
  const environment = check.object(raw, path, "an environment", shapes.propertiesOf(shapes.environment));
  return {
    name: check.field(fields.optionalText, environment?.name, [...path, "name"]) || key,
    description: check.field(fields.optionalText, environment?.description, [...path, "description"]) ?? "",
  };
}

function patternSizeOf(feature: Feature): number {
  let size = 0;
  for (const { operator, values } of Object.values(feature.targeting).flatMap(({ rules }) =>
    rules.flatMap(conditionsOf),
  )) {
    if (OPERATORS[operator].kind === "pattern") for (const value of values) size += patternSize(String(value));
  }
  return size;
}

function sharedFeature(before: Feature | undefined, feature: Feature): Feature {
  if (!before || before === feature) return feature;
  const targeting = mapRecord(feature.targeting, (entry, key) => reuse(own(before.targeting, key), entry));
  return reuse(before, { ...feature, variants: reuse(before.variants, feature.variants), targeting });
}

/** `config`, with the objects of `previous` for the features, variants and targeting that are written alike. */
export function sharingWith(previous: Config | undefined, config: Config): Config {
  if (!previous) return config;
  const features = mapRecord(config.features, (feature, key) => sharedFeature(own(previous.features, key), feature));
  return { ...config, features };
}

/**
 * Validates `raw` and returns it in canonical form, or throws a ConfigError with every problem.
 * Whatever is equal to its part of `previous`, a config already validated, is returned as that same object.
 */
export function readConfig(raw: unknown, previous?: Config): Config {
  const check = new Checker();
  const source = check.object(raw, [], "the config", CONFIG_PROPERTIES);
  if (!source) throw new ConfigError(check.issues);
  check.field(fields.optionalText, source.$schema, ["$schema"]);
  const stamps = Object.entries({
    email: check.field(fields.optionalText, source.email, ["email"]),
    version: check.field(fields.version, source.version, ["version"]),
    createdAt: check.field(fields.optionalText, source.createdAt, ["createdAt"]),
    updatedAt: check.field(fields.optionalText, source.updatedAt, ["updatedAt"]),
  }).filter(([, value]) => value !== undefined);

  const environments = readEntries(check, source.environments, "environments")?.map(
    ([key, environment]) => [key, readEnvironment(check, environment, key)] as const,
  );
  const environmentKeys = environments?.map(([key]) => key);
  const known = previous && sameJson(Object.keys(previous.environments), environmentKeys) ? previous.features : {};

  const features: [string, Feature][] = [];
  const changed: [position: number, key: string, raw: unknown][] = [];
  for (const [position, [key, item]] of (readEntries(check, source.features, "features") ?? []).entries()) {
    const before = own(known, key);
    if (before && before === item) {
      check.affordPattern(patternSizeOf(before), ["features", key]);
      features[position] = [key, before];
    } else changed.push([position, key, item]);
  }
  // Changed features come last, so that the limit on patterns is reported where the reader is typing.
  for (const [position, key, item] of changed) {
    const feature = readFeature(check, item, ["features", key], environmentKeys);
    if (feature) features[position] = [key, feature];
  }
  if (check.issues.length > 0 || !environments) throw new ConfigError(check.issues);

  const config = {
    ...Object.fromEntries(stamps),
    environments: orderedRecord(environments),
    features: orderedRecord(features),
  };
  if (exceedsBytes(JSON.stringify(config), CONFIG_LIMITS.bytes)) throw configProblem(CONFIG_TOO_LARGE);
  return sharingWith(previous, config);
}
