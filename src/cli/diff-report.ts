// A comparison for people: as text for a terminal, or as Markdown for a pull request.
import { describeContext } from "../analysis/words/checks.js";
import type { FlagReport, GroupReport, Report } from "../analysis/words/comparison.js";
import { timeText } from "../support/timed-pages.js";
import { plural } from "../support/words.js";

const MOST_EDITS = 8;
const MOST_GROUPS = 20;
/** A longer move stands on a line of its own. */
const WIDEST_MOVE = 24;

function editsShown(edits: string[]): string[] {
  if (edits.length <= MOST_EDITS + 1) return edits;
  return [...edits.slice(0, MOST_EDITS), `And ${plural(edits.length - MOST_EDITS, "more edit")}`];
}

/** The confirmed groups and then the others, and the sentences that follow them. */
function sectionsOf({ groups, closing }: FlagReport) {
  const shown = [...groups.filter(({ example }) => example), ...groups.filter(({ example }) => !example)].slice(
    0,
    MOST_GROUPS,
  );
  const hidden = groups.length - shown.length;
  return {
    shown,
    firstUnsure: shown.find(({ example }) => !example),
    ending: hidden > 0 ? [`And ${plural(hidden, "more group")}, which --json-report lists.`, closing] : [closing],
  };
}

function asideOf({ at, isSampled, rules, count }: GroupReport): string {
  const parts = [
    at !== undefined && `${isSampled ? "by" : "from"} ${timeText(at)}`,
    rules,
    count !== undefined && plural(count, "user"),
  ].filter(Boolean);
  return parts.length > 0 ? `(${parts.join("; ")})` : "";
}

const moveOf = ({ from, to }: GroupReport) => `${from.label} → ${to.label}`;

function* groupLines(group: GroupReport, width: number, withExamples: boolean): Generator<string> {
  const lines = group.lines.map((line, position) =>
    position < group.lines.length - 1 ? `${line},` : `${line}  ${asideOf(group)}`.trimEnd(),
  );
  if (withExamples && group.example) lines.push(`for example: ${describeContext(group.example, 20)}`);
  const isBeside = moveOf(group).length <= width;
  if (!isBeside) yield `  ${moveOf(group)}`;
  for (const [position, line] of lines.entries())
    yield `  ${(isBeside && position === 0 ? moveOf(group) : "").padEnd(width)}   ${line}`;
}

export function* asText(report: Report, withExamples: boolean): Generator<string> {
  for (const flag of report.flags) {
    const { shown, firstUnsure, ending } = sectionsOf(flag);
    const widest = Math.max(0, ...shown.map((group) => moveOf(group).length));
    yield flag.environment === undefined ? flag.feature : `${flag.feature} in ${flag.environment}`;
    for (const edit of editsShown(flag.edits)) yield `  ${edit}.`;
    if (flag.edits.length > 0 && shown.length > 0) yield "";
    for (const group of shown) {
      if (group === firstUnsure) yield "  May change:";
      yield* groupLines(group, widest > WIDEST_MOVE ? 0 : widest, withExamples);
    }
    yield* [...ending.map((line) => `  ${line}`), ""];
  }
  yield* [[report.summary, report.counted].filter(Boolean).join(" "), ...report.notes, ...report.engines];
}

/** Escapes alone would not stop GitHub from linking an address, a mention or an issue number. A code span does. */
function code(text: string): string {
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const padding = /^[ `]|[ `]$|^$/.test(text) ? " " : "";
  return `${fence}${padding}${text}${padding}${fence}`;
}

export function* asMarkdown(report: Report, withExamples: boolean): Generator<string> {
  yield* [`**${[report.summary, report.counted].filter(Boolean).join(" ")}**`, ""];
  for (const flag of report.flags) {
    const { shown, firstUnsure, ending } = sectionsOf(flag);
    yield* [`### ${code(flag.feature)}${flag.environment === undefined ? "" : ` in ${code(flag.environment)}`}`, ""];
    for (const edit of editsShown(flag.edits)) yield* [code(edit), ""];
    for (const group of shown) {
      if (group === firstUnsure) yield* ["", "May change:", ""];
      yield `- ${code(group.from.label)} → ${code(group.to.label)}: ${code(group.lines.join(", "))} ${asideOf(group)}`.trimEnd();
      if (withExamples && group.example) yield `  - for example: ${code(describeContext(group.example, 20))}`;
    }
    yield* [...(shown.length > 0 ? [""] : []), ending.join(" "), ""];
  }
  for (const note of [...report.notes, ...report.engines]) yield* [code(note), ""];
}
