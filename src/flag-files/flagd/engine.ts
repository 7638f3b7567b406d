// Every use of @openfeature/flagd-core. Rules are interpreted, so a reader's file never becomes JavaScript.

import { createRequire } from "node:module";
import type { EvaluationContext, FlagValueType } from "@openfeature/core";
import { FeatureFlag, FlagdCore, MemoryStorage } from "@openfeature/flagd-core";
import type { Context, Variant } from "../../engine/types.js";
import type { Path } from "../../format/errors.js";
import type { Scalar } from "../../support/json.js";
import { isRecord, mapRecord, own } from "../../support/records.js";
import { shorten } from "../../support/words.js";
import { UnreadableFlag } from "./evaluators.js";
import { nameRead, TIMESTAMP } from "./expressions.js";

const { version } = createRequire(import.meta.url)("@openfeature/flagd-core/package.json") as { version: string };
export const ENGINE = `@openfeature/flagd-core ${version}`;

const OPTIONS = { disableDynamicCodeGeneration: true };
const SILENT = { error() {}, warn() {}, info() {}, debug() {} };
const NO_VALUE = {};

/** flagd-core overwrites `$flagd.timestamp` with its clock's, so rules are made to read the instant under this name. */
const TIME = "$flagd-time";
const EDGE = "$flagd-edge";
/** The total weight of a split that is asked where a user falls. */
const RULER = 2 ** 30;

export interface FlagdResult {
  value?: Variant | undefined;
  variantName?: string | undefined;
  reason: string;
  error?: string | undefined;
  errorCode?: string | undefined;
}

/** `context` is in flagd's shape. */
type Ask<Result> = (context: Context, at: number) => Result;

function withOwnTime(rule: unknown): unknown {
  if (nameRead(rule) === TIMESTAMP) return { var: TIME };
  if (Array.isArray(rule)) return rule.map(withOwnTime);
  return isRecord(rule) ? mapRecord(rule, withOwnTime) : rule;
}

const timed = (context: Context, at: number) => ({ ...context, [TIME]: Math.floor(at / 1000) }) as EvaluationContext;

const fileOf = (key: string, definition: unknown) => JSON.stringify({ flags: { [key]: definition } });

/** A definition as the engine loads it. It writes evaluators out all through a file, and shows us a flag's metadata. */
export function withEvaluators(definition: unknown, $evaluators: Record<string, unknown>): unknown {
  if (Object.keys($evaluators).length === 0) return definition;
  const storage = new MemoryStorage(SILENT, OPTIONS);
  const carrier = { state: "ENABLED", variants: {}, metadata: { definition } };
  storage.setConfigurations(JSON.stringify({ flags: { carrier }, $evaluators }));
  return storage.getFlag("carrier")?.metadata.definition;
}

/** The type that a program would ask for. A variant of any other is an error. */
export function typeOf(variants: Record<string, unknown>, defaultVariant: unknown): FlagValueType {
  return typeof (own(variants, String(defaultVariant)) ?? Object.values(variants)[0]) as FlagValueType;
}

/** One flag at a time, since the engine refuses a whole file for one bad flag. Throws UnreadableFlag. */
export function loadFlag(key: string, definition: unknown): Ask<FlagdResult> {
  const core = new FlagdCore(undefined, SILENT, OPTIONS);
  try {
    const flag = isRecord(definition) ? { ...definition, targeting: withOwnTime(definition.targeting) } : definition;
    core.setConfigurations(fileOf(key, flag));
  } catch (error) {
    const { message } = ((error as Error).cause ?? error) as Error;
    const hasVariants = isRecord(definition) && isRecord(definition.variants);
    const hint = message.startsWith("Invalid flag state") ? ' "state" must be ENABLED or DISABLED.' : "";
    throw new UnreadableFlag(
      hasVariants ? `${shorten(message.replace(/ \{\}$/, ""), 200)}.${hint}` : 'It needs "variants".',
    );
  }
  const { variants, defaultVariant = "" } = core.getFlag(key) as FeatureFlag;
  const type = typeOf(Object.fromEntries(variants), defaultVariant);
  // The engine only logs why a rule failed, and for a value of the wrong type it has no words.
  let logged = "";
  const logger = {
    ...SILENT,
    debug(line: unknown) {
      logged = String(line);
    },
  };
  return (context, at) => {
    logged = "";
    const {
      value,
      variant,
      reason = "",
      errorMessage,
      errorCode,
    } = core.resolve(type, key, NO_VALUE, timed(context, at), logger);
    const cause = errorMessage && logged.startsWith(errorMessage) ? logged : errorMessage;
    return {
      value: value === NO_VALUE ? undefined : ((value as Variant) ?? undefined),
      variantName: variant,
      reason,
      errorCode,
      error: cause?.replace(/: undefined$/, ": a value has the wrong type for its operator"),
    };
  };
}

