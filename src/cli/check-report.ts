// The three forms in which `check` prints.
import type { CheckVerdict } from "../analysis/checks/trial.js";
import { describeFailure, describePass } from "../analysis/words/checks.js";
import type { DescribedFinding } from "../analysis/words/findings.js";
import { describeOneValue } from "../analysis/words/search.js";
import { formatIssue, type Issue } from "../format/errors.js";
import type { Position } from "../format/positions.js";
import { timeText } from "../support/timed-pages.js";
import { plural } from "../support/words.js";
import { placeIn } from "./inputs.js";

export interface CheckLine extends CheckVerdict {
  sentence: string;
  position: Position | undefined;
}

export interface CheckReport {
  path: string;
  errors: Issue[];
  findings: DescribedFinding[];
  verdicts: CheckLine[];
  /** For another tool's file: what read it, and how. */
  notes: string[];
}

export function asJson({ errors, findings, verdicts }: CheckReport): string {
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

/** Something to say about one place in the file. */
interface Remark {
  level: "error" | "warning" | "notice";
  at: Pick<Issue, "line" | "column">;
  title: string;
  subject: string;
  details: string[];
}

function subjectOf({
  feature,
  segment,
  evaluator,
  environment,
  ruleIndex,
  ruleName = ruleIndex ? `rule ${ruleIndex}` : "",
}: DescribedFinding): string {
  const part = feature ?? (segment && `segment ${segment}`) ?? (evaluator && `evaluator ${evaluator}`) ?? "";
  return `${part}${environment ? ` in ${environment}` : ""}${ruleName && `, ${ruleName}`}`;
}

function* remarksOn({ errors, findings, verdicts }: CheckReport): Generator<Remark> {
  for (const error of errors)
    yield { level: "error", at: error, title: "error", subject: formatIssue(error), details: [] };
  for (const found of findings)
    yield { level: "warning", at: found, title: found.kind, subject: subjectOf(found), details: [found.message] };
  for (const [index, verdict] of verdicts.entries()) {
    const { sentence, failure, isProved, position } = verdict;
    if (isProved && !failure) continue;
    yield {
      level: failure ? "error" : "notice",
      at: position ?? {},
      title: `check ${index + 1} ${failure ? "fails" : "passes"}`,
      subject: `${sentence}.`,
      details: failure ? [`${describeFailure(failure, timeText)}.`] : describePass(verdict),
    };
  }
}

function* totals(name: string, { errors, findings, verdicts }: CheckReport): Generator<string> {
  if (errors.length > 0) return yield `${plural(errors.length, "error")}.`;
  yield `${name} is valid, with ${plural(findings.length, "finding")}.`;
  const failed = verdicts.filter(({ failure }) => failure).length;
  const unproved = verdicts.filter(({ failure, isProved }) => !failure && !isProved).length;
  const passed = `${verdicts.length - failed - unproved} proved${unproved > 0 ? `, ${unproved} with nobody found` : ""}`;
  if (verdicts.length > 0) yield `${plural(verdicts.length, "check")}: ${passed}, ${failed} failed.`;
}

const oneValueNotes = ({ verdicts }: CheckReport) =>
  describeOneValue([...new Set(verdicts.flatMap(({ oneValue }) => oneValue))]);

export function* asText(result: CheckReport, hasUsers: boolean): Generator<string> {
  const remarks = [...remarksOn(result)];
  for (const { at, title, subject, details } of remarks)
    yield* [`${placeIn(result.path, at)}: ${title}  ${subject}`.trimEnd(), ...details.map((line) => `  ${line}`)];
  if (remarks.length > 0) yield "";
  yield* [...result.notes, ...totals(result.path, result), ...oneValueNotes(result)];
  if (!hasUsers && result.errors.length === 0)
    yield "Add --users FILE for the findings that need users, such as unknown inputs.";
}

const escaped = (text: string, special: RegExp) => text.replace(special, encodeURIComponent);

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const given = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${name} ${given.join(",")}::${escaped(message, /[%\r\n]/g)}`;
}

/** The runner looks for commands in every other line too, so nothing from the file is printed outside one. */
export function* asAnnotations(result: CheckReport): Generator<string> {
  const file = result.path === "-" ? undefined : result.path;
  for (const { level, at, title, subject, details } of remarksOn(result))
    yield command(
      level,
      { file, line: at.line, col: at.column, title },
      [subject, ...details].filter(Boolean).join("\n"),
    );
  for (const note of oneValueNotes(result)) yield command("notice", { file, title: "checks" }, note);
  yield* totals("The file", result);
}
