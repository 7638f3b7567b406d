import { ConfigFile } from "../analysis/files/config-file.js";
import type { Scope } from "../analysis/files/flag-pair.js";
import { withTargetingKey } from "../analysis/population.js";
import { positionOf } from "../analysis/reasons.js";
import { SEARCH_STEPS, Search } from "../analysis/search/search.js";
import { variantLabel } from "../analysis/sentences.js";
import { createEvaluator } from "../engine/evaluator.js";
import type { Config, Context, Explanation } from "../engine/types.js";
import { readContextText } from "../importing/context-text.js";
import { FileError } from "../importing/errors.js";
import { inputsUsedBy } from "../importing/users/inputs.js";
import { examplesOf } from "../population/examples.js";
import { assertDefined } from "../support/records.js";
import { finish } from "../support/work.js";
import { readArguments, readAt, requireOneStandardInput } from "./arguments.js";
import { InputError, UsageError } from "./errors.js";
import { explanationLines } from "./explanation.js";
import { loadConfig, requireKnown } from "./inputs.js";
import { print, warn } from "./output.js";
import { openUsers, USERS_OPTIONS, type UserSource } from "./users.js";

const OPTIONS = {
  ...USERS_OPTIONS,
  env: { type: "string" },
  context: { type: "string" },
  examples: { type: "boolean" },
  feature: { type: "string" },
  at: { type: "string" },
  explain: { type: "boolean" },
  json: { type: "boolean" },
} as const;

interface Row {
  context: Context;
  feature: string;
  explanation: Explanation;
}

/** Example users' names, by their contexts. */
type Names = Map<Context, string>;

function readContext(text: string): Context {
  try {
    return withTargetingKey(readContextText(text));
  } catch (error) {
    throw error instanceof FileError ? new InputError(`--context: ${error.message}`) : error;
  }
}

function exampleUsers(config: Config, scope: Scope): Names {
  const search = new Search(SEARCH_STEPS.inACommand);
  const examples = finish(examplesOf(new ConfigFile(config), scope, search));
  for (const note of search.notes) warn(`Note: ${note}`);
  return new Map(examples.map(({ context, name }) => [context, name]));
}

function* asJson(rows: Iterable<Row>, names: Names, withTrace: boolean): Generator<string> {
  for (const { context, feature, explanation } of rows) {
    const { variant, reason, ruleIndex } = explanation;
    const example = names.has(context) && { name: names.get(context), context };
    yield JSON.stringify({
      key: context.key,
      feature,
      variant,
      reason,
      ruleIndex,
      ...(withTrace && explanation),
      ...example,
    });
  }
}

function* asExplanations(rows: Iterable<Row>, names: Names): Generator<string> {
  for (const { context, feature, explanation } of rows) {
    const who = names.has(context) ? `${context.key} (${names.get(context)})` : context.key;
    yield* explanationLines(who, feature, explanation);
    yield "";
  }
}

function* asCells(rows: Iterable<Row>, names: Names): Generator<string[]> {
  for (const { context, feature, explanation } of rows) {
    const { ruleIndex, step, bucket } = explanation;
    const why =
      (ruleIndex > 0 ? `rule ${ruleIndex}` : "default") +
      (step ? `, step ${step}` : "") +
      (bucket === undefined ? "" : `, position ${positionOf(bucket)}`);
    const name = names.get(context);
    yield [String(context.key), ...(name ? [name] : []), feature, variantLabel(explanation), why];
  }
}

/** Goes through the users twice, first for the widths, so that the rows are never all in memory. */
async function printTable(heading: string[], users: UserSource, cellsOf: (batch: Context[]) => Iterable<string[]>) {
  let widths = heading.slice(0, -1).map(({ length }) => length);
  for (const batch of users()) {
    for (const row of cellsOf(batch))
      widths = widths.map((width, column) => Math.max(width, assertDefined(row[column]).length));
  }
  function* lines(rows: Iterable<string[]>) {
    for (const row of rows) yield row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
  }
  await print(lines([heading]));
  for (const batch of users()) await print(lines(cellsOf(batch)));
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, OPTIONS, ["CONFIG"]);
  const { env, context, examples, feature } = values;
  if (env === undefined) throw new UsageError("--env is missing.");
  if ([values.users, context, examples].filter((given) => given !== undefined).length !== 1)
    throw new UsageError("Give either --users FILE or --context JSON, or else --examples.");
  requireOneStandardInput(positionals[0], values.users);
  const at = readAt(values.at) ?? Date.now();

  const config = await loadConfig(assertDefined(positionals[0]));
  requireKnown("environment", env, Object.keys(config.environments));
  if (feature !== undefined) requireKnown("flag", feature, Object.keys(config.features));
  const names: Names = examples ? exampleUsers(config, { environment: env, feature, at }) : new Map();
  const given = context === undefined ? [...names.keys()] : [readContext(context)];
  const users =
    values.users === undefined ? () => [given] : await openUsers(values.users, inputsUsedBy(config), values);

  const evaluator = createEvaluator(config, { now: () => at });
  const features = feature === undefined ? Object.keys(config.features) : [feature];
  function* rowsOf(batch: Context[]): Generator<Row> {
    for (const context of batch) {
      for (const feature of features)
        yield { context, feature, explanation: evaluator.explain(feature, env as string, context) as Explanation };
    }
  }
  if (values.json || values.explain) {
    for (const batch of users())
      await print(
        values.json ? asJson(rowsOf(batch), names, values.explain ?? false) : asExplanations(rowsOf(batch), names),
      );
  } else {
    const heading = ["KEY", ...(examples ? ["EXAMPLE"] : []), "FLAG", "VARIANT", "WHY"];
    await printTable(heading, users, (batch) => asCells(rowsOf(batch), names));
  }
  return 0;
}
