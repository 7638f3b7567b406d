import { CONFIG_TOO_LARGE, configProblem } from "./errors.js";
import { parseJsonText } from "./json-text.js";
import { CONFIG_LIMITS, exceedsBytes } from "./limits.js";
import { isRecord } from "./records.js";
import { readConfig } from "./schema/config.js";
import type { Config } from "./types.js";
import { finish } from "./work.js";

/** Text to a value that has yet to be validated. */
export function parseConfigText(text: string): unknown {
  if (exceedsBytes(text, CONFIG_LIMITS.bytes)) throw configProblem(CONFIG_TOO_LARGE);
  return parseJsonText(text);
}

/** Reads a config from an object, or from JSON or JSON5 text. Throws a ConfigError that lists every problem. */
export function parseConfig(source: unknown): Config {
  return finish(readConfig(typeof source === "string" ? parseConfigText(source) : source));
}

const isContainer = (value: unknown) => typeof value === "object" && value !== null;
/** Deeper than a rule's conditions there are only variants' insides, which could indent without bound. */
const DEEPEST_INDENT = 18;

/** Indented JSON with short lists and short flat objects on one line. */
export function formatJson(value: unknown, indent = ""): string {
  if (indent.length > DEEPEST_INDENT || !isContainer(value)) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    const line = value.some(isContainer) ? undefined : value.map((item) => JSON.stringify(item)).join(", ");
    if (line !== undefined && line.length < 100) return `[${line}]`;
    return `[\n${value.map((item) => inner + formatJson(item, inner)).join(",\n")}\n${indent}]`;
  }
  const entries = Object.entries(value);
  if (entries.length === 0) return "{}";
  const lines = entries.map(([key, item]) => `${JSON.stringify(key)}: ${formatJson(item, inner)}`);
  const isFlat =
    indent !== "" && !entries.some(([, item]) => isRecord(item)) && !lines.some((line) => line.includes("\n"));
  if (isFlat && lines.join().length < 80) return `{ ${lines.join(", ")} }`;
  return `{\n${inner}${lines.join(`,\n${inner}`)}\n${indent}}`;
}

/** The config as a file. Indentation is dropped if it alone would make the file too large to read back. */
export function formatConfig(config: Config): string {
  const readable = `${formatJson(config)}\n`;
  return exceedsBytes(readable, CONFIG_LIMITS.bytes) ? JSON.stringify(config) : readable;
}
