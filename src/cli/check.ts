import { listInputsIn } from "../analysis/audience/population.js";
import { type CheckTrial, type Counterexample, PROVED, type Verdict } from "../analysis/checks/trial.js";
import { TooMuchWork } from "../analysis/config/cost.js";
import { describeCheck, describeFailure, describePass } from "../analysis/words/checks.js";
import { type DescribedFinding, describeFinding } from "../analysis/words/findings.js";
import { describeOneValue } from "../analysis/words/search.js";
import { ConfigError, formatIssue, type Issue, issueAsJson } from "../format/errors.js";
import { assertDefined } from "../support/records.js";
import { timeText } from "../support/timed-pages.js";
import { plural } from "../support/words.js";
import { finish } from "../support/work.js";
import { inputUsesOf } from "../user-files/inputs.js";
import { readArguments, readAt, requireOneStandardInput } from "./arguments.js";
import { InputError } from "./errors.js";
import { findingsIn } from "./findings.js";
import { loadFlagFile } from "./inputs.js";
import { print, warn } from "./output.js";
import { openUsers, USERS_OPTIONS, type UserSource } from "./users.js";

const OPTIONS = {
  ...USERS_OPTIONS,
  at: { type: "string" },
  json: { type: "boolean" },
  "list-input": { type: "string", multiple: true },
} as const;

interface CheckLine extends Verdict {
  sentence: string;
}

interface Result {
  errors: Issue[];
  findings: DescribedFinding[];
  verdicts: CheckLine[];
  /** For another tool's file: what read it. */
  engine?: string | undefined;
}

function runChecks(trials: CheckTrial[], users: UserSource | undefined, listInputs: string[]): CheckLine[] {
  const failures = new Map<CheckTrial, Counterexample>();
  const lists = new Set(listInputs);
  const onKinds = trials.filter(({ check }) => check.when);
  for (const batch of users && onKinds.length > 0 ? users() : []) {
    for (const input of listInputsIn(batch)) lists.add(input);
    for (const trial of onKinds) {
      const failing = failures.has(trial) ? undefined : batch.find((context) => trial.failureOf(context));
      if (failing) failures.set(trial, assertDefined(trial.failureOf(failing)));
    }
  }
  return trials.map((trial) => {
    const failure = failures.get(trial);
    const verdict = failure ? { ...PROVED, failure } : finish(trial.verdict((input) => lists.has(input)));
    const { description } = trial.check;
    return {
      sentence: `${description ? `${description}: ` : ""}${describeCheck(trial.config, trial.check)}`,
      ...verdict,
    };
  });
}

function asJson({ errors, findings, verdicts }: Result): string {
  const checks = verdicts.map(({ failure, isProved, oneValue }, position) => ({
    index: position + 1,
    passed: !failure,
    ...(!failure && isProved && { proved: true, oneValue }),
    counterexample: failure && {
      context: failure.context,
      variant: failure.outcome.variant,
      at: failure.at === undefined ? undefined : timeText(failure.at),
    },
  }));
  return JSON.stringify({ errors, findings, ...(checks.length > 0 && { checks }) });
}

function* asText(path: string, { errors, findings, verdicts, engine }: Result, hasUsers: boolean): Generator<string> {
  for (const error of errors) yield `error  ${formatIssue(error)}`;
  for (const { kind, feature, segment, environment, ruleIndex, message } of findings) {
    const place = `${environment ? ` in ${environment}` : ""}${ruleIndex ? `, rule ${ruleIndex}` : ""}`;
    yield* [`${kind}  ${feature ?? `segment ${segment}`}${place}`, `  ${message}`];
  }
  for (const [position, verdict] of verdicts.entries()) {
    const { sentence, failure, isProved } = verdict;
    if (failure) yield* [`check ${position + 1} fails  ${sentence}.`, `  ${describeFailure(failure, timeText)}.`];
    else if (!isProved)
      yield* [`check ${position + 1} passes  ${sentence}.`, ...describePass(verdict).map((note) => `  ${note}`)];
  }
  const failed = verdicts.filter(({ failure }) => failure).length;
  const unproved = verdicts.filter(({ failure, isProved }) => !failure && !isProved).length;
  if (errors.length + findings.length + failed + unproved > 0) yield "";
  if (engine) yield `Read with ${engine}.`;
  if (errors.length > 0) return yield `${plural(errors.length, "error")}.`;
  yield `${path} is valid, with ${plural(findings.length, "finding")}.`;
  const passed = `${verdicts.length - failed - unproved} proved${unproved > 0 ? `, ${unproved} with nobody found` : ""}`;
  if (verdicts.length > 0) yield `${plural(verdicts.length, "check")}: ${passed}, ${failed} failed.`;
  yield* describeOneValue([...new Set(verdicts.flatMap(({ oneValue }) => oneValue))]);
  if (!hasUsers) yield "Add --users FILE for the findings that need users, such as unknown inputs.";
}

/** Findings are advice, so only errors and failed checks give another exit status than 0. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, OPTIONS, ["CONFIG"]);
  const path = assertDefined(positionals[0]);
  requireOneStandardInput(path, values.users);
  const at = readAt(values.at) ?? Date.now();
  const result: Result = { errors: [], findings: [], verdicts: [] };
  try {
    const file = await loadFlagFile(path);
    const users =
      values.users === undefined ? undefined : await openUsers(values.users, inputUsesOf(file.inputsRead()), values);
    result.engine = file.engine?.name;
    result.errors = file.problems();
    result.findings = findingsIn(file, users, at).map(describeFinding);
    result.verdicts = runChecks(file.checks({ at }), users, values["list-input"] ?? []);
    if (values.json && result.engine) warn(`Note: Read with ${result.engine}.`);
  } catch (error) {
    if (error instanceof ConfigError) result.errors = error.issues.map(issueAsJson);
    else if (values.json && (error instanceof InputError || error instanceof TooMuchWork))
      result.errors = [{ path: "", message: error.message }];
    else throw error;
  }
  await print(values.json ? [asJson(result)] : asText(path, result, values.users !== undefined));
  return result.errors.length > 0 ? 1 : result.verdicts.some(({ failure }) => failure) ? 3 : 0;
}
