// Every use of @openfeature/flagd-core. Rules are interpreted, so a reader's file never becomes JavaScript.
import { createRequire } from "node:module";
import type { EvaluationContext, FlagValueType } from "@openfeature/core";
import { FeatureFlag, FlagdCore, MemoryStorage } from "@openfeature/flagd-core";
import type { Context, Variant } from "../../engine/types.js";
import { isRecord } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import { UnreadableFlag } from "./evaluators.js";

const { version } = createRequire(import.meta.url)("@openfeature/flagd-core/package.json") as { version: string };
export const ENGINE = `@openfeature/flagd-core ${version}`;

const OPTIONS = { disableDynamicCodeGeneration: true };
const SILENT = { error() {}, warn() {}, info() {}, debug() {} };
const NO_VALUE = {};

export interface FlagdResult {
  value: Variant | undefined;
  variantName: string | undefined;
  reason: string;
  error: string | undefined;
}

const fileOf = (key: string, definition: unknown, $evaluators: unknown) =>
  JSON.stringify({ flags: { [key]: definition }, $evaluators });

/** One flag at a time, since the engine refuses a whole file for one bad flag. Throws UnreadableFlag. */
export function loadFlag(key: string, definition: unknown, evaluators: unknown): (context: Context) => FlagdResult {
  const core = new FlagdCore(undefined, SILENT, OPTIONS);
  try {
    core.setConfigurations(fileOf(key, definition, evaluators));
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error;
    const hasVariants = isRecord(definition) && isRecord(definition.variants);
    const hint = message.startsWith("Invalid flag state") ? ' "state" must be ENABLED or DISABLED.' : "";
    throw new UnreadableFlag(
      hasVariants ? `${shorten(message.replace(/ \{\}$/, ""), 200)}.${hint}` : 'It needs "variants".',
    );
  }
  const { variants, defaultVariant = "" } = core.getFlag(key) as FeatureFlag;
  const type = typeof (variants.get(defaultVariant) ?? [...variants.values()][0]) as FlagValueType;
  // The engine only logs why a rule failed, and for a value of the wrong type it has no words.
  let logged = "";
  const logger = {
    ...SILENT,
    debug(line: unknown) {
      logged = String(line);
    },
  };
  return (context) => {
    logged = "";
    const {
      value,
      variant,
      reason = "",
      errorMessage,
    } = core.resolve(type, key, NO_VALUE, context as EvaluationContext, logger);
    const cause = errorMessage && logged.startsWith(errorMessage) ? logged : errorMessage;
    return {
      value: value === NO_VALUE ? undefined : ((value as Variant) ?? undefined),
      variantName: variant,
      reason,
      error: cause?.replace(/: undefined$/, ": a value has the wrong type for its operator"),
    };
  };
}

/** Where a flag departs from flagd's JSON Schema. The engine serves such a flag unless it is asked to be strict. */
export function schemaFault(key: string, definition: unknown): { path: string[]; message: string } | undefined {
  try {
    new MemoryStorage(SILENT, OPTIONS).setConfigurations(fileOf(key, definition, undefined), true);
    return undefined;
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes("[")) return undefined;
    // It lists a fault for every form that the flag might have had. The deepest is the nearest to what was meant.
    const faults: { instancePath: string; message: string }[] = JSON.parse(message.slice(message.indexOf("[")));
    const deepest = faults.reduce((a, b) =>
      b.instancePath.split("/").length > a.instancePath.split("/").length ? b : a,
    );
    return { path: deepest.instancePath.split("/").slice(3), message: deepest.message };
  }
}

/** Asks the engine about one part of a flag's rules. The answer is undefined where the part fails. */
export function loadCondition(key: string, condition: unknown): (context: Context) => boolean | undefined {
  const targeting = { if: [condition, "yes", "no"] } as unknown as string;
  const flag = new FeatureFlag(
    key,
    { state: "ENABLED", variants: { yes: true, no: false }, defaultVariant: "no", targeting },
    SILENT,
    OPTIONS,
  );
  return (context) => flag.evaluate(context as EvaluationContext).value as boolean | undefined;
}
