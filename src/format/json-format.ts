import { isRecord } from "../support/records.js";

/** Deeper than a rule's conditions and steps there are only variants' insides, which could indent without bound. */
const DEEPEST_INDENT = 18;
/** Laying out is slow next to `JSON.stringify`, and nobody reads further than this. The rest is written compactly. */
const MOST_LAID_OUT = 40_000;

const isContainer = (value: unknown) => typeof value === "object" && value !== null;

/** Indented JSON with short lists and short flat objects on one line. */
export function formatJson(root: unknown): string {
  let valuesLeft = MOST_LAID_OUT;

  function list(items: unknown[], indent: string): string {
    const inner = `${indent}  `;
    const texts = items.map((item) => format(item, inner));
    const line = items.length < 50 && !items.some(isContainer) ? texts.join(", ") : undefined;
    if (line !== undefined && line.length < 100) return `[${line}]`;
    return `[\n${inner}${texts.join(`,\n${inner}`)}\n${indent}]`;
  }

  function record(entries: [string, unknown][], indent: string): string {
    if (entries.length === 0) return "{}";
    const inner = `${indent}  `;
    const lines = entries.map(([key, item]) => `${JSON.stringify(key)}: ${format(item, inner)}`);
    const isShort = lines.reduce((length, line) => length + line.length + 1, 0) <= 80;
    const isFlat = indent !== "" && !entries.some(([, item]) => isRecord(item));
    if (isShort && isFlat && !lines.join().includes("\n")) return `{ ${lines.join(", ")} }`;
    return `{\n${inner}${lines.join(`,\n${inner}`)}\n${indent}}`;
  }

  function format(value: unknown, indent: string): string {
    if (!isContainer(value) || indent.length > DEEPEST_INDENT || valuesLeft < 0) return JSON.stringify(value);
    valuesLeft -= (Array.isArray(value) ? value : Object.keys(value)).length;
    if (valuesLeft < 0) return JSON.stringify(value);
    return Array.isArray(value) ? list(value, indent) : record(Object.entries(value), indent);
  }

  return format(root, "");
}
