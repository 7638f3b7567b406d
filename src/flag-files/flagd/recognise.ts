// How a flagd file is told from one of ours. This loads neither the YAML parser nor the engine.
import { ConfigError } from "../../format/errors.js";
import { parseJsonText } from "../../format/json-text.js";
import { hasOurKeys, outlineOfYaml } from "../../format/yaml-outline.js";
import { isRecord } from "../../support/records.js";

export const MAY_BE_FLAGD = /\b(?:flags|flagSpec|featureFlagSpec)["']?\s*:/;
export const STARTS_AS_JSON = /^\s*(?:\{|\/[/*])/;
const HAS_FLAGD_STATE = /"state"\s*:\s*"(?:EN|DIS)ABLED"/;
const HAS_FLAGD_KIND = /\bkind["']?: +["']?FeatureFlag/;
/** Tells one of our configs that has lost its first bracket from YAML. */
const HAS_OUR_PARTS = /\b(?:features|environments)["']?\s*:\s*\{/;

/** `{flags: {variants: […]}}` is one of our own flags, under the key "flags". */
function isFlagSet(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value) || "features" in value || "environments" in value) return false;
  return Array.isArray(value.flags) || (isRecord(value.flags) && !Array.isArray(value.flags.variants));
}

export function flagSetsIn(value: unknown, isListed = false): Record<string, unknown>[] {
  if (isFlagSet(value)) return [value];
  if (!isRecord(value) || typeof value.kind !== "string") return [];
  if (Array.isArray(value.items) && !isListed) return value.items.flatMap((item) => flagSetsIn(item, true));
  if (!value.kind.startsWith("FeatureFlag") || !isRecord(value.spec)) return [];
  // The operator's first versions held the flags as JSON text.
  const spec = value.spec.flagSpec ?? value.spec.featureFlagSpec;
  return [typeof spec === "string" ? parseJsonText(spec) : spec].filter(isFlagSet);
}

export function looksLikeFlagdYaml(text: string): boolean {
  const outline = outlineOfYaml(text);
  if (!outline) return !HAS_OUR_PARTS.test(text);
  if (HAS_FLAGD_KIND.test(text)) return true;
  // A slip in indenting can hide "flags", so its flags count too.
  return (
    !hasOurKeys(outline) &&
    (outline.keys.includes("flags") || (outline.kinds.length === 0 && /\bdefaultVariant:/.test(text)))
  );
}

/** YAML is not parsed here. A flagd file with a fault in it counts too, and reading it will name the fault. */
export async function looksLikeFlagd(text: string, parseJson: () => Promise<unknown>): Promise<boolean> {
  if (!MAY_BE_FLAGD.test(text)) return false;
  if (!STARTS_AS_JSON.test(text)) return looksLikeFlagdYaml(text);
  try {
    return flagSetsIn(await parseJson()).length > 0;
  } catch (error) {
    if (error instanceof ConfigError) return HAS_FLAGD_STATE.test(text) && !HAS_OUR_PARTS.test(text);
    throw error;
  }
}
