// A comparison for a pull request: the verdict, a table of flags, and each flag's detail folded away.
import { describeContext } from "../analysis/words/checks.js";
import type { FlagReport, Report } from "../analysis/words/comparison.js";
import { formatCount, plural, shorten } from "../support/words.js";
import { asideOf, editsShown, sectionsOf } from "./diff-report.js";
import { printable } from "./output.js";

/** GitHub takes 65,536 characters in a comment. Bytes are counted, and the rest is for what says that parts are missing. */
const ROOM = { all: 64_000, notes: 8000, table: 40_000 };
const LONGEST = { name: 150, sentence: 1000 };
const VERDICTS = { changes: "Someone changes", unsure: "Someone may change", same: "Nobody changes" };

/** Escapes alone would not stop GitHub from linking an address, a mention or an issue number. A code span does. */
function code(given: string, longest = LONGEST.sentence): string {
  const text = shorten(given, longest);
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const padding = /^[ `]|[ `]$|^$/.test(text) ? " " : "";
  return `${fence}${padding}${text}${padding}${fence}`;
}

/** A pipe ends a table's cell even inside a code span. */
const inCell = (text: string) => code(text, LONGEST.name).replaceAll("|", "\\|");
/** Markdown is not read in a summary. */
const inHtml = (text: string) =>
  `<code>${shorten(text, LONGEST.name).replace(/[^\p{L}\p{N} .-]/gu, (character) => `&#${character.codePointAt(0)};`)}</code>`;

const nameOf = ({ feature, environment }: FlagReport, wrap: (text: string) => string) =>
  wrap(feature) + (environment === undefined ? "" : ` in ${wrap(environment)}`);

function rowOf(flag: FlagReport): string[] {
  const cells = [nameOf(flag, inCell), VERDICTS[flag.verdict], formatCount(flag.groups.length)];
  return [`| ${[...cells, ...(flag.count === undefined ? [] : [formatCount(flag.count)])].join(" | ")} |`];
}

function detailOf(flag: FlagReport, withExamples: boolean): string[] {
  const { shown, firstUnsure, ending } = sectionsOf(flag);
  const groups = shown.flatMap((group) => [
    ...(group === firstUnsure ? ["", "May change:", ""] : []),
    `- ${code(group.from.label)} → ${code(group.to.label)}: ${code(group.lines.join(", "))} ${asideOf(group)}`.trimEnd(),
    ...(withExamples && group.example ? [`  - for example: ${code(describeContext(group.example, 20))}`] : []),
  ]);
  return [
    ...["<details>", `<summary>${nameOf(flag, inHtml)}</summary>`, ""],
    ...editsShown(flag.edits).flatMap((edit) => [code(edit), ""]),
    ...(groups.length > 0 ? [...groups, ""] : []),
    ...[ending.join(" "), "", "</details>", ""],
  ];
}

const sizeOf = (lines: string[]) => lines.reduce((size, line) => size + Buffer.byteLength(printable(line)) + 1, 0);

/** The blocks that fit, whole. */
function fitted(blocks: string[][], room: number): { lines: string[]; left: number } {
  let size = 0;
  const kept = blocks.filter((block) => {
    const fits = size + sizeOf(block) <= room;
    if (fits) size += sizeOf(block);
    return fits;
  });
  return { lines: kept.flat(), left: blocks.length - kept.length };
}

export function asMarkdown(report: Report, withExamples: boolean): string[] {
  const order = Object.keys(VERDICTS);
  const flags = report.flags.toSorted((a, b) => order.indexOf(a.verdict) - order.indexOf(b.verdict));
  const notes = fitted(
    [...report.notes, ...report.engines].map((note) => [code(note), ""]),
    ROOM.notes,
  );
  const rows = fitted(flags.map(rowOf), ROOM.table);
  const heading = report.counted
    ? ["| Flag | Verdict | Groups | Users who change |", "| --- | --- | ---: | ---: |"]
    : ["| Flag | Verdict | Groups |", "| --- | --- | ---: |"];
  const top = [
    ...[`**${[report.summary, report.counted].filter(Boolean).join(" ")}**`, ""],
    ...(flags.length > 0 ? [...heading, ...rows.lines, ""] : []),
  ];
  const details = fitted(
    flags.map((flag) => detailOf(flag, withExamples)),
    ROOM.all - sizeOf(top) - sizeOf(notes.lines),
  );
  const leftOut = [
    rows.left > 0 && `${plural(rows.left, "row")} of the table`,
    details.left > 0 && `the detail of ${plural(details.left, "flag")}`,
    notes.left > 0 && plural(notes.left, "note"),
  ].filter(Boolean);
  const warning = `Left out to fit GitHub’s limit: ${leftOut.join(", ")}. Run \`diff\` without \`--markdown\` for all of it.`;
  return [...top, ...(leftOut.length > 0 ? [warning, ""] : []), ...details.lines, ...notes.lines];
}
