// Finds flagd's flags in JSON or YAML, bare or inside Kubernetes resources.
import { ConfigError, configProblem, type Issue } from "../../format/errors.js";
import { parseJsonText } from "../../format/json-text.js";
import { CONFIG_LIMITS, exceedsBytes, MB } from "../../format/limits.js";
import { isRecord } from "../../support/records.js";
import { quote } from "../../support/words.js";
import { parseYaml } from "../yaml.js";
import { flagSetsIn, looksLikeFlagdYaml, STARTS_AS_JSON } from "./recognise.js";

export interface FlagdEntry {
  key: string;
  definition: unknown;
  /** Those of the document that the flag is in. */
  evaluators: Record<string, unknown>;
}

export interface FlagdDocument {
  entries: FlagdEntry[];
  /** Entries that were left out. */
  problems: Issue[];
}

/** A fault in text that is not meant as flagd's YAML is left to the reader of configs, which says what the text is. */
function parseAsYaml(text: string): unknown[] {
  try {
    return parseYaml(text);
  } catch (error) {
    if (error instanceof ConfigError && !looksLikeFlagdYaml(text)) return [];
    throw error;
  }
}

function parse(text: string): unknown[] {
  if (!STARTS_AS_JSON.test(text)) return parseAsYaml(text);
  try {
    return [JSON.parse(text)];
  } catch {
    if (flagSetsIn(parseJsonText(text)).length === 0) return [];
    throw configProblem(
      "flagd reads JSON and not JSON5. Quote every name, and remove NaN, Infinity, comments and trailing commas.",
    );
  }
}

/** flagd-core would call the entries of a list "0" and "1", and hash those names in its splits. */
function keyedEntries(flags: unknown, problems: Issue[]): [string, unknown][] {
  if (!Array.isArray(flags)) return Object.entries(flags as object);
  return flags.flatMap((item, position): [string, unknown][] => {
    if (isRecord(item) && typeof item.key === "string" && item.key !== "") {
      const { key, ...definition } = item;
      return [[key, definition]];
    }
    problems.push({ path: `flags[${position}]`, message: 'A flag in a list needs a "key", so this one is left out.' });
    return [];
  });
}

/** Undefined for text that holds no flagd flags. Throws a ConfigError. */
export function readFlagdDocument(text: string): FlagdDocument | undefined {
  if (exceedsBytes(text, CONFIG_LIMITS.bytes))
    throw configProblem(`The file is over the limit of ${CONFIG_LIMITS.bytes / MB} MB. Remove flags, rules or values.`);
  const sets = parse(text.replace(/^\uFEFF/, "")).flatMap((value) => flagSetsIn(value));
  if (sets.length === 0) return undefined;
  const entries = new Map<string, FlagdEntry>();
  const problems: Issue[] = [];
  for (const { flags, $evaluators } of sets) {
    for (const [key, definition] of keyedEntries(flags, problems)) {
      if (entries.has(key))
        problems.push({ path: "flags", message: `${quote(key)} is defined twice. The last one is used.` });
      entries.set(key, { key, definition, evaluators: isRecord($evaluators) ? $evaluators : {} });
    }
  }
  return { entries: [...entries.values()], problems };
}
