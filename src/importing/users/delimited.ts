import { CsvError, parse } from "csv-parse/sync";
import { assertDefined } from "../../support/records.js";
import { FileError } from "../errors.js";
import { keepRow, tableFromRows } from "./grid.js";
import { findKeyColumn } from "./keys.js";
import { findHeader, type Row, SAMPLE_ROWS, widthOf, withoutDecoration } from "./layout.js";
import { type Grid, MOST_ROWS, tooManyColumns, tooManyRows } from "./table.js";

const FORMATS = new Map([
  ["\t", "Tab-separated"],
  [";", "CSV with semicolons"],
  [",", "CSV"],
  ["|", "CSV with bars"],
]);
const SAMPLE_CHARACTERS = 200_000;
/** Empty cells cost time and memory though they hold nothing. */
const MOST_CELLS_IN_A_ROW = 16_384;

/** How some exports keep a spreadsheet from dropping zeros: ="007". */
const TEXT_FORMULA = /^="([^"]*)"$/;

/**
 * Most tools write tab-separated text with no quoting, so a cell is quoted only if its quote closes at its end. Any
 * other that starts with a quote, such as `"Bob" Smith`, is given the quotes that make the parser keep it whole.
 */
function withStrayQuotesKept(text: string): string {
  if (!text.includes('"')) return text;
  const widths = new Set(
    text.split("\n", MOST_ROWS).flatMap((line) => (line ? line.split("\t", MOST_CELLS_IN_A_ROW).length : [])),
  );
  // Where every line is a whole row, no cell spans lines.
  const inside = widths.size === 1 ? '[^"\\n]*' : '[^"]*';
  const cell = new RegExp(`(?<=^|[\\t\\n]) *"(?:${inside}(?:""${inside})*" *(?=[\\t\\n]|$)|([^\\t\\n]*))`, "g");
  return text.replace(cell, (whole, stray) => (stray === undefined ? whole : `"${whole.replaceAll('"', '""')}"`));
}

/** The rows that hold something, numbered as a spreadsheet would. A sample may end in the middle of a cell. */
function readRows(text: string, delimiter: string, firstNumber: number, isSample: boolean): Row[] {
  const rows: Row[] = [];
  let number = firstNumber - 1;
  const keep = (record: string[]) => {
    number++;
    const cells = record.map((cell) => cell.trim().replace(TEXT_FORMULA, "$1"));
    const row = { number, cells };
    if (!isSample) keepRow(rows, row);
    else if (widthOf(row) > 0) rows.push(row);
    if (number > MOST_ROWS) throw tooManyRows();
    return null;
  };
  try {
    const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true, trim: true };
    parse(delimiter === "\t" && text.includes("\t") ? withStrayQuotesKept(text) : text, {
      ...options,
      on_record: keep,
      ...(isSample && { to_line: SAMPLE_ROWS * 10 }),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (!isSample) {
      throw new FileError(
        `Row ${number + 1} has a quote (") that is not closed at the end of its cell. Close or remove it.`,
      );
    }
  }
  return isSample ? rows.slice(0, SAMPLE_ROWS) : rows;
}

/** The delimiter under which the header names a key and the rows below it are as wide as the header. */
function chooseDelimiter(text: string): string {
  const scored = [...FORMATS.keys()].map((delimiter) => {
    const { rows } = withoutDecoration(readRows(text.slice(0, SAMPLE_CHARACTERS), delimiter, 1, true));
    const [header, ...below] = rows.slice(findHeader(rows));
    const width = header?.cells.length ?? 0;
    const fitting = (below.filter(({ cells }) => cells.length === width).length + 1) / (below.length + 1);
    const hasKey = header !== undefined && findKeyColumn(header.cells) >= 0;
    return {
      delimiter,
      score: (width > 1 ? 2 : delimiter === "," ? 0.01 : 0) + (hasKey ? 3 : 0) + fitting + width / 1e6,
    };
  });
  return assertDefined(scored.sort((a, b) => b.score - a.score)[0]).delimiter;
}

/** Checked before parsing, which would first build the whole row. */
function refuseEndlessRows(text: string, delimiter: string): void {
  let cells = 0;
  let isQuoted = false;
  for (const character of text) {
    if (character === '"') isQuoted = !isQuoted;
    else if (character === "\n") cells = 0;
    // In quotes a delimiter is text, but a stray quote must not hide an endless row, so it still counts a little.
    else if (character === delimiter) cells += isQuoted ? 0.25 : 1;
    if (cells > MOST_CELLS_IN_A_ROW) throw tooManyColumns();
  }
}

function withoutEmptyEnd(text: string): string {
  let end = text.length;
  while (end > 0 && " \t\n,;".includes(text.charAt(end - 1))) end--;
  const lineEnd = text.indexOf("\n", end);
  return lineEnd < 0 ? text : text.slice(0, lineEnd);
}

/** Two stray quotes make one valid cell of all the rows between them. */
function swallowedRowNotes(rows: Row[], delimiter: string, width: number): string[] {
  const holdsRow = (cell: string) =>
    cell.includes("\n") &&
    cell
      .split("\n", 20)
      .slice(1, -1)
      .some((line) => line.split(delimiter).length === width);
  const row = width > 1 ? rows.find(({ cells }) => cells.some(holdsRow)) : undefined;
  return row
    ? [`A quoted cell in row ${row.number} spans lines that look like rows. If users are missing, check its quotes.`]
    : [];
}

export function readDelimited(source: string, hasHeader: boolean | undefined): Grid<string> {
  const declared = /^"?sep=(.)"?[,;\t ]*\n/i.exec(source);
  const text = withoutEmptyEnd(source.slice(declared?.[0].length));
  const delimiter = declared?.[1] ?? chooseDelimiter(text);
  refuseEndlessRows(text, delimiter);
  const rows = readRows(text, delimiter, declared ? 2 : 1, false);
  const table = tableFromRows(FORMATS.get(delimiter) ?? "CSV", rows, hasHeader);
  const width = Math.max(0, ...rows.map(widthOf));
  return { ...table, notes: [...table.notes, ...swallowedRowNotes(rows, delimiter, width)] };
}
