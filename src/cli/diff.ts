import { Comparison, type OnChange } from "../analysis/compare/comparison.js";
import { type FlagFile, shownContext } from "../analysis/model/flag-file.js";
import { SEARCH_STEPS, Search } from "../analysis/solver/search.js";
import { comparisonNotes, engineNotes, reportOf } from "../analysis/words/comparison.js";
import { ConfigError } from "../format/errors.js";
import { assertDefined, unionOf } from "../support/records.js";
import { timeText } from "../support/timed-pages.js";
import { finish } from "../support/work.js";
import { inputUsesOf } from "../user-files/inputs.js";
import { readArguments, readAt, requireOneStandardInput } from "./arguments.js";
import { asMarkdown, asText } from "./diff-report.js";
import { InputError, UsageError } from "./errors.js";
import { loadFlagFile, requireKnown } from "./inputs.js";
import { isOutputClosed, print, warn } from "./output.js";
import { openUsers, USERS_OPTIONS } from "./users.js";

const OPTIONS = {
  ...USERS_OPTIONS,
  env: { type: "string" },
  feature: { type: "string" },
  at: { type: "string" },
  json: { type: "boolean" },
  markdown: { type: "boolean" },
  "fail-on-change": { type: "boolean" },
} as const;

/** With two files, a problem has to say which one it is in. */
function load(path: string, earlier?: FlagFile): Promise<FlagFile> {
  return loadFlagFile(path, earlier).catch((error: unknown) => {
    const name = path === "-" ? "Standard input" : path;
    throw error instanceof ConfigError ? new InputError(`${name}: ${error.message}`) : error;
  });
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, OPTIONS, ["OLD", "NEW"]);
  const { env: environment, feature, users } = values;
  if (values.json && values.markdown) throw new UsageError("Give either --json or --markdown.");
  requireOneStandardInput(...positionals, users);
  const at = readAt(values.at);

  const before = await load(assertDefined(positionals[0]));
  const after = await load(assertDefined(positionals[1]), before);
  if (feature !== undefined) requireKnown("flag", feature, unionOf(after.flagKeys, before.flagKeys));
  if (environment !== undefined && (before.environments || after.environments))
    requireKnown("environment", environment, unionOf(after.environments, before.environments));

  const lines: string[] = [];
  const addLine: OnChange = ({ context }, pair, { from, to, at }) => {
    const line = {
      key: context.key,
      feature: pair.feature,
      environment: pair.environment,
      from: from.value,
      to: to.value,
      at: at === undefined ? undefined : timeText(at),
      context: users === undefined ? shownContext(context, after, before) : undefined,
    };
    lines.push(JSON.stringify(line));
  };
  const scope = { environment, feature, at: at ?? Date.now(), isOnlyAt: at !== undefined };
  const comparison = new Comparison(before, after, scope, values.json ? addLine : undefined);
  if (users === undefined) finish(comparison.takeExamples(new Search(SEARCH_STEPS.inACommand)));
  else {
    const read = [before.inputsRead(), after.inputsRead()];
    const onlyInputsRead = !read.some(({ mayReadOthers }) => mayReadOthers);
    const source = await openUsers(users, inputUsesOf(...read), values, { onlyInputsRead });
    for (const batch of source()) {
      for (const context of batch) comparison.take({ context });
      await print(lines.splice(0));
      if (isOutputClosed() && (!values["fail-on-change"] || comparison.count > 0)) break;
    }
  }

  if (values.json) {
    for (const note of [...engineNotes(before, after), ...comparisonNotes(comparison)]) warn(`Note: ${note}`);
    await print(lines);
  } else await print((values.markdown ? asMarkdown : asText)(reportOf(comparison)));
  return values["fail-on-change"] && comparison.count > 0 ? 3 : 0;
}
