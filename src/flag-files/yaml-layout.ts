// Where each value of a YAML document is written. What an alias or a merge stands for is placed at its anchor.
import { isAlias, isMap, isScalar, isSeq, type ParsedNode } from "yaml";
import type { Layout } from "../format/layout.js";

/** A value with neither quotes nor a tag, whose type is up to the reader. */
export interface Unquoted {
  source: string;
  value: unknown;
  offset: number;
}

export interface YamlLayout extends Layout {
  parts?: Map<string, YamlLayout> | YamlLayout[];
  unquotedKey?: Unquoted | undefined;
  unquoted?: Unquoted | undefined;
}

/** For a document whose values have been read, so its aliases and merges are sound. */
export function layoutOfYaml(contents: ParsedNode | null): YamlLayout {
  const anchors = new Map<string, YamlLayout>();

  function layoutOf(node: ParsedNode | null): YamlLayout {
    const offset = node?.range[0] ?? 0;
    if (isAlias(node)) return { start: offset, ...anchors.get(node.source), offset };
    const layout: YamlLayout = { offset, start: offset };
    if (node?.anchor) anchors.set(node.anchor, layout);
    if (isSeq(node)) layout.parts = node.items.map(layoutOf);
    if (isScalar(node) && node.type === "PLAIN" && !node.tag)
      layout.unquoted = { source: node.source, value: node.value, offset };
    if (!isMap(node)) return layout;
    const parts = new Map<string, YamlLayout>();
    layout.parts = parts;
    for (const pair of node.items) {
      const [key, content] = [layoutOf(pair.key), layoutOf(pair.value)];
      const name = isScalar(pair.key) ? pair.key.value : key.unquoted?.value;
      if (typeof name !== "symbol")
        parts.set(String(name ?? ""), { ...content, offset: key.offset, unquotedKey: key.unquoted });
      else
        for (const { parts: merged = [] } of Array.isArray(content.parts) ? content.parts : [content])
          for (const [each, part] of merged.entries()) if (!parts.has(String(each))) parts.set(String(each), part);
    }
    return layout;
  }

  return layoutOf(contents);
}
