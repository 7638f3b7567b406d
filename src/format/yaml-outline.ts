// What a YAML file is, told from its lines without parsing it, so that a server's own thread may ask.
import { listWords, quote } from "../support/words.js";

const FIRST_CONTENT = /^(?![ \t]*(?:#|$)|%|---(?:[ \t]+(?:#.*)?)?$).+/m;
const KEY = String.raw`["']?([\p{L}\d_$][\p{L}\d_$./ -]{0,99})["']?:(?=\s|$)`;
const ENTRY = new RegExp(`^( {0,20})(?:(- )|${KEY})`, "u");

export interface YamlOutline {
  /** Those at the top level of any of its documents. A list has none. */
  keys: string[];
  /** Of the Kubernetes resources among its documents. */
  kinds: string[];
}

/** JSON that has lost its first bracket starts as YAML does. */
function isJsonFragment(text: string, firstLine: string): boolean {
  if (/[,{[]$/.test(firstLine.split(" //")[0]?.trimEnd() ?? "")) return true;
  if (!text.trimEnd().endsWith("}")) return false;
  return /^\s*["']/.test(firstLine) || text.split("}").length > text.split("{").length;
}

/** Undefined for text that does not look like YAML. */
export function outlineOfYaml(source: string): YamlOutline | undefined {
  const text = source.replace(/^\uFEFF/, "");
  const firstLine = FIRST_CONTENT.exec(text)?.[0] ?? "";
  const [entry, indent, dash] = ENTRY.exec(firstLine) ?? [];
  if (!entry || isJsonFragment(text, firstLine)) return undefined;
  const named = (pattern: string) => {
    const names = new Set<string>();
    if (!dash) for (const [, name = ""] of text.matchAll(new RegExp(`^${indent}${pattern}`, "gmu"))) names.add(name);
    return [...names];
  };
  const keys = named(KEY);
  return { keys, kinds: keys.includes("apiVersion") ? named(String.raw`kind: +["']?(\w{1,63})`) : [] };
}

export const hasOurKeys = ({ keys }: YamlOutline) => keys.includes("features") || keys.includes("environments");

/** What the file is, and what it lacks to be a file of flags. */
export function describeYaml(outline: YamlOutline): string {
  const { keys, kinds } = outline;
  if (kinds.length > 0) {
    const what = `This is YAML for a Kubernetes ${listWords(kinds, "and", 4)}, not a config.`;
    return `${what} A flagd file of that kind needs a FeatureFlag resource, with its flags under spec.flagSpec.flags, or a ConfigMap with a flagd document in its data.`;
  }
  if (hasOurKeys(outline))
    return "This looks like a config written as YAML. A config is JSON or JSON5, so convert it to one of those.";
  if (keys.includes("flags"))
    return 'This is YAML, and a config is JSON or JSON5. As a flagd file, it needs a map or a list under "flags".';
  const what =
    keys.length > 0 ? `YAML that starts with ${listWords(keys.slice(0, 4).map(quote), "and")}` : "a YAML list";
  return `This is ${what}, not a file of flags. A flagd or LaunchDarkly file has "flags" at its top level, and a config is JSON or JSON5 with "features".`;
}
