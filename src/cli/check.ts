import { TooMuchWork } from "../analysis/cost.js";
import { type Finding, findingsFor, segmentFindings } from "../analysis/findings.js";
import { ConfigError, formatIssue, type Issue } from "../format/errors.js";
import { buildPopulation } from "../population/build.js";
import { assertDefined } from "../support/records.js";
import { plural } from "../support/words.js";
import { finish } from "../support/work.js";
import { readArguments, readAt } from "./arguments.js";
import { InputError } from "./errors.js";
import { loadConfig, loadUsers, USERS_OPTIONS } from "./inputs.js";
import { print } from "./output.js";

const OPTIONS = { ...USERS_OPTIONS, at: { type: "string" }, json: { type: "boolean" } } as const;

function* report(path: string, errors: Issue[], findings: Finding[], hasUsers: boolean): Generator<string> {
  for (const error of errors) yield `error  ${formatIssue(error)}`;
  for (const { kind, feature, segment, environment, ruleIndex, message } of findings) {
    yield `${kind}  ${feature ?? `segment ${segment}`}${environment ? ` in ${environment}` : ""}${ruleIndex ? `, rule ${ruleIndex}` : ""}`;
    yield `  ${message}`;
  }
  if (errors.length + findings.length > 0) yield "";
  yield errors.length > 0
    ? `${plural(errors.length, "error")}.`
    : `${path} is valid, with ${plural(findings.length, "finding")}.`;
  if (errors.length === 0 && !hasUsers)
    yield "Add --users FILE to also find unknown inputs and rules that match nobody.";
}

/** Findings are advice, so only errors give exit status 1. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, OPTIONS, ["CONFIG"]);
  const path = assertDefined(positionals[0]);
  const at = readAt(values.at) ?? Date.now();
  let errors: Issue[] = [];
  let findings: Finding[] = [];
  try {
    const config = await loadConfig(path);
    const population =
      values.users === undefined ? undefined : finish(buildPopulation(await loadUsers(values.users, config, values)));
    findings = [
      ...Object.keys(config.features).flatMap((key) => finish(findingsFor(config, key, population, at))),
      ...Object.keys(config.segments ?? {}).flatMap((key) => segmentFindings(config, key, population)),
    ];
  } catch (error) {
    if (error instanceof ConfigError) errors = error.issues;
    else if (values.json && (error instanceof InputError || error instanceof TooMuchWork))
      errors = [{ path: "", message: error.message }];
    else throw error;
  }
  await print(
    values.json ? [JSON.stringify({ errors, findings })] : report(path, errors, findings, values.users !== undefined),
  );
  return errors.length > 0 ? 1 : 0;
}