export interface SchemaFault {
  path: Path;
  keyword: string;
  message: string;
  params: { pattern?: string; allowedValues?: unknown[]; additionalProperty?: string };
}

/** Where a flag departs from flagd's JSON Schema. The engine serves such a flag unless it is asked to be strict. */
export function schemaFault(key: string, definition: unknown): SchemaFault | undefined {
  try {
    new MemoryStorage(SILENT, OPTIONS).setConfigurations(fileOf(key, definition), true);
    return undefined;
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes("[")) return undefined;
    // It lists a fault for every form that the flag might have had. The deepest is the nearest to what was meant.
    const faults: (SchemaFault & { instancePath: string })[] = JSON.parse(message.slice(message.indexOf("[")));
    const deepest = faults.reduce((a, b) =>
      b.instancePath.split("/").length > a.instancePath.split("/").length ? b : a,
    );
    const steps = deepest.instancePath.split("/").slice(3);
    return {
      ...deepest,
      path: steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~"))),
    };
  }
}

/** Asks the engine about one part of a flag's rules. The answer is undefined where the part fails. */
export function loadCondition(key: string, condition: unknown): Ask<boolean | undefined> {
  let flag: FeatureFlag | undefined;
  return (context, at) => {
    if (!flag) {
      const targeting = { if: [withOwnTime(condition), "yes", "no"] } as unknown as string;
      const variants = { yes: true, no: false };
      flag = new FeatureFlag(key, { state: "ENABLED", variants, defaultVariant: "no", targeting }, SILENT, OPTIONS);
    }
    return flag.evaluate(timed(context, at)).value as boolean | undefined;
  };
}

/** What a weight that reads only the time comes to. The engine gives us no numbers, so it is asked by halves. */
export function weightAt(key: string, weight: unknown, at: number): number | undefined {
  const [isBelow, isEqual] = ["<", "==="].map((name) => loadCondition(key, { [name]: [weight, { var: EDGE }] }));
  let low = -(2 ** 40);
  for (let step = 2 ** 40; step >= 1; step /= 2) if (!isBelow?.({ [EDGE]: low + step }, at)) low += step;
  return isEqual?.({ [EDGE]: low }, at) ? low : undefined;
}

export const isVersion = (value: Scalar) => loadCondition("", { sem_ver: [value, "=", value] })({}, 0) === true;

function isOperator(name: string): boolean {
  const targeting = { [name]: [] } as unknown as string;
  const flag = new FeatureFlag("", { state: "ENABLED", variants: {}, defaultVariant: "", targeting }, SILENT, OPTIONS);
  return flag.evaluate({}).errorCode !== "PARSE_ERROR";
}

/** Like the engine, this looks only at the first key of each object. */
export function unknownOperatorIn(rule: unknown, path: Path = []): { name: string; path: Path } | undefined {
  const parts = Array.isArray(rule) ? [...rule.entries()] : isRecord(rule) ? Object.entries(rule).slice(0, 1) : [];
  for (const [step, part] of parts) {
    if (typeof step === "string" && !isOperator(step)) return { name: step, path: [...path, step] };
    const found = unknownOperatorIn(part, [...path, step]);
    if (found) return found;
  }
  return undefined;
}

/** Asks the engine whether a split by this subject places a user below an edge, from 0 to 1. */
export function loadRuler(key: string, subject: unknown[]): (context: Context, edge: number) => boolean {
  const ask = loadCondition(key, {
    fractional: [...subject, [true, { var: EDGE }], [false, { "-": [RULER, { var: EDGE }] }]],
  });
  return (context, edge) => ask({ ...context, [EDGE]: Math.round(edge * RULER) }, 0) === true;
}
