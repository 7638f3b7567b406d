import { withTargetingKey } from "../analysis/population.js";
import { positionOf } from "../analysis/reasons.js";
import { variantLabel } from "../analysis/sentences.js";
import { createEvaluator } from "../engine/evaluator.js";
import type { Context, Explanation } from "../engine/types.js";
import { readContextText } from "../importing/context-text.js";
import { FileError } from "../importing/errors.js";
import { assertDefined, own } from "../support/records.js";
import { listWords, quote } from "../support/words.js";
import { readArguments, readAt } from "./arguments.js";
import { InputError, UsageError } from "./errors.js";
import { explanationLines } from "./explanation.js";
import { loadConfig, loadUsers, USERS_OPTIONS } from "./inputs.js";
import { print } from "./output.js";

const OPTIONS = {
  ...USERS_OPTIONS,
  env: { type: "string" },
  context: { type: "string" },
  feature: { type: "string" },
  at: { type: "string" },
  explain: { type: "boolean" },
  json: { type: "boolean" },
} as const;

interface Row {
  key: unknown;
  feature: string;
  explanation: Explanation;
}

function requireKnown(what: string, key: string, known: Record<string, unknown>): void {
  if (own(known, key)) return;
  throw new InputError(
    `There is no ${what} ${quote(key)}. The config has ${listWords(Object.keys(known), "and", 15) || "none"}.`,
  );
}

function readContext(text: string): Context {
  try {
    return readContextText(text);
  } catch (error) {
    throw error instanceof FileError ? new InputError(`--context: ${error.message}`) : error;
  }
}

function* asJson(rows: Iterable<Row>, withTrace: boolean): Generator<string> {
  for (const { key, feature, explanation } of rows) {
    const { variant, reason, ruleIndex } = explanation;
    yield JSON.stringify({ key, feature, variant, reason, ruleIndex, ...(withTrace && explanation) });
  }
}

function* asExplanations(rows: Iterable<Row>): Generator<string> {
  for (const { key, feature, explanation } of rows) {
    yield* explanationLines(key, feature, explanation);
    yield "";
  }
}

/** Goes through the rows twice, first for the widths, so that they are never all in memory. */
function* asTable(rows: () => Iterable<Row>): Generator<string> {
  function* cells() {
    yield ["KEY", "FLAG", "VARIANT", "WHY"];
    for (const { key, feature, explanation } of rows()) {
      const { ruleIndex, step, bucket } = explanation;
      const why =
        (ruleIndex > 0 ? `rule ${ruleIndex}` : "default") +
        (step ? `, step ${step}` : "") +
        (bucket === undefined ? "" : `, position ${positionOf(bucket)}`);
      yield [String(key), feature, variantLabel(explanation), why];
    }
  }
  let widths = [0, 0, 0];
  for (const row of cells()) widths = widths.map((width, column) => Math.max(width, assertDefined(row[column]).length));
  for (const row of cells()) yield row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, OPTIONS, ["CONFIG"]);
  const { env, users, context, feature } = values;
  if (env === undefined) throw new UsageError("--env is missing.");
  if ((users === undefined) === (context === undefined))
    throw new UsageError("Give either --users FILE or --context JSON.");
  const at = readAt(values.at) ?? Date.now();

  const config = await loadConfig(assertDefined(positionals[0]));
  requireKnown("environment", env, config.environments);
  if (feature !== undefined) requireKnown("flag", feature, config.features);
  const contexts = users === undefined ? [readContext(assertDefined(context))] : await loadUsers(users, config, values);
  const evaluator = createEvaluator(config, { now: () => at });
  const features = feature === undefined ? Object.keys(config.features) : [feature];
  const rows = function* (): Generator<Row> {
    for (const each of contexts.map(withTargetingKey)) {
      for (const feature of features)
        yield { key: each.key, feature, explanation: evaluator.explain(feature, env, each) as Explanation };
    }
  };
  await print(
    values.json ? asJson(rows(), values.explain ?? false) : values.explain ? asExplanations(rows()) : asTable(rows),
  );
  return 0;
}
