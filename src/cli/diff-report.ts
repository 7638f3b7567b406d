// A comparison for people: as text for a terminal, or as Markdown for a pull request.

import { describeContext } from "../analysis/words/checks.js";
import { type ComparedMove, describeCount, type Report, type Sample } from "../analysis/words/comparison.js";
import { timeText } from "../support/timed-pages.js";
import { formatCount, plural, shorten } from "../support/words.js";

const MOST_EDITS = 8;

function editsShown(edits: string[]): string[] {
  if (edits.length <= MOST_EDITS + 1) return edits;
  return [...edits.slice(0, MOST_EDITS), `And ${plural(edits.length - MOST_EDITS, "more edit")}`];
}

const starting = ({ at }: ComparedMove) => (at === undefined ? "" : `, from ${timeText(at)}`);
const whoIs = ({ key, context }: Sample) => (context ? describeContext(context) : `key ${shorten(key)}`);

function reasonsOf({ reasonBefore, reasonAfter }: Sample): [when: string, reason: string][] {
  const reasons: [string, string | undefined][] = [
    ["before", reasonBefore],
    ["after", reasonAfter],
  ];
  return reasons.flatMap(([when, reason]) => (reason === undefined ? [] : [[when, reason]]));
}

export function* asText(report: Report): Generator<string> {
  for (const { feature, edits, environments } of report.flags) {
    yield feature;
    for (const edit of editsShown(edits)) yield `  ${edit}.`;
    for (const compared of environments) {
      const { environment, moves } = compared;
      yield `  ${environment === undefined ? "Result:" : `In ${environment},`} ${describeCount(compared, report.usesExamples)}.`;
      for (const move of moves) {
        yield `    ${formatCount(move.count)} ${move.from.label} → ${move.to.label}${starting(move)}`;
        for (const sample of move.samples) {
          yield `      ${whoIs(sample)}`;
          for (const [when, reason] of reasonsOf(sample)) yield `        ${`${when}:`.padEnd(7)} ${reason}`;
        }
      }
    }
    yield "";
  }
  yield* [report.summary, ...report.engines, ...report.notes];
}

/** Escapes alone would not stop GitHub from linking an address, a mention or an issue number. A code span does. */
function code(text: string): string {
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const padding = /^[ `]|[ `]$|^$/.test(text) ? " " : "";
  return `${fence}${padding}${text}${padding}${fence}`;
}

export function* asMarkdown(report: Report): Generator<string> {
  yield* [`**${report.summary}**`, ""];
  for (const note of [...report.engines, ...report.notes]) yield* [code(note), ""];
  for (const { feature, edits, environments } of report.flags) {
    yield* [`### ${code(feature)}`, ""];
    if (edits.length > 0) yield* [...editsShown(edits).map((edit) => `- ${code(edit)}`), ""];
    for (const compared of environments) {
      const { environment, moves } = compared;
      yield* [
        `${environment === undefined ? "Result:" : `In ${code(environment)},`} ${describeCount(compared, report.usesExamples)}.`,
        "",
      ];
      for (const move of moves) {
        yield `- **${formatCount(move.count)}** ${code(move.from.label)} → ${code(move.to.label)}${starting(move)}`;
        for (const sample of move.samples) {
          yield `  - ${code(whoIs(sample))}`;
          for (const [when, reason] of reasonsOf(sample)) yield `    - ${when}: ${code(reason)}`;
        }
      }
      if (moves.length > 0) yield "";
    }
  }
}
